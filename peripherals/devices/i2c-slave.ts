import type { Bit } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { Sensor } from '../../core/signal/sensor';
import type { Scope } from '../../core/state/scope';

/**
 * What an I2C slave does with whole bytes. It hears of each need at a rising edge of SCL, and is
 * asked for the result at the falling edge after it.
 */
interface I2cTarget {
  driveSda(level: Bit): void;
  /** Any address on the bus, its own or not. */
  addressed(address: number, reading: boolean): void;
  written(byte: number): void;
  /** Of the address or byte just given. After a refusal nothing comes until the next condition. */
  acknowledges(): boolean;
  /** The master acknowledged a byte, so it will read another. */
  willRead?(): void;
  nextByte(): number;
  /** A stop condition, or else a start. */
  condition(isStop: boolean): void;
}

const DATA_BITS = 8;

/** The bit level of an I2C slave with a 7-bit address. */
export class I2cSlave {
  private readonly state: {
    phase: 'idle' | 'address' | 'writing' | 'reading';
    reading: boolean;
    /** Rising edges so far in this byte. */
    count: number;
    byte: number;
  };
  private readonly scl: Sensor;
  private readonly sda: Sensor;

  /** `nets` are those it can be attached to. */
  constructor(
    scope: Scope,
    nets: readonly Net[],
    private readonly target: I2cTarget,
  ) {
    this.state = scope.state<typeof this.state>('bus', {
      phase: 'idle',
      reading: false,
      count: 0,
      byte: 0,
    });
    this.scl = new Sensor(scope, 'scl', nets, {
      floatingAs: 1,
      onEdge: (level) => (level === 1 ? this.clockRose() : this.clockFell()),
    });
    this.sda = new Sensor(scope, 'sda', nets, {
      floatingAs: 1,
      onEdge: (level) => {
        if (this.scl.level === 1) this.condition(level === 1);
      },
    });
  }

  /** By index into its nets. */
  attach(scl: number, sda: number): void {
    this.detach();
    this.scl.select(scl);
    this.sda.select(sda);
    this.sda.setEnabled(true);
  }

  detach(): void {
    this.enter('idle');
    this.sda.setEnabled(false);
  }

  private enter(phase: typeof this.state.phase): void {
    this.state.phase = phase;
    this.state.count = 0;
    this.scl.setEnabled(phase !== 'idle');
  }

  private condition(isStop: boolean): void {
    this.enter(isStop ? 'idle' : 'address');
    this.target.condition(isStop);
  }

  private clockRose(): void {
    const { state, target } = this;
    const bit = this.sda.level;
    state.count++;
    if (state.phase === 'reading') {
      if (state.count <= DATA_BITS) return;
      if (bit === 0) target.willRead?.();
      else this.enter('idle');
      return;
    }
    if (state.count > DATA_BITS) return;
    state.byte = ((state.byte << 1) | bit) & 0xff;
    if (state.count < DATA_BITS) return;
    if (state.phase === 'writing') return target.written(state.byte);
    state.reading = bit === 1;
    target.addressed(state.byte >> 1, state.reading);
  }

  private clockFell(): void {
    const { state, target } = this;
    if (state.count > DATA_BITS) {
      this.enter(state.reading ? 'reading' : 'writing');
      if (state.reading) state.byte = target.nextByte();
      else target.driveSda(1);
    }
    if (state.phase === 'reading') {
      const released = state.count === DATA_BITS;
      target.driveSda(released || (state.byte << state.count) & 0x80 ? 1 : 0);
    } else if (state.count === DATA_BITS) {
      if (target.acknowledges()) target.driveSda(0);
      else this.enter('idle');
    }
  }
}
