import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import { hex } from '../../core/format';
import { AcceptanceMasks, LOCAL_SLOT_A, LOCAL_SLOT_B } from './acceptance';
import { type CanAccess, SLOT_COUNT, slotFields, slotMask } from './access';
import type { CanFrame } from './frame';
import { SlotMemory } from './slot-memory';

const CONTROL_FIELDS = {
  NEWDATA: { bits: 0, access: 'W0', about: 'A frame was received' },
  SENTDATA: { bits: 0, access: 'W0', about: 'The frame was sent' },
  INVALDATA: { bits: 1, access: 'RO', about: 'A frame is being stored' },
  TRMACTIVE: { bits: 1, access: 'RO', about: 'The frame is being sent' },
  MSGLOST: { bits: 2, access: 'W0', about: 'A frame was overwritten unread' },
  REMACTIVE: { bits: 3, access: 'RO', about: 'At the remote frame; in BasicCAN, holding one' },
  RSPLOCK: { bits: 4, about: 'Do not answer the remote frame' },
  REMOTE: { bits: 5, about: 'Send or receive a remote frame' },
  RECREQ: { bits: 6, about: 'Receive request' },
  TRMREQ: { bits: 7, about: 'Transmit request' },
} as const;

type Control = Register<keyof typeof CONTROL_FIELDS>;

/** The rows of Table 23.4. */
type SlotMode = 'off' | 'receive-data' | 'receive-remote' | 'send-data' | 'send-remote';

function modeOf(control: Control, value: number = control.value): SlotMode {
  const sends = control.is('TRMREQ', value);
  if (sends === control.is('RECREQ', value)) return 'off';
  if (control.is('REMOTE', value)) return sends ? 'send-remote' : 'receive-remote';
  return sends ? 'send-data' : 'receive-data';
}

interface SlotsHost {
  /** BANKSEL. */
  readonly masksBanked: boolean;
  /** The BASICCAN bit. */
  readonly basicRequested: boolean;
  /** A slot may now have something to send. */
  offerChanged(): void;
}

/** The 16 message slots: which one sends next, and which one takes a frame (23.1.20). */
export class Slots {
  readonly memory: SlotMemory;
  private readonly masks: AcceptanceMasks;
  private readonly controls: Control[];
  private readonly singleShot: Register;
  private readonly singleShotFailed: Register;
  private readonly state: { basicSlot: number };

  constructor(
    access: CanAccess,
    private readonly host: SlotsHost,
  ) {
    const unbanked = (): boolean => !host.masksBanked;
    this.state = access.block.state({ basicSlot: LOCAL_SLOT_A }, 'basic-can');
    this.memory = new SlotMemory(access, (register, slots) => this.checkUnused(register, slots));
    this.masks = new AcceptanceMasks(
      access,
      () => host.masksBanked,
      () => this.slotsWhere((control) => control.is('RECREQ')),
    );
    this.controls = Array.from({ length: SLOT_COUNT }, (_, slot) =>
      access.register({
        name: `C0MCTL${slot}`,
        about: `CAN0 message slot ${slot} control register`,
        section: '23.1.20',
        address: 0x230 + slot,
        reset: 0,
        fields: CONTROL_FIELDS,
        when: unbanked,
        onWrite: (write) => this.controlWritten(this.controls[slot], write),
        explain: () => this.explain(slot),
      }),
    );
    this.singleShot = access.register({
      name: 'C0SSCTLR',
      about: 'CAN0 single-shot control register',
      section: '23.1.17',
      address: 0x220,
      size: 2,
      reset: 0,
      fields: slotFields('SSC', 'does not retry'),
      when: unbanked,
      onWrite: ({ previous, value }) => this.checkUnused(this.singleShot, previous ^ value),
    });
    this.singleShotFailed = access.register({
      name: 'C0SSSTR',
      about: 'CAN0 single-shot status register',
      section: '23.1.18',
      address: 0x224,
      size: 2,
      reset: 0,
      fields: slotFields('SSS', 'lost arbitration or met an error', 'W0'),
      when: unbanked,
    });
  }

  /** STATE_BASICCAN. */
  get basic(): boolean {
    const [a, b] = [this.controls[LOCAL_SLOT_A], this.controls[LOCAL_SLOT_B]];
    return this.host.basicRequested && !a.is('REMOTE') && !b.is('REMOTE');
  }

  /** The lowest slot with a frame to send, or -1. */
  get nextToSend(): number {
    return this.controls.findIndex((control) => {
      const mode = modeOf(control);
      if (mode === 'send-remote') return control.is('REMACTIVE');
      if (control.is('SENTDATA')) return false;
      if (mode === 'receive-remote') return !control.is('REMACTIVE') && !control.is('RSPLOCK');
      return mode === 'send-data';
    });
  }

  frameOf(slot: number): CanFrame {
    return this.memory.load(slot, modeOf(this.controls[slot]) === 'send-remote');
  }

  /** CAN reset is over. */
  restart(): void {
    this.state.basicSlot = LOCAL_SLOT_A;
  }

  setSending(slot: number, sending: boolean): void {
    this.controls[slot].set('TRMACTIVE', sending);
  }

  /** A frame that is under way gets through even if firmware has withdrawn its request. */
  sent(slot: number, frame: CanFrame): void {
    const control = this.controls[slot];
    if (frame.remote) control.set('REMACTIVE', 0);
    else if (modeOf(control) !== 'receive-data') control.set('SENTDATA', 1);
  }

  failed(slot: number): void {
    if ((this.singleShot.value & slotMask(slot)) === 0) return;
    this.controls[slot].value = 0;
    this.singleShotFailed.value |= slotMask(slot);
  }

  /** Stores a frame in the lowest slot that accepts it, and returns that slot or -1. */
  receive(frame: CanFrame): number {
    const slot = this.controls.findIndex((_, at) => this.awaits(at, frame) && this.fits(at, frame));
    if (slot < 0) return slot;
    const control = this.controls[slot];
    const isBasic = this.isBasic(slot);
    this.memory.store(slot, frame);
    control.set('REMACTIVE', isBasic && frame.remote === true);
    if (isBasic) this.state.basicSlot = slot === LOCAL_SLOT_A ? LOCAL_SLOT_B : LOCAL_SLOT_A;
    if (isBasic || !frame.remote) {
      if (control.is('NEWDATA')) control.set('MSGLOST', 1);
      control.set('NEWDATA', 1);
    }
    return slot;
  }

  private isBasic(slot: number): boolean {
    return slot >= LOCAL_SLOT_A && this.basic;
  }

  private awaits(slot: number, { remote }: CanFrame): boolean {
    const control = this.controls[slot];
    const mode = modeOf(control);
    if (this.isBasic(slot)) return mode === 'receive-data' && slot === this.state.basicSlot;
    if (!remote) return mode === 'receive-data' || mode === 'send-remote';
    return mode === 'receive-remote' && (control.is('REMACTIVE') || control.is('RSPLOCK'));
  }

  private fits(slot: number, { id, extended = false }: CanFrame): boolean {
    if (extended !== this.memory.isExtended(slot)) return false;
    return ((id ^ this.memory.id(slot)) & this.masks.of(slot, extended)) === 0;
  }

  private controlWritten(control: Control, { previous }: RegisterWrite): void {
    if (control.is('TRMREQ') && control.is('RECREQ')) {
      control.warn('TRMREQ and RECREQ must not both be 1; the slot does nothing', '23.1.20.7');
    }
    const mode = modeOf(control);
    const answerCleared = control.is('SENTDATA', previous) && !control.is('SENTDATA');
    if (mode !== modeOf(control, previous) || (mode === 'receive-remote' && answerCleared)) {
      control.set('REMACTIVE', mode === 'send-remote' || mode === 'receive-remote');
    }
    this.host.offerChanged();
  }

  private slotsWhere(test: (control: Control) => boolean): number {
    return this.controls.reduce((all, control, j) => (test(control) ? all | slotMask(j) : all), 0);
  }

  private checkUnused(register: Register, slots: number): void {
    if (slots & this.slotsWhere((control) => modeOf(control) !== 'off')) {
      register.warn("Change a slot's bit only while its C0MCTL register is 0");
    }
  }

  private explain(slot: number): string {
    const mode = modeOf(this.controls[slot]);
    if (mode === 'off') return 'unused';
    const id = hex(this.memory.id(slot), this.memory.isExtended(slot) ? 8 : 3);
    return `${mode.replace('-', 's ')} frames, ID 0x${id}`;
  }
}
