import type { Register } from '../../core/bus/register';
import type { CanAccess } from './access';
import type { BusError } from './exchange';
import type { CanInterrupts } from './interrupts';

const MOST_WHILE_ACTIVE = 127;
const MOST_COUNTED = 255;

const ERROR_FACTORS = {
  ACKE: { bits: 0, access: 'W0', about: 'ACK error' },
  CRCE: { bits: 1, access: 'W0', about: 'CRC error' },
  FORME: { bits: 2, access: 'W0', about: 'Form error' },
  STFE: { bits: 3, access: 'W0', about: 'Stuff error' },
  BITE0: { bits: 4, access: 'W0', about: 'Bit error while sending high' },
  BITE1: { bits: 5, access: 'W0', about: 'Bit error while sending low' },
  RCVE: { bits: 6, access: 'W0', about: 'Error while receiving' },
  TRE: { bits: 7, access: 'W0', about: 'Error while sending' },
} as const;

/** The error counters of CAN 2.0B, and the states they lead to. */
export class FaultConfinement {
  private readonly transmitErrors: Register;
  private readonly receiveErrors: Register;
  private readonly factors: Register<keyof typeof ERROR_FACTORS>;
  private readonly state: { busOff: boolean };

  constructor(
    access: CanAccess,
    private readonly interrupts: CanInterrupts,
  ) {
    this.state = access.block.state({ busOff: false }, 'faults');
    const counter = (name: string, direction: string, address: number): Register =>
      access.register({
        name,
        about: `CAN0 ${direction} error count register`,
        address,
        reset: 0,
        access: 'RO',
      });
    this.transmitErrors = counter('C0TEC', 'transmit', 0x20a);
    this.receiveErrors = counter('C0REC', 'receive', 0x20b);
    this.factors = access.register({
      name: 'C0EFR',
      about: 'CAN0 error factor register',
      section: '23.1.15',
      address: 0x216,
      reset: 0,
      fields: ERROR_FACTORS,
    });
  }

  get busOff(): boolean {
    return this.state.busOff;
  }

  get passive(): boolean {
    const highest = Math.max(this.transmitErrors.value, this.receiveErrors.value);
    return highest > MOST_WHILE_ACTIVE && !this.busOff;
  }

  clear(): void {
    this.transmitErrors.value = this.receiveErrors.value = 0;
    this.state.busOff = false;
  }

  countSuccess(sending: boolean): void {
    const counter = sending ? this.transmitErrors : this.receiveErrors;
    const lowered = Math.max(0, counter.value - 1);
    counter.value = sending ? lowered : Math.min(lowered, MOST_WHILE_ACTIVE);
  }

  countError(error: BusError, sending: boolean, penalty: number): void {
    const wasPassive = this.passive;
    const counter = sending ? this.transmitErrors : this.receiveErrors;
    this.state.busOff = sending && counter.value + penalty > MOST_COUNTED;
    counter.value = Math.min(counter.value + penalty, MOST_COUNTED);
    this.factors.set(error, 1);
    this.factors.set(sending ? 'TRE' : 'RCVE', 1);
    this.interrupts.raise('BEIS');
    if (this.busOff) this.interrupts.raise('BOIS');
    else if (this.passive && !wasPassive) this.interrupts.raise('EPIS');
  }
}
