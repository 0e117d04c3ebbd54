import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import type { Clock } from '../../core/time/clock';
import type { CanAccess } from './access';

const FEWEST_QUANTA = 8;
const HIGHEST_BIT_RATE = 1_000_000;

/** The bit clock, and the time stamp counter that runs from it. */
export class BitTiming {
  /** Ticks once a bit, while the module is awake and out of reset. */
  readonly clock: Clock;
  private readonly segments: Register<'SAM' | 'PTS' | 'PBS1' | 'PBS2' | 'SJW'>;
  private readonly prescaler: Register;
  private readonly state: { running: boolean; stampFromTick: number };

  /** `stampDivisor` is what TSPRE selects. */
  constructor(
    access: CanAccess,
    readonly source: Clock,
    private readonly stampDivisor: () => number,
  ) {
    this.clock = access.block.clock('bit-clock');
    this.state = access.block.state({ running: false, stampFromTick: 0 }, 'timing');
    const written = (register: Register, { previous }: RegisterWrite): void => {
      access.checkInReset(register, previous);
      this.setRunning(this.state.running);
    };
    this.segments = access.register({
      name: 'C0CONR',
      about: 'CAN0 configuration register',
      section: '23.1.6',
      address: 0x206,
      size: 2,
      reset: 0,
      fields: {
        SAM: { bits: 4, about: 'Samples a bit', values: { 0: 'one', 1: 'three' } },
        PTS: { bits: [7, 5], about: 'Propagation time segment, in quanta less one' },
        PBS1: { bits: [10, 8], about: 'Phase buffer segment 1, in quanta less one' },
        PBS2: { bits: [13, 11], about: 'Phase buffer segment 2, in quanta less one' },
        SJW: { bits: [15, 14], about: 'Resynchronisation jump width, in quanta less one' },
      },
      onWrite: (write) => written(this.segments, write),
      explain: () => this.explain(),
    });
    this.prescaler = access.register({
      name: 'C0BRP',
      about: 'CAN0 baud rate prescaler',
      section: '23.1.7',
      address: 0x217,
      reset: 1,
      onWrite: (write) => written(this.prescaler, write),
      explain: () => this.explain(),
    });
    access.register({
      name: 'C0TSR',
      about: 'CAN0 time stamp register',
      section: '23.1.8',
      address: 0x208,
      size: 2,
      reset: 0,
      access: 'RO',
      read: () => this.stamp,
    });
  }

  get stamp(): number {
    return (
      Math.floor((this.clock.ticks - this.state.stampFromTick) / this.stampDivisor()) % 0x10000
    );
  }

  get clocksPerBit(): number {
    return this.clocksPerQuantum * this.quanta;
  }

  /** From the start of a bit to its sample point. */
  get clocksToSample(): number {
    return this.clocksPerQuantum * (this.quanta - this.segments.get('PBS2') - 1);
  }

  /** The most that one resynchronisation moves a bit by. */
  get jumpClocks(): number {
    return this.clocksPerQuantum * (this.segments.get('SJW') + 1);
  }

  clearStamp(): void {
    this.state.stampFromTick = this.clock.ticks;
  }

  setRunning(running: boolean): void {
    this.state.running = running;
    if (!running) return this.clock.stop();
    this.check();
    this.clock.follow(this.source, this.clocksPerBit);
  }

  private get clocksPerQuantum(): number {
    return this.prescaler.value + 1;
  }

  private get quanta(): number {
    const { segments } = this;
    return 4 + segments.get('PTS') + segments.get('PBS1') + segments.get('PBS2');
  }

  /** The limits of Table 23.1. */
  private check(): void {
    const { segments, prescaler } = this;
    if (prescaler.value === 0) prescaler.warn('C0BRP must be 1 or more', '23');
    if (segments.get('PBS1') === 0 || segments.get('PBS2') === 0) {
      segments.warn('PBS1 and PBS2 must each give two quanta or more', '23');
    } else if (this.quanta < FEWEST_QUANTA) {
      segments.warn(`A bit must have ${FEWEST_QUANTA} quanta or more`, '23');
    }
    if (this.source.hz / this.clocksPerBit > HIGHEST_BIT_RATE) {
      segments.warn('The bit rate must not exceed 1 Mbit/s', '23');
    }
  }

  private explain(): string {
    const { quanta } = this;
    const kilobits = Number((this.source.hz / this.clocksPerBit / 1000).toPrecision(6));
    const samplePoint = Math.round((100 * this.clocksToSample) / this.clocksPerBit);
    return `${kilobits} kbit/s, ${quanta} quanta, sampled at ${samplePoint}%`;
  }
}
