import { quoted, UserError } from '../../core/user-error';

const MOST_VARIABLES = 100_000;
const MOST_SCOPE_DEPTH = 200;
const FEMTOSECONDS: Readonly<Record<string, number>> = {
  s: 1e15,
  ms: 1e12,
  us: 1e9,
  ns: 1e6,
  ps: 1e3,
  fs: 1,
};
/** The values between these and `$end` are ordinary changes. */
const DUMP_COMMANDS = ['$dumpvars', '$dumpall', '$dumpon', '$dumpoff', '$end'];
/** Verilog's four values, and the further ones of VHDL's `std_logic`. */
const BITS = /^[01xzuwlh-]+$/;
const BIT_RANGE = /\[(\d{1,9})(?::(\d{1,9}))?\]$/;

export interface Variable {
  readonly id: string;
  /** Without any range of bits. */
  readonly name: string;
  /** The scopes around it, joined by dots. */
  readonly scope: string;
  readonly isReal: boolean;
  readonly width: number;
  /** The numbers of its first and last bit, where the file gives them. */
  readonly range: readonly [left: number, right: number] | undefined;
}

interface Change {
  readonly timeNs: number;
  readonly id: string;
  /** A real, or bits in lower case, which may be fewer than the variable has. */
  readonly value: number | string;
}

/** Reads a Value Change Dump (IEEE 1364, section 18): the header at once, the changes on demand. */
export class VcdReader {
  readonly variables: Variable[] = [];
  private readonly tokens = /\S+/g;
  private position = 0;
  private unitFs: number | undefined = undefined;

  constructor(
    private readonly text: string,
    private readonly path: string,
  ) {
    // Lines ahead of the first command are a title, or the META lines that sigrok-cli prints.
    this.tokens.lastIndex = Math.max(0, text.search(/^[ \t]*\$/m));
    this.readHeader();
  }

  /** In order of time, which is rounded to nanoseconds. A capture that starts before 0 is moved to 0. */
  *changes(): Generator<Change> {
    const ids = new Set(this.variables.map(({ id }) => id));
    const unitFs = this.unitFs ?? this.fail('the header has no $timescale');
    let latest: number | undefined;
    let origin = 0;
    let timeNs = 0;
    for (let token = this.next(); token !== undefined; token = this.next()) {
      if (token[0] === '#') {
        const time = this.parseTime(token, latest);
        if (latest === undefined) origin = Math.min(time, 0);
        latest = time;
        timeNs = toNanoseconds(time - origin, unitFs);
      } else if (token[0] === '$') {
        if (!DUMP_COMMANDS.includes(token)) this.argumentsOf(token);
      } else {
        const isScalar = !'brsBRS'.includes(token[0]);
        const value = this.parseValue(isScalar ? `b${token[0]}` : token, token);
        const id = (isScalar && token.slice(1)) || this.next();
        if (id === undefined) this.fail(`the file ends inside the change ${quoted(token)}`);
        if (!ids.has(id)) this.fail(`no $var declares the identifier ${quoted(id)}`);
        if (value !== undefined) yield { timeNs, id, value };
      }
    }
  }

  /** Throws with the file and the line of what was read last. */
  fail(problem: string): never {
    let line = 1;
    for (let i = 0; i < this.position; i++) if (this.text[i] === '\n') line++;
    throw new UserError(`${this.path}:${line}: ${problem}`);
  }

  private next(): string | undefined {
    const match = this.tokens.exec(this.text);
    if (!match) this.tokens.lastIndex = this.text.length;
    else this.position = match.index;
    return match?.[0];
  }

  /** The words up to `$end`. Only the first few matter, however long a comment is. */
  private argumentsOf(command: string): string[] {
    const start = this.position;
    const words: string[] = [];
    for (let token = this.next(); token !== undefined; token = this.next()) {
      if (token === '$end') return words;
      if (words.length < 32) words.push(token);
    }
    this.position = start;
    return this.fail(`${quoted(command)} has no $end`);
  }

  private readHeader(): void {
    const scopes: string[] = [];
    for (;;) {
      const command =
        this.next() ?? this.fail('this is no whole VCD file: $enddefinitions is missing');
      if (command[0] !== '$') {
        this.fail(
          `this is no VCD header: ${quoted(command)} stands where a command such as $var is due`,
        );
      }
      const words = this.argumentsOf(command);
      if (command === '$enddefinitions') return;
      if (command === '$timescale') this.unitFs = this.parseTimescale(words.join(''));
      else if (command === '$var') this.declare(words, scopes.at(-1) ?? '');
      else if (command === '$upscope') scopes.pop();
      else if (command === '$scope') {
        const name = words.slice(1).join('_');
        scopes.push(scopes.length > 0 ? `${scopes.at(-1)}.${name}` : name);
        if (scopes.length > MOST_SCOPE_DEPTH)
          this.fail(`scopes nest over ${MOST_SCOPE_DEPTH} deep`);
      }
    }
  }

  private parseTimescale(text: string): number {
    const [, amount, unit] = /^(\d{1,9}(?:\.\d{1,9})?)([munpf]?s)$/.exec(text.toLowerCase()) ?? [];
    const unitFs = Number(amount) * FEMTOSECONDS[unit];
    return unitFs > 0 ? unitFs : this.fail(`${quoted(text)} is no timescale, such as 10 ns`);
  }

  /** Logic analysers allow spaces in a channel's name; they become underscores. */
  private declare([type, size, id, ...reference]: string[], scope: string): void {
    if (reference.length === 0 || !/^\d{1,9}$/.test(size)) {
      this.fail('$var needs a type, a width, an identifier and a name');
    }
    if (this.variables.length === MOST_VARIABLES)
      this.fail(`there are over ${MOST_VARIABLES} signals`);
    const whole = reference.join('_').replace('_[', '[');
    const bits = BIT_RANGE.exec(whole);
    this.variables.push({
      id,
      name: whole.slice(0, bits?.index),
      scope,
      isReal: type.includes('real'),
      width: Number(size),
      range: bits ? [Number(bits[1]), Number(bits[2] ?? bits[1])] : undefined,
    });
  }

  private parseTime(token: string, latest: number | undefined): number {
    if (!/^#-?\d{1,30}(\.\d{1,30})?$/.test(token)) this.fail(`${quoted(token)} is no time`);
    const time = Number(token.slice(1));
    if (latest !== undefined && time < latest)
      this.fail(`time goes back from #${latest} to ${token}`);
    return time;
  }

  /** Strings, which some simulators add, have no value here. */
  private parseValue(text: string, token: string): number | string | undefined {
    const [kind, digits] = [text[0].toLowerCase(), text.slice(1).toLowerCase()];
    if (kind === 's') return undefined;
    if (kind === 'b' && BITS.test(digits)) return digits;
    // A simulator writes NaN for a real that has no value.
    if (kind === 'r' && digits === 'nan') return 'x';
    if (kind === 'r' && digits !== '' && Number.isFinite(Number(digits))) return Number(digits);
    return this.fail(`${quoted(token)} is no value change`);
  }
}

/** Dividing by a whole number is exact where multiplying by 0.001 is not. */
function toNanoseconds(time: number, unitFs: number): number {
  const unitNs = unitFs / FEMTOSECONDS.ns;
  return Math.round(unitNs >= 1 ? time * unitNs : time / (FEMTOSECONDS.ns / unitFs));
}
