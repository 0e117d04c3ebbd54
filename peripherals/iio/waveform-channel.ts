import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterWrite } from '../../core/bus/register-spec';
import { formatDuration } from '../../core/format';
import type { Driver } from '../../core/signal/driver';
import { type Bit, bitOf, type Drive } from '../../core/signal/level';
import { Emitter } from '../../core/signal/outlet';
import { driveAt, type Waveform } from '../../core/signal/waveform';
import { NS_PER_SECOND } from '../../core/time/units';
import type { ChannelSetup } from './channel-setup';
import { type Course, lengthOf, offsetsOf } from './course';

const G1POCR0_ADDRESS = 0x110;
const BTRE_MASK = 0x40;

const Mode = { SinglePhase: 0, SetReset: 1, PhaseDelayed: 2, UartReceive: 6, Serial: 7 } as const;

type Action = readonly [offset: number, action: Bit | 'toggle'];

function controlFields(index: number): Record<string, FieldSpec> {
  const values: Record<number, string> = {
    [Mode.SinglePhase]: 'single-phase',
    [Mode.SetReset]: 'set/reset',
    [Mode.PhaseDelayed]: 'phase-delayed',
  };
  if (index <= 1) values[Mode.Serial] = 'communication output';
  if (index === 2) values[Mode.UartReceive] = 'UART reception';
  return {
    MOD: { bits: [2, 0], about: 'Operating mode', values, onlyListed: true },
    IVL: { bits: 4, about: 'Initial output level' },
    RLD: { bits: 5, about: 'G1PO takes effect', values: { 0: 'at once', 1: 'at timer reset' } },
    ...(index === 0 && { BTRE: { bits: 6, about: 'Reset the base timer when bit 9 overflows' } }),
    INV: { bits: 7, about: 'Invert the output' },
  };
}

export function inverted(waveform: Waveform): Waveform {
  return { ...waveform, drives: waveform.drives.map((drive) => bitOf(drive === 0)) };
}

/** Later actions win over earlier ones at the same offset. */
function waveformOf(course: Course, initial: Drive, actions: Action[]): Waveform {
  actions.sort(([a], [b]) => a - b);
  const length = lengthOf(course);
  // A toggled output needs two periods to come back to where it was.
  const sweeps = course.then === 'repeat' ? 2 : 1;
  const levels = new Map<number, Drive>([[0, initial]]);
  let level = initial;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (const [offset, action] of actions) {
      level = action === 'toggle' ? bitOf(level === 0) : action;
      levels.set(sweep * length + offset, level);
    }
  }
  return {
    startTick: course.startTick,
    offsets: [...levels.keys()],
    drives: [...levels.values()],
    ...(sweeps > 1 && { periodTicks: sweeps * length }),
  };
}

/** The waveform generating function of one channel (22.3). */
export class WaveformChannel {
  readonly driver: Driver;
  /** For communication unit 1: the pin is its to drive, and its settings may have changed. */
  readonly lent = new Emitter<void>();
  private readonly control: Register;
  private readonly value: Register;
  /** `waveform` is the output before INV; none while the channel shows its initial level. */
  private readonly state: { compare: number; waveform: Waveform | null };

  /** `partner` gives the other channel of its set/reset pair. */
  constructor(
    private readonly setup: ChannelSetup,
    private readonly partner: () => WaveformChannel,
  ) {
    const { index, timer, pins, line, address } = setup;
    this.driver = pins.output(`OUTC1${index}`);
    this.state = timer.block.state<typeof this.state>(
      { compare: 0, waveform: null },
      `waveform${index}`,
    );
    this.control = timer.register<string>({
      name: `G1POCR${index}`,
      about: `Waveform generating control register 1${index}`,
      section: '22.3',
      address: G1POCR0_ADDRESS + index,
      reset: 0,
      fields: controlFields(index),
      reserved: index === 0 ? undefined : { mask: BTRE_MASK, value: 0 },
      onWrite: (write) => this.controlWritten(write),
    });
    this.value = timer.register({
      name: `G1PO${index}`,
      about: `Waveform generating register 1${index}`,
      section: '22.3',
      address,
      size: 2,
      reset: 0,
      onWrite: () => this.reloadUnlessDeferred(),
      explain: () => this.explain(),
    });
    timer.wasReset.watch(() => (this.state.compare = this.value.value));
    timer.changed.watch(() => this.plan());
    timer.requestAt(line, (course) => (this.generating ? this.matches(course) : []));
  }

  /** G1POj, as loaded. */
  get compare(): number {
    return this.state.compare;
  }

  get resetsAtBit9(): boolean {
    return (this.control.value & BTRE_MASK) !== 0;
  }

  get inverts(): boolean {
    return this.control.is('INV');
  }

  get carriesSerial(): boolean {
    return this.mode === Mode.Serial;
  }

  matches(course: Course): number[] {
    return offsetsOf(course, this.compare);
  }

  private get mode(): number {
    return this.control.get('MOD');
  }

  private get generating(): boolean {
    return this.setup.enabled() && !this.setup.measures();
  }

  private get isOdd(): boolean {
    return this.setup.index % 2 === 1;
  }

  private controlWritten({ previous, value }: RegisterWrite): void {
    const { control } = this;
    if ((previous ^ value) & (control.mask('IVL') | control.mask('MOD')))
      this.state.waveform = null;
    this.reloadUnlessDeferred();
  }

  private reloadUnlessDeferred(): void {
    if (!this.control.is('RLD')) this.state.compare = this.value.value;
  }

  /** None for a channel that has no output of its own. */
  private actions(course: Course): Action[] | undefined {
    if (!this.generating || (this.isOdd && this.partner().mode === Mode.SetReset)) return undefined;
    const at = (offsets: number[], action: Action[1]): Action[] =>
      offsets.map((offset) => [offset, action]);
    const matches = this.matches(course);
    if (this.mode === Mode.PhaseDelayed) return at(matches, 'toggle');
    const clears = offsetsOf(course, 0);
    if (this.mode === Mode.SetReset && !this.isOdd) clears.push(...this.partner().matches(course));
    else if (this.mode !== Mode.SinglePhase) return undefined;
    return [...at(clears, 0), ...at(matches, 1)];
  }

  private plan(): void {
    const { state, driver } = this;
    const { clock, course } = this.setup.timer;
    const initial = bitOf(this.control.is('IVL'));
    const actions = this.actions(course);
    const level = state.waveform ? driveAt(state.waveform, clock.ticks) : initial;
    state.waveform = actions ? waveformOf(course, level, actions) : null;
    if (state.waveform)
      driver.play(clock, this.inverts ? inverted(state.waveform) : state.waveform);
    else if (this.carriesSerial && this.lent.observed) this.lent.emit();
    else driver.set(this.inverts ? bitOf(!initial) : initial);
  }

  private explain(): string {
    const { clock, periodTicks } = this.setup.timer;
    if (!this.generating || clock.hz === 0) return 'not generating';
    if (this.compare >= periodTicks) return 'never matches';
    const duration = (ticks: number): string => formatDuration((ticks * NS_PER_SECOND) / clock.hz);
    return `matches ${duration(this.compare)} into each ${duration(periodTicks)}`;
  }
}
