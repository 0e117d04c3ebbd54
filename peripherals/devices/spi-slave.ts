import { type Bit, bitOf, type Level } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { Sensor } from '../../core/signal/sensor';
import type { Scope } from '../../core/state/scope';
import { Alarm } from '../../core/time/alarm';

/** Bit 1 is the clock's idle level. With bit 0 set, data is sampled at the second edge. */
export type SpiMode = 0 | 1 | 2 | 3;

/** What an SPI slave does with whole bytes. `nextByte` comes a little after the call before it. */
interface SpiTarget {
  driveMiso(level: Level): void;
  selected(): void;
  received(byte: number): void;
  /** Null leaves MISO floating. */
  nextByte(): number | null;
  /** `whole` is false if it came in the middle of a byte. */
  deselected(whole: boolean): void;
}

/** By index into the slave's nets. With `cs` at -1 it is always selected. */
interface SpiAttachment {
  readonly sck: number;
  readonly mosi: number;
  readonly cs: number;
  readonly mode: SpiMode;
  readonly lsbFirst: boolean;
}

const DATA_BITS = 8;
/** From the fall of chip select to the first bit on MISO. */
const OUTPUT_ENABLE_NS = 10;

/** The place in a byte of the bit that is `index`th on the wire. */
export function bitPosition(index: number, lsbFirst: boolean): number {
  return lsbFirst ? index : DATA_BITS - 1 - index;
}

/** The bit level of an SPI slave. It goes by the sampling edge, so modes 0 and 3 are one to it. */
export class SpiSlave {
  private readonly state: {
    samplingLevel: Bit;
    lsbFirst: boolean;
    count: number;
    incoming: number;
    outgoing: number | null;
    needsByte: boolean;
  };
  private readonly sck: Sensor;
  private readonly mosi: Sensor;
  private readonly cs: Sensor;
  private readonly outputEnable: Alarm;

  /** `nets` are those it can be attached to. */
  constructor(
    scope: Scope,
    nets: readonly Net[],
    private readonly target: SpiTarget,
  ) {
    this.state = scope.state<typeof this.state>('bus', {
      samplingLevel: 1,
      lsbFirst: false,
      count: 0,
      incoming: 0,
      outgoing: null,
      needsByte: false,
    });
    this.sck = new Sensor(scope, 'sck', nets, {
      floatingAs: 0,
      onEdge: (level) => (level === this.state.samplingLevel ? this.sample() : this.shiftOut()),
    });
    this.mosi = new Sensor(scope, 'mosi', nets, { floatingAs: 1 });
    this.cs = new Sensor(scope, 'cs', nets, {
      floatingAs: 1,
      onEdge: (level) => (level === 0 ? this.select() : this.deselect()),
    });
    this.outputEnable = new Alarm(scope, 'output-enable', () => this.shiftOut());
  }

  attach({ sck, mosi, cs, mode, lsbFirst }: SpiAttachment): void {
    this.detach();
    this.state.samplingLevel = bitOf(mode === 0 || mode === 3);
    this.state.lsbFirst = lsbFirst;
    this.sck.select(sck);
    this.mosi.select(mosi);
    this.cs.select(cs);
    this.cs.setEnabled(true);
    if (cs < 0 || this.cs.level === 0) this.select();
  }

  detach(): void {
    this.cs.setEnabled(false);
    this.sck.setEnabled(false);
    this.outputEnable.cancel();
  }

  private select(): void {
    Object.assign(this.state, { count: 0, incoming: 0, needsByte: true });
    this.sck.setEnabled(true);
    this.outputEnable.after(OUTPUT_ENABLE_NS);
    this.target.selected();
  }

  private deselect(): void {
    this.sck.setEnabled(false);
    this.outputEnable.cancel();
    this.target.driveMiso('z');
    this.target.deselected(this.state.count === 0);
  }

  private sample(): void {
    const { state } = this;
    const incoming = state.incoming | (this.mosi.level << bitPosition(state.count, state.lsbFirst));
    if (++state.count < DATA_BITS) state.incoming = incoming;
    else {
      Object.assign(state, { count: 0, incoming: 0, needsByte: true });
      this.target.received(incoming);
    }
  }

  private shiftOut(): void {
    const { state, target } = this;
    if (state.needsByte) state.outgoing = target.nextByte();
    state.needsByte = false;
    const position = bitPosition(state.count, state.lsbFirst);
    target.driveMiso(state.outgoing === null ? 'z' : bitOf((state.outgoing >> position) & 1));
  }
}
