import type { Register } from '../../core/bus/register';
import type { InterruptLine, Interrupts } from '../interrupts/contract';
import { type CanAccess, slotFields, slotMask } from './access';

type ErrorEvent = 'BOIS' | 'EPIS' | 'BEIS';

/** The slot and error interrupt registers, and the three request lines (23.4.2). */
export class CanInterrupts {
  private readonly lines: Readonly<Record<'received' | 'sent' | 'error', InterruptLine>>;
  private readonly slotStatus: Register;
  private readonly slotEnable: Register;
  private readonly errorStatus: Register<ErrorEvent>;
  private readonly errorEnable: Register;
  private readonly state: { requesting: boolean };

  /** `separate` is INTSEL. */
  constructor(
    access: CanAccess,
    interrupts: Interrupts,
    private readonly separate: () => boolean,
  ) {
    this.lines = {
      received: interrupts.line('CAN00'),
      sent: interrupts.line('CAN01'),
      error: interrupts.line('CAN02'),
    };
    this.state = access.block.state({ requesting: false }, 'interrupt');
    const common = { section: '23.4.2', reset: 0, onWrite: () => this.update() };
    this.slotStatus = access.register({
      ...common,
      name: 'C0SISTR',
      about: 'CAN0 slot interrupt status register',
      address: 0x20c,
      size: 2,
      fields: slotFields('SIS', 'has sent or received', 'W0'),
    });
    this.slotEnable = access.register({
      ...common,
      name: 'C0SIMKR',
      about: 'CAN0 slot interrupt mask register',
      address: 0x210,
      size: 2,
      fields: slotFields('SIM', 'interrupts'),
    });
    this.errorEnable = access.register({
      ...common,
      name: 'C0EIMKR',
      about: 'CAN0 error interrupt mask register',
      address: 0x214,
      fields: {
        BOIM: { bits: 0, about: 'Interrupt on going bus-off' },
        EPIM: { bits: 1, about: 'Interrupt on going error-passive' },
        BEIM: { bits: 2, about: 'Interrupt on a bus error' },
      },
    });
    this.errorStatus = access.register({
      ...common,
      name: 'C0EISTR',
      about: 'CAN0 error interrupt status register',
      address: 0x215,
      fields: {
        BOIS: { bits: 0, access: 'W0', about: 'Went bus-off' },
        EPIS: { bits: 1, access: 'W0', about: 'Went error-passive' },
        BEIS: { bits: 2, access: 'W0', about: 'Detected a bus error' },
      },
    });
  }

  slotDone(slot: number, kind: 'received' | 'sent'): void {
    this.slotStatus.value |= slotMask(slot);
    if (this.separate() && this.slotEnable.value & slotMask(slot)) this.lines[kind].request();
    this.update();
  }

  raise(event: ErrorEvent): void {
    this.errorStatus.set(event, 1);
    this.update();
  }

  /** Only a rise of the request signal counts, so a status bit left set hides all later events. */
  update(): void {
    const slots = this.separate() ? 0 : this.slotStatus.value & this.slotEnable.value;
    const requesting = (slots | (this.errorStatus.value & this.errorEnable.value)) !== 0;
    const rose = requesting && !this.state.requesting;
    this.state.requesting = requesting;
    if (!rose) return;
    for (const line of this.separate() ? [this.lines.error] : Object.values(this.lines)) {
      line.request();
    }
  }
}
