import type { Timers } from '../timers';
import { Channel, type Uart } from './channel';
import type { SerialNeeds } from './circuit';

export type { Uart };

/** Serial I/O (chapter 17). */
export interface Serial {
  /** UART0 to UART4. */
  readonly uarts: readonly Uart[];
}

export function createSerial(needs: SerialNeeds, timers: Timers): Serial {
  return { uarts: ([0, 1, 2, 3, 4] as const).map((index) => new Channel(needs, index, timers)) };
}
