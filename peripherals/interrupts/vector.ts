import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterWrite } from '../../core/bus/register-spec';
import { Emitter, type Outlet } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { InterruptLine } from './contract';
import { type InterruptActivity, type InterruptStatus, RequestRecord } from './request-record';
import type { VECTOR_TABLE } from './sources';

// Masks, not look-ups by field name: this path runs a million times a second.
const ILVL = 0x07;
const IR = 0x08;

const CONTROL_FIELDS: Record<string, FieldSpec> = {
  ILVL: { bits: [2, 0], about: 'Priority level; 0 disables the interrupt' },
  IR: { bits: 3, about: 'Request', access: 'W0', values: { 0: 'none', 1: 'requested' } },
};

const INT_CONTROL_FIELDS: Record<string, FieldSpec> = {
  ...CONTROL_FIELDS,
  POL: {
    bits: 4,
    about: 'Polarity',
    values: { 0: 'falling edge or low', 1: 'rising edge or high' },
  },
  LVS: { bits: 5, about: 'Sense', values: { 0: 'edge', 1: 'level' } },
};

/** The priority circuit, as its vectors see it. */
export interface Arbiter {
  readonly activity: Outlet<InterruptActivity>;
  /** The vector has a request at a level above 0. */
  enter(vector: Vector): void;
  leave(vector: Vector): void;
  /** `channels` has a bit for each DMA channel that listens to the source of a request. */
  requestDma(channels: number): void;
}

/** One relocatable vector and its interrupt control register (11.6.2). */
export class Vector implements InterruptLine {
  readonly number: number;
  readonly name: string;
  readonly control: Register;
  /** Firmware wrote the control register. */
  readonly written = new Emitter<void>();
  /** A bit for each DMA channel that listens. */
  dmaChannels = 0;
  private readonly about: string;
  private readonly record: RequestRecord;
  private readonly becameWanted = new Emitter<void>();

  constructor(
    block: Block,
    private readonly arbiter: Arbiter,
    [number, address, names, about]: (typeof VECTOR_TABLE)[number],
  ) {
    const [name, ...aliases] = names.split('/').map((source) => `${source}IC`);
    this.number = number;
    this.name = names;
    this.about = about;
    this.record = new RequestRecord(block, names, arbiter.activity, () => this.pending);
    this.control = block.register({
      name,
      aliases,
      about: `${about} interrupt control`,
      section: '11.6.2',
      address,
      reset: 0,
      fields: name.startsWith('INT') ? INT_CONTROL_FIELDS : CONTROL_FIELDS,
      onWrite: (write) => this.controlWritten(write),
      explain: () => `vector ${number}, ${this.level === 0 ? 'disabled' : `level ${this.level}`}`,
    });
  }

  get level(): number {
    return this.control.value & ILVL;
  }

  get pending(): boolean {
    return (this.control.value & IR) !== 0;
  }

  get competing(): boolean {
    return competes(this.control.value);
  }

  get wanted(): boolean {
    return !this.pending || this.dmaChannels !== 0;
  }

  onWanted(listener: () => void): void {
    this.becameWanted.watch(listener);
  }

  request(): void {
    if (this.dmaChannels !== 0) this.arbiter.requestDma(this.dmaChannels);
    if (this.pending) return;
    this.control.value |= IR;
    this.record.report('request');
    if (this.level === 0) return;
    this.record.startWaiting();
    this.arbiter.enter(this);
  }

  accept(): void {
    this.control.value &= ~IR;
    this.record.accept();
    this.arbiter.leave(this);
    if (this.dmaChannels === 0) this.becameWanted.emit();
  }

  addDmaChannel(channel: number): void {
    const wasWanted = this.wanted;
    this.dmaChannels |= 1 << channel;
    if (!wasWanted) this.becameWanted.emit();
  }

  describe(): InterruptStatus {
    const { name, about, number: vector, level, pending } = this;
    const { taken, worstLatencyNs } = this.record;
    return { name, about, vector, level, pending, taken, worstLatencyNs };
  }

  private controlWritten({ previous, value, written }: RegisterWrite): void {
    if (written & ~previous & IR) this.control.warn('Writing 1 to IR makes no request');
    if (competes(previous)) this.arbiter.leave(this);
    else if (competes(value)) this.record.startWaiting();
    if (competes(value)) this.arbiter.enter(this);
    if (previous & ~value & IR) {
      this.record.report('clear');
      if (this.dmaChannels === 0) this.becameWanted.emit();
    }
    this.written.emit();
  }
}

function competes(control: number): boolean {
  return (control & IR) !== 0 && (control & ILVL) !== 0;
}
