import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import type { Alarm } from '../../core/time/alarm';
import type { Needs } from '../services';
import { declareFilterSupport } from './acceptance';
import { CanAccess } from './access';
import { BitTiming } from './bit-timing';
import type { CanBus } from './bus';
import { BusWatch } from './bus-watch';
import { C0CTLR0, C0CTLR1, C0MDR, C0SLPR, C0STR, Mode } from './control-registers';
import type { Outcome, Party } from './exchange';
import { FaultConfinement } from './fault-confinement';
import type { CanFrame } from './frame';
import { CanInterrupts } from './interrupts';
import { PinReceiver } from './pin-receiver';
import { type CanNode, type Levels, Segment, type Stance } from './segment';
import { Slots } from './slots';
import { Transceiver } from './transceiver';

const BUS_OFF_RECOVERY_RUNS = 128;
/** An error-passive node lets this many bits pass between two frames of its own. */
const SUSPEND_BITS = 8;
const NO_SLOT = -1;

export type CanNeeds = Needs<'clocks' | 'interrupts' | 'pins' | 'registers'>;

interface ControllerState {
  /** CMOD as it was when the module last left reset or sleep. */
  mode: number;
  sendingSlot: number;
  suspendedUntilTick: number;
}

/** The CAN module of chapter 23: its modes, and its part in what happens on the bus. */
export class CanController implements CanNode {
  readonly name: string;
  private readonly sleep: Register<keyof typeof C0SLPR.fields>;
  private readonly control: Register<keyof typeof C0CTLR0.fields>;
  private readonly control1: Register<keyof typeof C0CTLR1.fields>;
  private readonly mode: Register<keyof typeof C0MDR.fields>;
  private readonly status: Register<keyof typeof C0STR.fields>;
  private readonly access: CanAccess;
  private readonly slots: Slots;
  private readonly interrupts: CanInterrupts;
  private readonly faults: FaultConfinement;
  private readonly timing: BitTiming;
  private readonly watch: BusWatch;
  private readonly transceiver: Transceiver;
  private readonly pinReceiver: PinReceiver;
  private readonly outerSegment: Segment;
  /** The wire inside the module that self-test mode uses. */
  private readonly innerSegment: Segment;
  private readonly start: Alarm;
  private readonly state: ControllerState;

  constructor(
    needs: CanNeeds,
    private readonly bus: CanBus,
  ) {
    const block = needs.block('can', '23');
    const access = (this.access = new CanAccess(block, needs.clocks, this));
    this.name = block.scope.path.slice(0, -`/${block.name}`.length);
    this.state = block.state({ mode: 0, sendingSlot: NO_SLOT, suspendedUntilTick: 0 });

    this.sleep = block.register({
      ...C0SLPR,
      onWrite: ({ previous, value }) => previous !== value && this.restart(),
    });
    this.control = access.register({ ...C0CTLR0, onWrite: (write) => this.controlWritten(write) });
    this.control1 = access.register({
      ...C0CTLR1,
      onWrite: ({ previous }) => {
        access.checkInReset(this.control1, previous, ['INTSEL']);
        this.interrupts.update();
      },
    });
    this.mode = access.register({
      ...C0MDR,
      onWrite: ({ previous }) => access.checkInReset(this.mode, previous),
    });
    this.status = access.register({ ...C0STR, read: (stored) => this.readStatus(stored) });
    declareFilterSupport(access);

    this.slots = new Slots(access, this);
    this.interrupts = new CanInterrupts(access, needs.interrupts, () => this.control1.is('INTSEL'));
    this.faults = new FaultConfinement(access, this.interrupts);
    this.timing = new BitTiming(access, needs.clocks.can, () => this.control.get('TSPRE') + 1);
    this.watch = new BusWatch(block, this.timing.clock, () => this.cameOnBus());
    this.transceiver = new Transceiver(block, needs.pins, needs.registers);
    this.pinReceiver = new PinReceiver(block, needs.pins, this.timing, {
      began: () => this.setRole('RECSTATE'),
      hear: (outcome) => this.hear(outcome),
      answer: (kind, startTick, bits) => this.answer(kind, startTick, bits),
      ended: () => this.becameIdle(),
    });
    this.outerSegment = bus.attach(this, block.scope);
    this.innerSegment = new Segment(block.scope.child('self-test'));
    this.innerSegment.nodes.push(this);
    this.start = block.alarm('start', () => this.segment.begin());
    bus.overflowed.watch(() =>
      block.warn('Frames sent to the CAN bus piled up, and some are lost'),
    );
    block.onReset(() => {
      this.restart();
      this.timing.clearStamp();
    });
  }

  get awake(): boolean {
    return this.sleep.is('SLEEP');
  }

  get inReset(): boolean {
    return this.status.is('STATE_RESET');
  }

  get masksBanked(): boolean {
    return this.control1.is('BANKSEL');
  }

  get basicRequested(): boolean {
    return this.control.is('BASICCAN');
  }

  /** On an idle bus, a frame starts with the module's next bit time. */
  offerChanged(): void {
    if (!this.onBus || this.slots.nextToSend === NO_SLOT) return this.start.cancel();
    if (this.state.mode === Mode.Monitoring) {
      return this.mode.warn('Do not request a transmission in bus monitoring mode');
    }
    const { clock } = this.timing;
    if (this.segment.busy || this.start.armed) return;
    this.start.atTick(clock, Math.max(clock.ticks + 1, this.state.suspendedUntilTick));
  }

  stance(segment: Segment): Stance | undefined {
    const { clock } = this.timing;
    if (segment !== this.segment || !this.onBus || clock.hz === 0) return undefined;
    if (this.pinReceiver.busy) return undefined;
    const monitoring = this.state.mode === Mode.Monitoring;
    const maySend = !monitoring && clock.ticks >= this.state.suspendedUntilTick;
    const slot = maySend ? this.slots.nextToSend : NO_SLOT;
    return {
      bitRate: clock.hz,
      frame: slot === NO_SLOT ? null : this.slots.frameOf(slot),
      errorActive: !this.faults.passive,
      monitoring,
      acknowledgesItself: segment === this.innerSegment,
    };
  }

  began(segment: Segment, party: Party | undefined): void {
    if (segment !== this.segment) return;
    this.watch.exchangeBegan();
    this.start.cancel();
    this.listenToPin();
    if (!party) return;
    this.state.suspendedUntilTick = 0;
    this.setRole(party.frame ? 'TRMSTATE' : 'RECSTATE');
    if (!party.frame) return;
    this.state.sendingSlot = this.slots.nextToSend;
    this.slots.setSending(this.state.sendingSlot, true);
    if (segment === this.outerSegment) this.transceiver.checkRouted();
  }

  show(segment: Segment, levels: Levels): void {
    if (segment === this.outerSegment && !this.pinReceiver.busy) this.transceiver.show(levels);
  }

  hear(outcome: Outcome): void {
    const slot = this.stopSending();
    if (outcome.kind === 'sent') return this.sent(slot, outcome.frame);
    if (outcome.kind === 'received') {
      this.succeeded('RECSUCC');
      return this.store(outcome.frame);
    }
    if (slot !== NO_SLOT) this.slots.failed(slot);
    if (outcome.kind !== 'error') return this.setRole('RECSTATE');
    this.status.set('STATE_BUSERROR', 1);
    this.faults.countError(outcome.error, outcome.sending, outcome.penalty);
    if (this.faults.busOff) this.watch.start(BUS_OFF_RECOVERY_RUNS, true);
  }

  ended(segment: Segment): void {
    if (segment !== this.segment || this.pinReceiver.busy) return;
    if (this.status.is('TRMSTATE') && this.faults.passive) {
      this.state.suspendedUntilTick = this.timing.clock.ticks + SUSPEND_BITS;
    }
    this.watch.exchangeEnded();
    this.becameIdle();
  }

  private get segment(): Segment {
    return this.state.mode === Mode.SelfTest ? this.innerSegment : this.outerSegment;
  }

  private get onBus(): boolean {
    return this.awake && !this.inReset && !this.watch.waiting;
  }

  private becameIdle(): void {
    this.setRole(undefined);
    this.listenToPin();
    this.offerChanged();
  }

  /** During an exchange the pin only shows the bus, which the module hears directly. */
  private listenToPin(): void {
    const { outerSegment } = this;
    this.pinReceiver.listen(this.onBus && this.segment === outerSegment && !outerSegment.busy);
  }

  private answer(kind: 'ack' | 'error', startTick: number, bits: number): void {
    if (this.state.mode === Mode.Monitoring || (kind === 'error' && this.faults.passive)) return;
    this.transceiver.pulse(this.timing.source, startTick, bits * this.timing.clocksPerBit);
  }

  private readStatus(stored: number): number {
    const { status, faults } = this;
    let value = status.with('STATE_LOOPBACK', this.control.is('LOOPBACK'), stored);
    value = status.with('STATE_BASICCAN', this.slots.basic, value);
    value = status.with('STATE_ERRPAS', faults.passive, value);
    return status.with('STATE_BUSOFF', faults.busOff, value);
  }

  private controlWritten({ previous, written }: RegisterWrite): void {
    const { control } = this;
    const reset = control.is('RESET0');
    const agreed = reset === control.is('RESET1');
    if (!agreed) control.warn('Set RESET0 and RESET1 to the same value at once', '23.1.1.1');
    if (!reset) this.access.checkInReset(control, previous, ['LOOPBACK', 'BASICCAN', 'TSPRE']);
    if (control.is('TSRESET', written)) this.timing.clearStamp();
    if (agreed && reset !== this.inReset) {
      this.status.set('STATE_RESET', reset);
      this.timing.clearStamp();
      this.slots.restart();
    } else if (!control.is('ECRESET', written)) return;
    this.faults.clear();
    this.restart();
  }

  /** Drops out of any frame at once and, unless reset or asleep, waits for the bus to be idle. */
  private restart(): void {
    const running = this.awake && !this.inReset;
    this.stopSending();
    this.setRole(undefined);
    this.start.cancel();
    this.watch.cancel();
    this.pinReceiver.stop();
    this.transceiver.release();
    this.outerSegment.withdraw(this);
    this.innerSegment.withdraw(this);
    this.timing.setRunning(running);
    this.state.suspendedUntilTick = 0;
    if (!running) return;
    this.state.mode = this.mode.get('CMOD');
    if (this.segment === this.outerSegment) this.transceiver.fit();
    this.watch.start(this.faults.busOff ? BUS_OFF_RECOVERY_RUNS : 1, this.segment.busy);
  }

  private cameOnBus(): void {
    if (this.faults.busOff) this.faults.clear();
    if (this.segment === this.outerSegment) this.bus.joinedAt(this.timing.clock.hz);
    this.listenToPin();
    // Others may have been waiting for this node too.
    this.start.after(0);
  }

  private setRole(role: 'TRMSTATE' | 'RECSTATE' | undefined): void {
    this.status.set('TRMSTATE', role === 'TRMSTATE');
    this.status.set('RECSTATE', role === 'RECSTATE');
  }

  /** Returns the slot that was sending, if any. */
  private stopSending(): number {
    const slot = this.state.sendingSlot;
    if (slot !== NO_SLOT) this.slots.setSending(slot, false);
    this.state.sendingSlot = NO_SLOT;
    return slot;
  }

  private succeeded(flag: 'TRMSUCC' | 'RECSUCC'): void {
    this.status.set('TRMSUCC', flag === 'TRMSUCC');
    this.status.set('RECSUCC', flag === 'RECSUCC');
    this.status.set('STATE_BUSERROR', 0);
    this.faults.countSuccess(flag === 'TRMSUCC');
  }

  private sent(slot: number, frame: CanFrame): void {
    const loopback = this.control.is('LOOPBACK');
    this.succeeded('TRMSUCC');
    this.slots.sent(slot, frame);
    if (!loopback) this.slots.memory.stamp(slot, this.timing.stamp);
    this.status.set('MBOX', slot);
    this.interrupts.slotDone(slot, 'sent');
    if (loopback) this.store(frame);
  }

  private store(frame: CanFrame): void {
    const slot = this.slots.receive(frame);
    if (slot === NO_SLOT) return;
    this.slots.memory.stamp(slot, this.timing.stamp);
    this.status.set('MBOX', slot);
    this.interrupts.slotDone(slot, 'received');
  }
}
