import type { Alarm } from '../../core/time/alarm';
import { type CycleCounter, Hold } from '../../core/time/cycle-counter';
import type { InterruptController } from '../interrupts';
import type { BusArbiter } from '../memory/bus-arbiter';
import { DmaChannel, type DmaNeeds } from './channel';

/** The CPU has the bus for one access between any two transfers (13.3). */
const CPU_TURN_CYCLES = 1;

/** Chapter 13: four channels that take turns on the bus, between the CPU's instructions. */
export class Dmac {
  private readonly channels: readonly DmaChannel[];
  private readonly cycles: CycleCounter;
  private readonly turn: Alarm;
  /** The first BCLK tick at which another transfer may start. */
  private readonly state: { freeTick: number };

  constructor(needs: DmaNeeds, interrupts: InterruptController, arbiter: BusArbiter) {
    const block = needs.block('dmac', '13');
    this.cycles = needs.cycles;
    this.state = block.state({ freeTick: 0 });
    this.turn = block.alarm('turn', () => this.takeTurn());
    this.channels = ([0, 1, 2, 3] as const).map(
      (index) => new DmaChannel(block, needs, interrupts, index, () => this.askForBus()),
    );
    arbiter.changed.watch(() => this.askAgain());
    needs.cpu.wiring.onDmaRegisterWrite = () => {
      for (const channel of this.channels) channel.settingsChanged();
    };
  }

  /** `channels` has a bit for each. */
  request(channels: number): void {
    for (let i = 0; i < this.channels.length; i++) {
      if (channels & (1 << i)) this.channels[i].request();
    }
  }

  /** Requests are sampled at the next clock edge, so those of one cycle compete. */
  private askForBus(): void {
    if (this.turn.armed) return;
    const clock = this.cycles.clock;
    this.turn.atTick(clock, Math.max(clock.ticks + 1, this.state.freeTick));
  }

  private askAgain(): void {
    if (this.channels.some((channel) => channel.requested)) this.askForBus();
  }

  /** HOLD comes before the DMAC (Figure 8.12). */
  private takeTurn(): void {
    const { cycles, channels } = this;
    if (cycles.isHeld(Hold.BusHold)) return;
    const taken = channels.find((channel) => channel.requested)?.transfer() ?? 0;
    cycles.steal(taken);
    this.state.freeTick = cycles.clock.ticks + taken + CPU_TURN_CYCLES;
    // The transfer may itself have made a request, before it was known how long it would take.
    this.turn.cancel();
    this.askAgain();
  }
}
