import type { Driver } from '../../core/signal/driver';
import { bitOf } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { Sensor } from '../../core/signal/sensor';
import { UserError } from '../../core/user-error';
import { BoardDevice, checkRange, type DeviceHost } from './device';
import { Hd44780Controller } from './hd44780-controller';

interface Hd44780Options {
  readonly rs: Net;
  /** Tied low if missing. */
  readonly rw?: Net;
  readonly e: Net;
  /** DB0 to DB7, or DB4 to DB7. */
  readonly data: readonly Net[];
  /** 16 by 2 by default. */
  readonly columns?: number;
  readonly rows?: number;
}

type Hd44780View = {
  readonly on: boolean;
  readonly lines: readonly string[];
  readonly cursor: { readonly row: number; readonly column: number } | null;
  /** Bytes that came while it was busy, and were ignored as a real one ignores them. */
  readonly missedWrites: number;
};

const POWER_ON_BUSY_NS = 10_000_000;
const BUSY_FLAG = 0x80;
const MOST_CHARACTERS = 80;

/** Character ROM A00, where it is not ASCII or JIS X 0201 katakana. */
const SPECIAL: Readonly<Record<number, string>> = { 0x5c: '¥', 0x7e: '→', 0x7f: '←', 0xdf: '°' };
const FROM_E0 = 'αäβεμσρg√⁻jˣ¢£ñöpqθ∞ΩüΣπxy千万円÷ █';
const KATAKANA_OFFSET = 0xff61 - 0xa1;
const USER_DEFINED = '▒';

function characterOf(code: number): string {
  if (code in SPECIAL) return SPECIAL[code];
  if (code < 0x10) return USER_DEFINED;
  if (code >= 0xe0) return FROM_E0[code - 0xe0];
  if (code > 0xa0) return String.fromCharCode(code + KATAKANA_OFFSET);
  return code > 0x20 && code < 0x80 ? String.fromCharCode(code) : ' ';
}

/** A character display on a 4- or 8-bit bus. It takes data as E falls, and gives it while E is high. */
export class Hd44780 extends BoardDevice<Hd44780View> {
  private readonly state: {
    busyUntilNs: number;
    /** On a 4-bit bus, the high half of a byte whose low half comes next. */
    highNibble: number | null;
    missedWrites: number;
  };
  private readonly controller: Hd44780Controller;
  private readonly outputs: readonly Driver[];
  private readonly columns: number;
  private readonly rows: number;
  /** The number of the lowest data line that is wired. */
  private readonly firstLine: number;

  constructor(
    host: DeviceHost,
    name: string,
    private readonly options: Hd44780Options,
  ) {
    super(host, 'hd44780', name);
    const { e, data, columns = 16, rows = 2 } = options;
    if (data.length !== 4 && data.length !== 8) {
      throw new UserError(`${name} needs 4 or 8 data pins, not ${data.length}`);
    }
    this.rows = checkRange(`The rows of ${name}`, rows, 1, 4, 'power of two');
    this.columns = checkRange(`The columns of ${name}`, columns, 1, MOST_CHARACTERS / rows);
    this.firstLine = 8 - data.length;
    this.state = this.scope.state<typeof this.state>('state', {
      busyUntilNs: this.scope.nowNs + POWER_ON_BUSY_NS,
      highNibble: null,
      missedWrites: 0,
    });
    this.controller = new Hd44780Controller(this.scope);
    this.outputs = data.map((net, i) => this.output(`db${this.firstLine + i}`, net, 'z'));
    new Sensor(this.scope, 'e', [e], {
      floatingAs: 0,
      onEdge: (level) => (level === 1 ? this.enableRose() : this.enableFell()),
    }).setEnabled(true);
  }

  view(): Hd44780View {
    const { columns, controller } = this;
    let cursor: Hd44780View['cursor'] = null;
    // The third and fourth rows carry on the controller's two lines.
    const lines = Array.from({ length: this.rows }, (_, row) =>
      Array.from({ length: columns }, (_, column) => {
        const { code, hasCursor } = controller.cell(row % 2, (row >> 1) * columns + column);
        if (hasCursor) cursor = { row, column };
        return characterOf(code);
      }).join(''),
    );
    return { on: controller.displayOn, lines, cursor, missedWrites: this.state.missedWrites };
  }

  private get reading(): boolean {
    return this.options.rw?.level === 1;
  }

  private get dataSelected(): boolean {
    return this.options.rs.level === 1;
  }

  private get busy(): boolean {
    return this.scope.nowNs < this.state.busyUntilNs;
  }

  private enableRose(): void {
    if (!this.reading) return;
    const { controller } = this;
    const status = controller.addressCounter | (this.busy ? BUSY_FLAG : 0);
    const byte = this.dataSelected ? controller.data : status;
    const lines = this.state.highNibble === null ? byte : byte << 4;
    this.outputs.forEach((output, i) => output.set(bitOf((lines >> (this.firstLine + i)) & 1)));
  }

  private enableFell(): void {
    const { state } = this;
    const lines = this.options.data.reduce(
      (all, net, i) => all | (bitOf(net.level === 1) << (this.firstLine + i)),
      0,
    );
    for (const output of this.outputs) output.set('z');
    if (this.controller.eightBitBus) return this.transfer(lines);
    const { highNibble } = state;
    state.highNibble = highNibble === null ? lines >> 4 : null;
    if (highNibble !== null) this.transfer((highNibble << 4) | (lines >> 4));
  }

  private transfer(byte: number): void {
    const { controller, state, dataSelected } = this;
    const { nowNs } = this.scope;
    if (this.reading) {
      if (dataSelected && !this.busy) state.busyUntilNs = nowNs + controller.advance();
      return;
    }
    if (this.busy) state.missedWrites++;
    else
      state.busyUntilNs =
        nowNs + (dataSelected ? controller.write(byte) : controller.instruct(byte));
    this.announce();
  }
}
