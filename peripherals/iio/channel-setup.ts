import type { InterruptLine } from '../interrupts/contract';
import type { Pins } from '../pins/pins';
import type { BaseTimer } from './base-timer';

/** What the two functions of one channel share. */
export interface ChannelSetup {
  readonly index: number;
  readonly timer: BaseTimer;
  readonly pins: Pins;
  readonly line: InterruptLine;
  /** Of both G1TMj and G1POj. */
  readonly address: number;
  /** IFEj. */
  readonly enabled: () => boolean;
  /** FSCj. */
  readonly measures: () => boolean;
}
