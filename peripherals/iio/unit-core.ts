import type { Register } from '../../core/bus/register';
import type { RegisterSpec } from '../../core/bus/register-spec';
import type { Bit } from '../../core/signal/level';
import { Emitter } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { InterruptLine, Interrupts } from '../interrupts/contract';
import type { TransferClock } from './transfer-clock';
import { type UnitIndex, UnitMode, unitRegister, type UnitRegisterName } from './unit-registers';

export const BYTE_BITS = 8;

export function bitsOf(byte: number): Bit[] {
  return Array.from({ length: BYTE_BITS }, (_, place) => ((byte >> place) & 1) as Bit);
}

export function byteOf(bits: readonly Bit[]): number {
  return bits.reduce<number>((byte, bit, place) => byte | (bit << place), 0);
}

/** What all modes of a communication unit share: its buffers, their flags and their interrupts. */
export class UnitCore {
  /** A register was written, so a mode may have to start or stop. */
  readonly changed = new Emitter<void>();
  readonly format: Register;
  readonly control: Register;
  readonly receiveControl: Register;
  readonly receiveData: Register;
  private readonly transmitBuffer: Register;
  private readonly receiveBuffer: Register;
  private readonly lines: { sent: InterruptLine; received: InterruptLine };

  constructor(
    readonly block: Block,
    readonly index: UnitIndex,
    readonly clock: TransferClock,
    interrupts: Interrupts,
  ) {
    this.lines = {
      sent: interrupts.line(`SIO${index}T`),
      received: interrupts.line(`SIO${index}R`),
    };
    this.format = this.declare('MR', {
      onWrite: ({ previous }) => {
        if (this.format.get('GMD', previous) !== this.mode) this.control.set('TXEPT', 1);
      },
      explain: () => this.explain(),
    });
    this.control = this.declare('CR', {
      onWrite: () => {
        if (this.control.is('RE')) return;
        this.control.set('RI', 0);
        this.receiveBuffer.value = this.receiveBuffer.get('DATA');
      },
    });
    this.receiveControl = this.declare('ERC');
    // GiDR comes first, so that in HDLC mode it is what a read of their one address gives.
    this.receiveData = this.declare('DR', { when: () => this.mode === UnitMode.Hdlc });
    this.transmitBuffer = this.declare('TB', { onWrite: () => this.control.set('TI', 0) });
    this.receiveBuffer = this.declare('RB', {
      onRead: (lanes) => lanes & this.receiveBuffer.mask('DATA') && this.control.set('RI', 0),
    });
  }

  get mode(): number {
    return this.format.get('GMD');
  }

  get hasByte(): boolean {
    return this.control.is('TE') && !this.control.is('TI');
  }

  /** RE, and RSHTE too, which all modes but UART need. */
  get shiftsIn(): boolean {
    return this.control.is('RE') && this.receiveControl.is('RSHTE');
  }

  declare(name: UnitRegisterName, effects: Partial<RegisterSpec> = {}, j?: number): Register {
    return this.block.register({
      ...unitRegister(this.index, name, j),
      ...effects,
      onWrite: (write) => {
        effects.onWrite?.(write);
        this.changed.emit();
      },
    });
  }

  /** Moves the transmit buffer to the transmit register, and gives its bits in the order sent. */
  takeBits(): Bit[] {
    this.control.set('TI', 1);
    this.control.set('TXEPT', 0);
    if (!this.format.is('IRS')) this.lines.sent.request();
    return this.inOrder(bitsOf(this.transmitBuffer.value));
  }

  byteSent(): void {
    this.control.set('TXEPT', 1);
    if (this.format.is('IRS')) this.lines.sent.request();
  }

  /** Takes bits in the order received. An overrun stays flagged until RE is cleared. */
  deliver(bits: readonly Bit[], errors: readonly ('FER' | 'PER')[] = []): void {
    const { receiveBuffer, control } = this;
    const overrun = receiveBuffer.is('OER') || control.is('RI');
    receiveBuffer.value = receiveBuffer.with('OER', overrun, byteOf(this.inOrder(bits)));
    for (const error of errors) receiveBuffer.set(error, 1);
    control.set('RI', 1);
    this.lines.received.request();
  }

  private inOrder(bits: readonly Bit[]): Bit[] {
    return this.format.is('UFORM') ? bits.toReversed() : [...bits];
  }

  private explain(): string {
    if (this.mode === UnitMode.Synchronous && this.format.is('CKDIR')) return 'external clock';
    const { hz } = this.clock;
    return hz === 0 ? 'no transfer clock' : `${Number(hz.toPrecision(6))} bit/s`;
  }
}
