import type { Register } from '../../../core/bus/register';
import type { RegisterFile } from '../../../core/bus/register-file';
import { TICKS_PER_BIT } from '../../serial/frame';
import type { Needs } from '../../services';

const SMD_SYNCHRONOUS = 1;
const SMD_UART_8_BITS = 5;

/** UART1 as the boot program uses it: through its registers, as any firmware would. */
export class Link {
  private readonly registers: RegisterFile;

  constructor(private readonly needs: Needs<'registers' | 'clocks'>) {
    this.registers = needs.registers;
  }

  /** Standard serial I/O mode 1, in which the programmer supplies the clock. */
  get clocked(): boolean {
    return this.isSet('U1MR', 'CKDIR');
  }

  get hasReceived(): boolean {
    return this.isSet('U1C1', 'RI');
  }

  get canSend(): boolean {
    return this.isSet('U1C1', 'TI');
  }

  get allSent(): boolean {
    return this.canSend && this.isSet('U1C0', 'TXEPT');
  }

  /** With RTS on, so that a sender who obeys it waits while the boot program is busy. */
  open(clocked: boolean): void {
    this.set('U1MR', { SMD: clocked ? SMD_SYNCHRONOUS : SMD_UART_8_BITS, CKDIR: Number(clocked) });
    this.set('U1C0', { CRS: 1 });
    this.set('U1C1', { TE: 1, RE: 1 });
    // TxD1, and RTS1 as BUSY.
    this.set('PS0', { PS0_7: 1, PS0_4: Number(clocked) });
  }

  /** The nearest rate that the crystal allows. */
  setBaud(baud: number): void {
    const divisor = Math.round(this.needs.clocks.f1.hz / TICKS_PER_BIT / baud);
    this.write('U1BRG', Math.min(Math.max(divisor - 1, 0), 0xff));
  }

  receive(): number {
    const { address, size } = this.register('U1RB');
    return this.registers.read(address, size) & 0xff;
  }

  send(byte: number): void {
    this.write('U1TB', byte);
  }

  private register(name: string): Register {
    const register = this.registers.find(name);
    if (!register) throw new Error(`The boot program needs the register ${name}`);
    return register;
  }

  private isSet(name: string, bit: string): boolean {
    return this.register(name).is(bit);
  }

  private set(name: string, fields: Readonly<Record<string, number>>): void {
    const register = this.register(name);
    const entries = Object.entries(fields);
    this.write(
      name,
      entries.reduce((all, [field, value]) => register.with(field, value, all), 0),
    );
  }

  private write(name: string, value: number): void {
    const { address, size } = this.register(name);
    this.registers.write(address, size, value);
  }
}
