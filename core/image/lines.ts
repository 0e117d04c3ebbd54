import { UserError } from '../user-error';
import { lastAtOrBelow } from './search';

/** The code from `address` up to `end` belongs to this source line. */
export interface LineRow {
  readonly address: number;
  /** Equal to `address` where the compiler left a line with no code of its own. */
  readonly end: number;
  /** With the compiler's working folder in front, and forward slashes. */
  readonly file: string;
  readonly line: number;
}

/** Source lines by address. Debug information is read on first use, since most runs need none. */
export class LineTable {
  private loaded: { rows: readonly LineRow[]; problem?: string } | undefined;

  constructor(private readonly read: () => Iterable<LineRow>) {}

  static merge(tables: readonly LineTable[]): LineTable {
    return new LineTable(function* () {
      for (const table of tables) yield* table.rows;
      const problem = tables.find((table) => table.problem)?.problem;
      if (problem) throw new UserError(problem);
    });
  }

  /** Ascending by address. */
  get rows(): readonly LineRow[] {
    return this.load().rows;
  }

  /** Why `rows` is incomplete, if the debug information is damaged. The firmware runs regardless. */
  get problem(): string | undefined {
    return this.load().problem;
  }

  at(address: number): LineRow | undefined {
    const row = lastAtOrBelow(this.rows, address);
    return row && address < row.end ? row : undefined;
  }

  private load(): { rows: readonly LineRow[]; problem?: string } {
    if (this.loaded) return this.loaded;
    const rows: LineRow[] = [];
    let problem: string | undefined;
    try {
      for (const row of this.read()) rows.push(row);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      problem = error.message;
    }
    rows.sort((a, b) => a.address - b.address || a.end - b.end);
    return (this.loaded = { rows, problem });
  }
}
