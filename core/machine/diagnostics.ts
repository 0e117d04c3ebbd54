import { Emitter } from '../signal/outlet';

/** The mistakes and events that can be made to stop the machine. */
export const CATCH_KINDS = [
  'blank-vector',
  'undefined-instruction',
  'blank-flash',
  'stack',
  'reset',
  'watchdog',
  'rom-write',
  'reserved-access',
  'uninitialised-read',
  'rule',
] as const;
export type CatchKind = (typeof CATCH_KINDS)[number];

/** Firmware does not recover from these, so they stop the machine unless told otherwise. */
const CERTAIN_CRASHES: readonly CatchKind[] = [
  'blank-vector',
  'undefined-instruction',
  'blank-flash',
  'stack',
];

/** Firmware that runs wild breaks rules without end. */
const MOST_WARNINGS = 500;

export interface Report {
  readonly kind: CatchKind;
  /** One line, with no PC or time in it. */
  readonly message: string;
  readonly register?: string;
  /** Where a push went that found no RAM. */
  readonly pushedTo?: number;
  /** Of the hardware manual, such as `27.9.1`. */
  readonly section?: string;
  /** What makes two reports the same one, where the message holds a value that varies. */
  readonly key?: string;
  /** An ordinary event, such as a software reset: it can be caught, but is no warning. */
  readonly quiet?: boolean;
}

export interface Diagnostic extends Report {
  readonly pc: number;
  readonly timeNs: number;
}

/** Warns once of each thing that the manual forbids, and stops the machine on the caught kinds. */
export class Diagnostics {
  readonly warnings = new Emitter<Diagnostic>();
  readonly caught = new Set<CatchKind>(CERTAIN_CRASHES);
  /** Tells which of several chips a stop came from. */
  latestCaught: Diagnostic | undefined = undefined;
  /** `choose` was called. */
  readonly chosen = new Emitter<void>();
  private readonly seen = new Set<string>();

  constructor(
    private readonly locate: () => { pc: number; timeNs: number },
    private readonly stop: (diagnostic: Diagnostic) => void,
  ) {}

  /** Catches every kind if `strict`, else the given ones too; but none of those to `ignore`. */
  choose(choice: {
    strict?: boolean;
    catch?: readonly CatchKind[];
    ignore?: readonly CatchKind[];
  }): void {
    for (const kind of choice.strict ? CATCH_KINDS : (choice.catch ?? [])) this.caught.add(kind);
    for (const kind of choice.ignore ?? []) this.caught.delete(kind);
    this.chosen.emit();
  }

  report(report: Report): void {
    if (this.caught.has(report.kind)) {
      this.latestCaught = { ...report, ...this.locate() };
      return this.stop(this.latestCaught);
    }
    if (report.quiet || this.seen.size >= MOST_WARNINGS) return;
    const key = `${report.kind} ${report.register} ${report.key ?? report.message}`;
    if (this.seen.has(key)) return;
    this.seen.add(key);
    this.warnings.emit({ ...report, ...this.locate() });
  }
}
