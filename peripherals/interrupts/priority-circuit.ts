import type { Register } from '../../core/bus/register';
import { type Acceptance, type InterruptSource, UNMASKABLE } from '../../core/cpu/contract';
import { Vector as FixedVector } from '../../core/cpu/interrupt-entry';
import { Emitter, Outlet } from '../../core/signal/outlet';
import { type CycleCounter, Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { WatchdogVectorSource } from './contract';
import { type InterruptActivity, type InterruptStatus, RequestRecord } from './request-record';
import { VECTOR_TABLE } from './sources';
import { type Arbiter, Vector } from './vector';

export type NonMaskableSource = 'NMI' | WatchdogVectorSource;

const TOP_LEVEL = 7;
const { Nmi: NMI_VECTOR, Watchdog: WATCHDOG_VECTOR } = FixedVector;
const HIGH_SPEED: Acceptance = { entry: 'high-speed' };

/** In order of priority (Figure 11.8). */
const NON_MASKABLE: readonly { name: NonMaskableSource; about: string; vectorAddress: number }[] = [
  { name: 'NMI', about: 'NMI pin', vectorAddress: NMI_VECTOR },
  { name: 'watchdog', about: 'Watchdog timer', vectorAddress: WATCHDOG_VECTOR },
  { name: 'oscillation-stop', about: 'Oscillation stop detection', vectorAddress: WATCHDOG_VECTOR },
  { name: 'low-voltage', about: 'Low voltage detection', vectorAddress: WATCHDOG_VECTOR },
];

export interface TransferStep {
  readonly cycles: number;
  /** The end-of-transfer interrupt's routine, if that is to follow. */
  readonly handler?: number;
  /** A burst has more to move. */
  readonly unfinished?: boolean;
}

/** What the two DMA controllers connect to the priority circuit. */
export interface DmaWiring {
  /** `channels` has a bit for each DMAC channel whose source made a request. */
  request(channels: number): void;
  /** Runs one step of DMAC II for a vector. `inBurst` says that the step before left it unfinished. */
  transfer(vector: number, inBurst: boolean): TransferStep;
}

/** Picks the request that the CPU takes next, and decides when wait and stop mode end (11.6.9). */
export class PriorityCircuit implements InterruptSource, Arbiter {
  pendingLevel = 0;
  readonly activity: Outlet<InterruptActivity>;
  readonly wake = new Emitter<void>();
  readonly nonMaskable = new Emitter<NonMaskableSource>();
  readonly vectors: readonly Vector[];
  dma: DmaWiring = { request: () => undefined, transfer: () => ({ cycles: 1 }) };

  private readonly rlvl: Register<'RLVL' | 'FSIT' | 'DMAII'>;
  private readonly state: {
    /** A bit for each row of `NON_MASKABLE`. */
    nonMaskable: number;
    /** The vector whose DMAC II burst is under way, which shuts out all interrupts (14.4.2). */
    burst: number | null;
  };
  private readonly records: readonly RequestRecord[];
  /** The best is last. */
  private competing: Vector[] = [];
  private wakeAboveLevel = 0;

  constructor(
    block: Block,
    private readonly cycles: CycleCounter,
  ) {
    this.activity = new Outlet(block.scope);
    this.state = block.state<typeof this.state>({ nonMaskable: 0, burst: null });
    this.vectors = VECTOR_TABLE.map((row) => new Vector(block, this, row));
    this.records = NON_MASKABLE.map(
      ({ name }, row) => new RequestRecord(block, name, this.activity, () => this.isRaised(row)),
    );
    this.rlvl = block.register({
      name: 'RLVL',
      about: 'Exit priority',
      section: '11.6.2',
      address: 0x9f,
      reset: 0,
      fields: {
        RLVL: { bits: [2, 0], about: 'Requests above this level end wait and stop mode' },
        FSIT: { bits: 3, about: 'Level 7 is', values: { 0: 'normal', 1: 'high-speed' } },
        DMAII: { bits: 5, about: 'Level 7 starts', values: { 0: 'an interrupt', 1: 'DMAC II' } },
      },
      onWrite: ({ previous }) => this.rlvlWritten(previous),
    });
    block.onReset(() => this.rebuild());
    block.scope.afterRestore(() => this.rebuild());
  }

  get wakePending(): boolean {
    return this.state.nonMaskable !== 0 || this.bestLevel > this.wakeAboveLevel;
  }

  get usesHighSpeed(): boolean {
    return this.rlvl.is('FSIT');
  }

  acknowledge(): Acceptance {
    if (this.state.burst !== null) return this.transfer(this.state.burst);
    if (this.state.nonMaskable !== 0) return this.acknowledgeNonMaskable();
    const vector = this.competing[this.competing.length - 1];
    const level = vector.level;
    vector.accept();
    if (level === TOP_LEVEL) {
      if (this.rlvl.is('DMAII')) return this.transfer(vector.number);
      if (this.usesHighSpeed) return this.acknowledgeHighSpeed(vector);
    }
    return { entry: 'relocatable', vector: vector.number, level, name: vector.name };
  }

  requestNonMaskable(source: NonMaskableSource): void {
    const row = NON_MASKABLE.findIndex(({ name }) => name === source);
    if (!this.isRaised(row)) {
      this.state.nonMaskable |= 1 << row;
      this.records[row].startWaiting();
      this.records[row].report('request');
    }
    this.nonMaskable.emit(source);
    this.announce();
  }

  enter(vector: Vector): void {
    const competing = this.competing;
    let index = competing.length;
    for (; index > 0 && beats(competing[index - 1], vector); index--) {
      competing[index] = competing[index - 1];
    }
    competing[index] = vector;
    this.announce();
  }

  leave(vector: Vector): void {
    const competing = this.competing;
    if (competing[competing.length - 1] === vector) competing.pop();
    else competing.splice(competing.indexOf(vector), 1);
    this.findLevel();
  }

  requestDma(channels: number): void {
    this.dma.request(channels);
  }

  describe(): InterruptStatus[] {
    const fixed = NON_MASKABLE.map(({ name, about }, row) => {
      const { taken, worstLatencyNs } = this.records[row];
      const pending = this.isRaised(row);
      return { name, about, vector: null, level: null, pending, taken, worstLatencyNs };
    });
    return [...fixed, ...this.vectors.map((vector) => vector.describe())];
  }

  private get bestLevel(): number {
    const competing = this.competing;
    return competing.length === 0 ? 0 : competing[competing.length - 1].level;
  }

  private isRaised(row: number): boolean {
    return (this.state.nonMaskable & (1 << row)) !== 0;
  }

  /** Sources that share the watchdog vector are taken as one. */
  private acknowledgeNonMaskable(): Acceptance {
    const vectorAddress = this.isRaised(0) ? NMI_VECTOR : WATCHDOG_VECTOR;
    NON_MASKABLE.forEach((source, row) => {
      if (source.vectorAddress !== vectorAddress || !this.isRaised(row)) return;
      this.state.nonMaskable &= ~(1 << row);
      this.records[row].accept();
    });
    this.findLevel();
    return { entry: 'fixed', vectorAddress };
  }

  private transfer(vector: number): Acceptance {
    const { cycles, handler, unfinished } = this.dma.transfer(vector, this.state.burst !== null);
    this.state.burst = unfinished ? vector : null;
    this.findLevel();
    return { entry: 'transfer', cycles, handler };
  }

  private acknowledgeHighSpeed(taken: Vector): Acceptance {
    for (const vector of this.vectors) {
      if (vector === taken || vector.level !== TOP_LEVEL) continue;
      this.rlvl.warn('With FSIT set, only one interrupt may have level 7');
    }
    return HIGH_SPEED;
  }

  private rlvlWritten(previous: number): void {
    const rlvl = this.rlvl;
    if (rlvl.is('FSIT') && rlvl.is('DMAII')) rlvl.warn('FSIT and DMAII must not both be 1');
    if (rlvl.is('DMAII', previous) && !rlvl.is('DMAII')) {
      rlvl.warn('DMAII must not go back to 0 once it is 1');
    }
    this.wakeAboveLevel = rlvl.get('RLVL');
    this.announce();
  }

  private announce(): void {
    this.findLevel();
    const cycles = this.cycles;
    if (cycles.executing) cycles.endSlice();
    if (cycles.isHeld(Hold.Wait | Hold.Stop) && this.wakePending) {
      this.wake.emit();
    }
  }

  /** DMAC II starts whatever the I flag and IPL are (14.2). */
  private findLevel(): void {
    const level = this.bestLevel;
    const { nonMaskable, burst } = this.state;
    const unmaskable =
      nonMaskable !== 0 || burst !== null || (level === TOP_LEVEL && this.rlvl.is('DMAII'));
    this.pendingLevel = unmaskable ? UNMASKABLE : level;
  }

  private rebuild(): void {
    this.competing = this.vectors
      .filter((vector) => vector.competing)
      .sort((a, b) => (beats(a, b) ? 1 : -1));
    this.wakeAboveLevel = this.rlvl.get('RLVL');
    this.findLevel();
  }
}

function beats(a: Vector, b: Vector): boolean {
  return a.level > b.level || (a.level === b.level && a.number < b.number);
}
