import type { Outlet } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { Needs } from '../services';
import { addAddressMatch } from './address-match';
import type {
  GroupedSource,
  InterruptLine,
  Interrupts,
  VectoredSource,
  WatchdogVectorSource,
} from './contract';
import { IntPin } from './int-pin';
import { addKeyInput } from './key-input';
import { addNmiPin } from './nmi-pin';
import { type DmaWiring, type NonMaskableSource, PriorityCircuit } from './priority-circuit';
import { RequestGroup } from './request-group';
import type { InterruptActivity, InterruptStatus } from './request-record';
import { INT_PIN_COUNT, SourceSelect } from './source-select';
import { GROUPS } from './sources';
import type { Vector } from './vector';

export type { InterruptActivity, InterruptStatus };
export type { TransferStep } from './priority-circuit';

type InterruptNeeds = Needs<'bus' | 'cpu' | 'cycles' | 'pins' | 'registers'>;

/** Chapter 11: every request on its way from a block or a pin to the CPU and the DMA controllers. */
export class InterruptController implements Interrupts {
  /** Sources have the names that `describe` gives. A request is reported as it becomes pending. */
  readonly activity: Outlet<InterruptActivity>;
  private readonly circuit: PriorityCircuit;
  private readonly vectors = new Map<string, Vector>();
  private readonly lines = new Map<string, InterruptLine>();
  /** The source that each DMA channel listens to. */
  private readonly routes: { sources: (string | null)[] };

  constructor(needs: InterruptNeeds) {
    const block = needs.block('interrupts', '11');
    this.circuit = needs.cpu.wiring.interrupts = new PriorityCircuit(block, needs.cycles);
    this.activity = this.circuit.activity;
    for (const vector of this.circuit.vectors) {
      for (const name of vector.name.split('/')) this.vectors.set(name, vector);
    }
    for (const config of GROUPS) {
      const { lines } = new RequestGroup(block, config, this.vector(config.vector));
      for (const [source, line] of lines) this.lines.set(source, line);
    }

    const select = new SourceSelect(block);
    this.lines.set('BCN0', select.sharedLine(this.vector('BCN0'), 'IFSR6', 1));
    this.lines.set('BCN3', select.sharedLine(this.vector('BCN3'), 'IFSR6', 0));
    this.lines.set('BCN1', select.sharedLine(this.vector('BCN1'), 'IFSR7', 1));
    this.lines.set('BCN4', select.sharedLine(this.vector('BCN4'), 'IFSR7', 0));
    this.addPins(block, needs, select);
    addAddressMatch(block, needs.cpu);
    // The manual keeps this one for development tools and gives it no name. The CPU reads it.
    block.register({
      name: 'EMUVCT',
      about: 'Vector of the single-step interrupt and of BRK2',
      address: 0x20,
      size: 3,
      reset: 0,
    });

    this.routes = block.state<typeof this.routes>({ sources: [null, null, null, null] }, 'dma');
    block.onReset(() => this.rebuildRoutes());
    block.scope.afterRestore(() => this.rebuildRoutes());
  }

  get wakePending(): boolean {
    return this.circuit.wakePending;
  }

  /** Whether level 7 is the high-speed interrupt, whose registers DMA2 and DMA3 share. */
  get usesHighSpeed(): boolean {
    return this.circuit.usesHighSpeed;
  }

  line(source: VectoredSource | GroupedSource): InterruptLine {
    return this.lines.get(source) ?? this.vector(source);
  }

  requestWatchdogVector(source: WatchdogVectorSource): void {
    this.circuit.requestNonMaskable(source);
  }

  onWake(listener: () => void): void {
    this.circuit.wake.watch(listener);
  }

  /** Called as NMI or a source of the watchdog vector is requested, even while the CPU is held. */
  onNonMaskable(listener: (source: NonMaskableSource) => void): void {
    this.circuit.nonMaskable.watch(listener);
  }

  /** Every source, in order of priority among equals. */
  describe(): InterruptStatus[] {
    return this.circuit.describe();
  }

  connectDma(wiring: DmaWiring): void {
    this.circuit.dma = wiring;
  }

  /** Sends the requests of a vector, named as its control register without `IC`, to a channel. */
  routeToDma(channel: number, source: string | null): void {
    const before = this.routes.sources[channel];
    if (source === before) return;
    this.routes.sources[channel] = source;
    if (before !== null) this.vector(before).dmaChannels &= ~(1 << channel);
    if (source !== null) this.vector(source).addDmaChannel(channel);
  }

  private vector(name: string): Vector {
    const vector = this.vectors.get(name);
    if (!vector) throw new Error(`No interrupt source is named ${name}`);
    return vector;
  }

  private addPins(block: Block, needs: InterruptNeeds, select: SourceSelect): void {
    for (let i = 0; i < INT_PIN_COUNT; i++) {
      new IntPin(block, needs.pins, i, this.vector(`INT${i}`), select);
    }
    addKeyInput(block, needs, this.vector('KUP'));
    addNmiPin(block, needs, () => this.circuit.requestNonMaskable('NMI'));
  }

  private rebuildRoutes(): void {
    for (const vector of this.circuit.vectors) vector.dmaChannels = 0;
    this.routes.sources.forEach((source, channel) => {
      if (source !== null) this.vector(source).dmaChannels |= 1 << channel;
    });
  }
}

export function createInterrupts(needs: InterruptNeeds): InterruptController {
  return new InterruptController(needs);
}
