import type { Door } from '../../core/machine/input-log';
import type { Machine } from '../../core/machine/machine';
import { Emitter, Outlet } from '../../core/signal/outlet';
import type { PlainShape } from '../../core/state/plain';
import type { Scope } from '../../core/state/scope';
import { UserError } from '../../core/user-error';
import { Block } from '../block';
import { CAN_ERROR_KINDS, type CanErrorKind } from './exchange';
import { type CanFrame, checkFrame, plainFrame } from './frame';
import { OutsideNode, type SeenFrame } from './outside-node';
import { type CanNode, Segment } from './segment';

export const MOST_WAITING_FRAMES = 10_000;

interface CanBusOptions {
  /** Tells several buses of one machine apart. */
  readonly name?: string;
  /** Whether the outside node acknowledges at first. */
  readonly acknowledge?: boolean;
}

interface Injection {
  count: number;
  kind: CanErrorKind;
}

/** A CAN bus: any number of chips, and one outside node for the user's tools. */
export class CanBus {
  /** Every frame that gets through, at the end of its last bit. */
  readonly frames: Outlet<SeenFrame>;
  /** For chips: a frame that was sent ahead of time found the outside node's queue full. */
  readonly overflowed = new Emitter<void>();
  private readonly scope: Scope;
  private readonly segment: Segment;
  private readonly outside: OutsideNode;
  private readonly injection: Injection;
  private readonly sendDoor: Door<SeenFrame>;
  private readonly injectDoor: Door<Injection>;
  private readonly acknowledgeDoor: Door<boolean>;

  /** Give it a machine, and then give both to each chip. A chip's own bus belongs to a block. */
  constructor(owner: Machine | Block, options: CanBusOptions = {}) {
    const { name = 'can-bus', acknowledge = false } = options;
    const scope = (this.scope = owner instanceof Block ? owner.scope : owner.scope.child(name));
    const door = <T>(name: string, apply: (payload: T & PlainShape<T>) => void): Door<T> =>
      owner instanceof Block
        ? owner.door<T>(name, apply)
        : owner.inputs.door<T>(scope, name, apply);

    this.frames = new Outlet(scope);
    this.injection = scope.state<Injection>('injection', { count: 0, kind: 'bit' });
    this.outside = new OutsideNode(scope, acknowledge);
    this.segment = new Segment(scope, () => this.takeInjected());
    this.segment.nodes.push(this.outside);
    this.segment.completed.watch(({ frame, sender }) => {
      if (this.frames.observed) this.frames.emit({ frame: plainFrame(frame), sender });
    });
    this.sendDoor = door<SeenFrame>('send', (entry) => this.enqueue(entry));
    this.injectDoor = door<Injection>('errors', (given) => Object.assign(this.injection, given));
    this.acknowledgeDoor = door<boolean>('acknowledge', (on) => {
      this.outside.state.acknowledges = on;
    });
  }

  get nowNs(): number {
    return this.scope.nowNs;
  }

  /** How many of the outside node's frames have yet to get through. */
  get backlog(): number {
    return this.outside.queue.length;
  }

  /** Queues a frame on the outside node. `sender` comes back with it in `frames`. */
  send(frame: CanFrame, atNs?: number, sender: string = 'outside'): void {
    checkFrame(frame);
    if (this.backlog >= MOST_WAITING_FRAMES && (atNs ?? 0) <= this.nowNs) {
      throw new UserError(
        `${MOST_WAITING_FRAMES} CAN frames are already waiting; let the chip run and receive them`,
      );
    }
    this.sendDoor({ frame: plainFrame(frame), sender }, atNs);
  }

  /** Spoils the next `count` attempts to send, whoever makes them. It replaces an earlier call. */
  injectErrors(count: number, kind: CanErrorKind = 'bit', atNs?: number): void {
    if (!Number.isSafeInteger(count) || count < 0) {
      throw new UserError(`count: ${count} is not a whole number of frames`);
    }
    if (!CAN_ERROR_KINDS.includes(kind)) {
      throw new UserError(`kind: a CAN error is one of ${CAN_ERROR_KINDS.join(', ')}`);
    }
    this.injectDoor({ count, kind }, atNs);
  }

  /** Whether the outside node acknowledges, from the next frame on. It sees frames either way. */
  setAcknowledge(on: boolean, atNs?: number): void {
    this.acknowledgeDoor(Boolean(on), atNs);
  }

  /** For chips, while wiring. */
  attach(node: CanNode, scope: Scope): Segment {
    if (scope.scheduler !== this.scope.scheduler) {
      throw new UserError('A chip and its canBus must be given the same machine');
    }
    this.segment.nodes.push(node);
    return this.segment;
  }

  /** For chips: one has come onto the bus, so the outside node has a bit rate to go by. */
  joinedAt(bitRate: number): void {
    this.outside.state.lastBitRate = bitRate;
  }

  private enqueue(entry: SeenFrame): void {
    if (this.backlog >= MOST_WAITING_FRAMES) return this.overflowed.emit();
    this.outside.queue.push(entry);
    this.segment.begin();
  }

  private takeInjected(): CanErrorKind | null {
    if (this.injection.count === 0) return null;
    this.injection.count--;
    return this.injection.kind;
  }
}
