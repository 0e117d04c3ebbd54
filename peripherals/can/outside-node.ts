import type { Scope } from '../../core/state/scope';
import type { Outcome } from './exchange';
import type { CanFrame } from './frame';
import type { CanNode, Segment, Stance } from './segment';

export interface SeenFrame {
  readonly frame: CanFrame;
  /** A chip's name, or the name given to `CanBus.send`. */
  readonly sender: string;
}

/**
 * The user's node on the bus. It sends its frames in order and retries each until it gets through,
 * at the bit rate of the first chip that is on the bus. It keeps no error counts.
 */
export class OutsideNode implements CanNode {
  /** Entries never change, so that saving a long queue is cheap. */
  queue: SeenFrame[] = [];
  readonly state: { acknowledges: boolean; lastBitRate: number };

  constructor(scope: Scope, acknowledges: boolean) {
    this.state = scope.state('outside', { acknowledges, lastBitRate: 0 });
    scope.customState<SeenFrame[]>('queue', {
      save: () => this.queue.slice(),
      restore: (saved) => (this.queue = saved.slice()),
    });
  }

  get name(): string {
    return this.queue[0]?.sender ?? '';
  }

  stance(segment: Segment): Stance | undefined {
    const { acknowledges, lastBitRate } = this.state;
    const chips = segment.nodes
      .map((node) => (node === this ? undefined : node.stance(segment)))
      .filter((stance) => stance !== undefined);
    // With every chip asleep it still sends, which is what wakes them.
    const bitRate = chips[0]?.bitRate ?? lastBitRate;
    if (bitRate === 0) return undefined;
    return {
      bitRate,
      frame: this.queue[0]?.frame ?? null,
      errorActive: true,
      monitoring: !acknowledges,
      // It stands for a whole network, so a chip that only monitors still has frames to see.
      acknowledgesItself: acknowledges && chips.some(({ monitoring }) => monitoring),
    };
  }

  hear(outcome: Outcome): void {
    if (outcome.kind === 'sent') this.queue.shift();
  }
}
