import type { Driver } from '../../core/signal/driver';
import type { Bit } from '../../core/signal/level';
import type { Waveform } from '../../core/signal/waveform';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import { inverted, WaveformChannel } from './waveform-channel';

const IDLE: Waveform = { startTick: 0, offsets: [0], drives: [1] };

/** ISTxDi or ISCLKi. Unit 0 has pins of its own; unit 1 borrows those of channels 0 and 1. */
export class SerialOutput {
  private readonly state: { waveform: Waveform };

  constructor(
    block: Block,
    name: string,
    private readonly clock: Clock,
    private readonly target: Driver | WaveformChannel,
    private readonly inverts: () => boolean,
  ) {
    this.state = block.state({ waveform: IDLE }, name);
    if (target instanceof WaveformChannel) target.lent.watch(() => this.show());
  }

  set(level: Bit): void {
    this.play([level], 1);
  }

  /** From now on, each level for that many ticks. The last one stays. */
  play(drives: readonly Bit[], ticksEach: number): void {
    const offsets = drives.map((_, index) => index * ticksEach);
    this.state.waveform = { startTick: this.clock.ticks, offsets, drives };
    this.show();
  }

  /** Also after a change of polarity. */
  show(): void {
    const { target, clock } = this;
    const { waveform } = this.state;
    const borrowed = target instanceof WaveformChannel;
    if (borrowed && !target.carriesSerial) return;
    const flips = this.inverts() !== (borrowed && target.inverts);
    (borrowed ? target.driver : target).play(clock, flips ? inverted(waveform) : waveform);
  }
}
