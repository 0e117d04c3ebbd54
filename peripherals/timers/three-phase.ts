import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import { Emitter } from '../../core/signal/outlet';
import type { Sensor } from '../../core/signal/sensor';
import type { Block } from '../block';
import type { Ports } from '../ports';
import type { Needs } from '../services';
import type { TimerControl } from './control';
import { formatTicks } from './modes/mode';
import { MotorPhase, type PhaseConfig, type PhaseControls } from './motor-phase';
import { INVC0_FIELDS, INVC1_FIELDS, outputBufferFields } from './three-phase-fields';
import type { Supervisor, Timer } from './timer';
import { TMOD_A } from './timer-a';
import { TMOD_B } from './timer-b';

const PHASES: readonly PhaseConfig[] = [
  { name: 'U', timer: 4, address: 0x306, lsb: 0 },
  { name: 'V', timer: 1, address: 0x302, lsb: 2 },
  { name: 'W', timer: 2, address: 0x304, lsb: 4 },
];
const ALL_INACTIVE = 0x3f;
/** ICTB2 has four bits, so the forbidden 0 goes the whole way round. */
const ICTB2_WRAP = 16;

interface CarrierState {
  /** IDB0 or IDB1 was written since the last transfer. */
  transferPending: boolean;
  /** How far the ICTB2 counter has come, and how far it has to go. */
  counted: number;
  countTo: number;
  /** The value of TB2 when this carrier cycle began, for PWCON. */
  heldPeriod: number;
}

/** Three-phase motor control (chapter 16). It supervises timer B2, which makes the carrier. */
export class ThreePhase implements Supervisor {
  /** The ICTB2 counter has completed its count. */
  readonly carrierInterrupt = new Emitter<void>();
  private readonly state: CarrierState;
  private readonly carrier: Timer;
  private readonly phases: readonly MotorPhase[];
  private readonly nmi: Sensor;
  private readonly INVC0: Register<keyof typeof INVC0_FIELDS>;
  private readonly INVC1: Register<keyof typeof INVC1_FIELDS>;
  private readonly IDB: readonly Register[];
  private readonly DTT: Register;
  private readonly ICTB2: Register;
  private readonly TB2SC: Register<'PWCON'>;
  private readonly controls: PhaseControls;

  constructor(
    needs: Needs<'clocks' | 'pins'>,
    timers: TimerControl,
    private readonly ports: Ports,
  ) {
    const block = needs.block('three-phase', '16');
    this.carrier = timers.b[2];
    this.state = block.state<CarrierState>({
      transferPending: false,
      counted: 0,
      countTo: ICTB2_WRAP,
      heldPeriod: 0,
    });
    this.INVC0 = block.register({
      name: 'INVC0',
      about: 'Three-phase PWM control 0',
      address: 0x308,
      reset: 0,
      protect: 'PRC1',
      fields: INVC0_FIELDS,
      beforeWrite: (write) => this.beforeControlWrite(write),
      onWrite: ({ written }) => this.controlWritten(written),
      explain: () => this.explainCarrier(),
    });
    this.INVC1 = block.register({
      name: 'INVC1',
      about: 'Three-phase PWM control 1',
      address: 0x309,
      reset: 0,
      protect: 'PRC1',
      fields: INVC1_FIELDS,
      reserved: { mask: 0x80, value: 0 },
      read: (stored) => this.INVC1.with('INV13', this.reloadControl, stored),
      onWrite: ({ previous, value }) => {
        if (value !== previous) this.warnIfRunning(this.INVC1, 'INVC1');
        this.driveAll();
      },
    });
    this.IDB = [0, 1].map((index) => this.declareOutputBuffer(block, index));
    this.DTT = this.declareDeadTime(block);
    this.ICTB2 = this.declareInterruptCounter(block);
    this.TB2SC = block.register({
      name: 'TB2SC',
      about: 'Timer B2 special mode',
      address: 0x35e,
      reset: 0,
      fields: {
        PWCON: {
          bits: 0,
          about: 'When timer B2 takes a new value',
          values: ['at each underflow', 'at odd-numbered timer A outputs'],
        },
      },
    });

    const { INVC0, INVC1, DTT } = this;
    this.controls = {
      f1: needs.clocks.f1,
      deadTimeTicks: () => (INVC1.is('INV15') ? 0 : DTT.value << INVC1.get('INV12')),
      alternatesRegisters: () => INVC1.is('INV11'),
      deadTimeFollowsOutput: () => INVC1.is('INV16'),
      isActiveHigh: () => INVC1.is('INV14'),
      bothActive: () => {
        if (INVC0.is('INV02')) INVC0.set('INV05', 1);
        this.updateCutoff();
      },
    };
    this.phases = PHASES.map(
      (config) => new MotorPhase(block, needs.pins, config, timers.a[config.timer], this.controls),
    );
    this.nmi = needs.pins.input(block.scope, 'NMI', {
      floatingAs: 1,
      onEdge: () => this.updateCutoff(),
    });
    block.onReset(() => this.controlWritten(0));
    block.scope.afterRestore(() => this.supervise());
  }

  /** With PWCON, both halves of a carrier cycle are as long as the first. */
  reloadValue(): number {
    const holds = this.TB2SC.is('PWCON') && this.reloadControl;
    return holds ? this.state.heldPeriod : this.carrier.data.value;
  }

  /** Timer B2 underflowed, and has triggered the timers A. */
  expired(): boolean {
    const { state, INVC0 } = this;
    if (this.reloadControl) state.heldPeriod = this.carrier.data.value;
    this.transferTrigger();
    if (this.countsEdges && this.reloadControl === INVC0.is('INV00')) return false;
    if (++state.counted < state.countTo) return false;
    this.restartInterruptCounter(0);
    this.carrierInterrupt.emit();
    return true;
  }

  written(): void {
    if (!this.INVC1.is('INV10')) return;
    this.transferTrigger();
    for (const { timer } of this.phases) if (timer.modeRegister.is('MR2')) timer.trigger();
  }

  startFlagChanged(): void {
    if (!this.carrier.state.started) return;
    this.checkSettings();
    // Counting falling edges, the first interrupt comes one count early (Figure 16.5, note 3).
    this.restartInterruptCounter(this.countsEdges && this.INVC0.is('INV00') ? 1 : 0);
  }

  /** The reload control signal of timer A1. */
  private get reloadControl(): boolean {
    return this.phases[1].state.reloadControl;
  }

  private get countsEdges(): boolean {
    return this.INVC0.is('INV01') && this.INVC1.is('INV11');
  }

  private restartInterruptCounter(counted: number): void {
    this.state.counted = counted;
    this.state.countTo = this.ICTB2.value % ICTB2_WRAP || ICTB2_WRAP;
  }

  /** Triangular modulation transfers once after each write, sawtooth every time. */
  private transferTrigger(): void {
    if (this.state.transferPending || this.INVC0.is('INV06')) this.transfer();
  }

  private transfer(): void {
    this.state.transferPending = false;
    const [first, second] = this.IDB;
    const isSawtooth = this.INVC0.is('INV06');
    for (const phase of this.phases) phase.transfer(first.value, second.value, isSawtooth);
  }

  private driveAll(): void {
    for (const phase of this.phases) phase.drive();
  }

  private supervise(): void {
    const isOn = this.INVC0.is('INV02');
    this.carrier.supervisor = isOn ? this : undefined;
    for (const phase of this.phases) phase.timer.supervisor = isOn ? phase : undefined;
  }

  private updateCutoff(): void {
    const INVC0 = this.INVC0;
    if (this.nmi.level === 0 || (INVC0.is('INV04') && INVC0.is('INV05'))) INVC0.set('INV03', 0);
    this.nmi.setEnabled(INVC0.is('INV03'));
    this.ports.cutOffMotorPins(INVC0.is('INV02') && !INVC0.is('INV03'));
  }

  private beforeControlWrite({ previous, value }: RegisterWrite): number {
    const INVC0 = this.INVC0;
    for (const bit of ['INV00', 'INV01', 'INV02', 'INV06'] as const) {
      if (INVC0.is(bit, previous ^ value)) this.warnIfRunning(INVC0, bit);
    }
    this.carrier.catchUp();
    if (!INVC0.is('INV05', previous & ~value) || !INVC0.is('INV04', value)) return value;
    INVC0.warn('INV05 clears only when INV04 is written as 0 with it');
    return INVC0.with('INV05', 1, value);
  }

  private controlWritten(written: number): void {
    this.supervise();
    this.carrier.heed();
    if (this.INVC0.is('INV07', written) && this.INVC0.is('INV02')) this.transfer();
    this.driveAll();
    this.updateCutoff();
  }

  private warnIfRunning(register: Register, what: string): void {
    if (this.carrier.state.started || this.phases.some(({ timer }) => timer.state.started)) {
      register.warn(`Change ${what} only while timers A1, A2, A4 and B2 are stopped`);
    }
  }

  private checkSettings(): void {
    const { INVC0, INVC1, TB2SC, DTT, ICTB2 } = this;
    if (INVC0.is('INV06') && INVC1.is('INV11'))
      INVC1.warn('INV11 must be 0 for sawtooth modulation');
    if (TB2SC.is('PWCON') && !INVC1.is('INV11'))
      TB2SC.warn('PWCON must be 0 in three-phase mode 0');
    if (!INVC1.is('INV15') && DTT.value === 0) DTT.warn('The dead time must be 1 to 255');
    if (INVC0.is('INV01') && ICTB2.value === 0) ICTB2.warn('Set ICTB2 before INV01');
    const carrierMode = this.carrier.modeRegister;
    if (carrierMode.get('TMOD') !== TMOD_B.Timer) {
      carrierMode.warn('Three-phase control needs timer mode', '16');
    }
    for (const { timer } of this.phases) {
      const mode = timer.modeRegister;
      if (timer.state.started && (mode.get('TMOD') !== TMOD_A.OneShot || !mode.is('MR2'))) {
        mode.warn('Three-phase control needs one-shot mode, with MR2 = 1', '16');
      }
    }
  }

  private explainCarrier(): string {
    if (!this.INVC0.is('INV02')) return 'three-phase control is off';
    const [shape, slopes] = this.INVC0.is('INV06') ? ['sawtooth', 1] : ['triangular', 2];
    const period = formatTicks((this.carrier.data.value + 1) * slopes, this.carrier.sourceHz);
    return `${shape} carrier, period ${period}${this.INVC0.is('INV03') ? '' : ', output cut off'}`;
  }

  private declareOutputBuffer(block: Block, index: number): Register {
    const stage = index === 0 ? 'present' : 'next';
    return block.register({
      name: `IDB${index}`,
      about: `Three-phase output buffer ${index}; reads the shift register`,
      address: 0x30a + index,
      reset: ALL_INACTIVE,
      fields: outputBufferFields(index),
      read: () =>
        this.phases.reduce((all, { state, config }) => all | (state[stage] << config.lsb), 0),
      onWrite: () => (this.state.transferPending = true),
    });
  }

  private declareDeadTime(block: Block): Register {
    return block.register({
      name: 'DTT',
      about: 'Dead time timer',
      address: 0x30c,
      reset: 0,
      access: 'WO',
      explain: () => `dead time ${formatTicks(this.controls.deadTimeTicks(), this.controls.f1.hz)}`,
    });
  }

  private declareInterruptCounter(block: Block): Register {
    return block.register({
      name: 'ICTB2',
      about: 'Timer B2 interrupt frequency counter',
      address: 0x30d,
      reset: 0,
      access: 'WO',
      onWrite: ({ value }) => {
        if (value === 0 || value >= ICTB2_WRAP) this.ICTB2.warn('The count must be 1 to 15');
        if (this.carrier.state.started && this.INVC0.is('INV01')) {
          this.ICTB2.warn('With INV01 = 1, write it only while timer B2 is stopped');
        }
        if (!this.carrier.state.started || !this.INVC0.is('INV02')) this.restartInterruptCounter(0);
      },
    });
  }
}
