import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import type { Drive } from '../../core/signal/level';
import type { Block } from '../block';
import { portPins } from '../pins/pin-functions';
import type { Pins } from '../pins/pins';
import { OPEN_DRAIN_PINS, Pad } from './pad';

/** Of each Pi register. PDi is two bytes above it. */
const ADDRESSES = [
  0x3e0, 0x3e1, 0x3e4, 0x3e5, 0x3e8, 0x3e9, 0x3c0, 0x3c1, 0x3c4, 0x3c5, 0x3c8, 0x3c9, 0x3cc, 0x3cd,
  0x3d0, 0x3d1,
];
const INPUT_ONLY_PIN = 'P8_5';
const DIRECTIONS = ['input', 'output'];

/** What the rest of the chip has made of a pin. */
export interface PinUse {
  /** The peripheral output that drives it. */
  readonly output: string | undefined;
  /** Whether the latch reaches it when its direction bit is 1. */
  readonly isPort: boolean;
  readonly pullUpEnabled: boolean;
  readonly openDrain: boolean;
}

interface PortWiring {
  useOf(pin: string, port: number, bit: number): PinUse;
  /** The bits whose input circuit is switched off. */
  deadInputs(port: number): number;
  /** For SCLi: whether its bit reads the pin even in output mode (Figure 17.19). */
  readsPinWhen(pin: string): (() => boolean) | undefined;
}

/** One port: its latch, its direction register and its pads (24.1 and 24.2). */
export class Port {
  private readonly pads: readonly Pad[];
  private readonly readsPin: readonly ((() => boolean) | undefined)[];
  private readonly latch: Register;
  private readonly direction: Register;
  /** Derived, so that a write to the latch need look at nothing else. */
  private drivenBits = 0;
  private openDrainBits = 0;

  constructor(
    block: Block,
    pins: Pins,
    private readonly number: number,
    private readonly wiring: PortWiring,
  ) {
    const latchFields: Record<string, FieldSpec> = {};
    const directionFields: Record<string, FieldSpec> = {};
    this.pads = portPins(number).map((pin, bit) => {
      const inputOnly = pin === INPUT_ONLY_PIN;
      latchFields[pin] = { bits: bit, about: `Level of ${pin}`, access: inputOnly ? 'RO' : 'RW' };
      if (!inputOnly) {
        const about = `Direction of ${pin}`;
        directionFields[`PD${number}_${bit}`] = { bits: bit, about, values: DIRECTIONS };
      }
      return new Pad(block.scope, pins, pin);
    });
    this.readsPin = this.pads.map(({ name }) => wiring.readsPinWhen(name));
    this.latch = block.register({
      name: `P${number}`,
      about: `Port P${number}`,
      section: '24.2',
      address: ADDRESSES[number],
      reset: 0,
      fields: latchFields,
      read: (stored) => this.read(stored),
      onWrite: ({ previous, value }) => this.driveLatch((previous ^ value) & this.drivenBits),
    });
    this.direction = block.register({
      name: `PD${number}`,
      about: `Port P${number} direction`,
      section: '24.1',
      address: ADDRESSES[number] + 2,
      reset: 0,
      fields: directionFields,
      protect: number === 9 ? 'PRC2' : undefined,
      onWrite: ({ previous, value }) => this.refresh(previous ^ value),
    });
    block.scope.afterRestore(() => this.pads.forEach((_, bit) => this.derive(bit)));
  }

  isOutput(bit: number): boolean {
    return ((this.direction.value >> bit) & 1) === 1;
  }

  isPulledUp(bit: number): boolean {
    return this.pads[bit].port.drive === 'pull-up';
  }

  /** Sets these pads up anew, after any register that bears on them has changed. */
  refresh(bits: number = 0xff): void {
    this.pads.forEach((pad, bit) => {
      if (((bits >> bit) & 1) === 0) return;
      const { output, pullUpEnabled } = this.derive(bit);
      const hasPullUp = pad.name !== INPUT_ONLY_PIN && !OPEN_DRAIN_PINS.includes(pad.name);
      const resting = pullUpEnabled && hasPullUp && !this.isOutput(bit) ? 'pull-up' : 'z';
      pad.configure((this.drivenBits >> bit) & 1 ? this.latchDrive(1 << bit) : resting, output);
    });
  }

  private derive(bit: number): PinUse {
    const use = this.wiring.useOf(this.pads[bit].name, this.number, bit);
    const mask = 1 << bit;
    this.drivenBits = (this.drivenBits & ~mask) | (use.isPort && this.isOutput(bit) ? mask : 0);
    this.openDrainBits = (this.openDrainBits & ~mask) | (use.openDrain ? mask : 0);
    return use;
  }

  private latchDrive(mask: number): Drive {
    if ((this.latch.value & mask) === 0) return 0;
    return this.openDrainBits & mask ? 'z' : 1;
  }

  private driveLatch(bits: number): void {
    for (let bit = 0; bits >> bit !== 0; bit++) {
      if ((bits >> bit) & 1) this.pads[bit].port.set(this.latchDrive(1 << bit));
    }
  }

  /** An output bit reads its latch, an input bit its pin. A floating pin reads 0, but NMI reads 1. */
  private read(stored: number): number {
    const dead = this.wiring.deadInputs(this.number);
    let value = 0;
    for (let bit = 0; bit < this.pads.length; bit++) {
      const mask = 1 << bit;
      if (this.isOutput(bit) && !this.readsPin[bit]?.()) value |= stored & mask;
      else if ((dead & mask) === 0) {
        const { name, net } = this.pads[bit];
        const level = net.level;
        if (level === 1 || (level === 'z' && name === INPUT_ONLY_PIN)) value |= mask;
      }
    }
    return value;
  }
}
