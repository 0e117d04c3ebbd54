import type { Routine } from './routines';

const MOST_NODES = 50_000;
const MOST_DEPTH = 100;

/** A function as reached by one path of calls. */
export class CallNode {
  selfCycles = 0;
  calls = 0;
  readonly children = new Map<Routine, CallNode>();
  readonly depth: number;

  constructor(
    readonly routine: Routine,
    readonly parent: CallNode | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 1;
  }

  /** From the outermost caller to this. */
  get path(): Routine[] {
    return [...(this.parent?.path ?? []), this.routine];
  }

  get totalCycles(): number {
    let total = this.selfCycles;
    for (const child of this.children.values()) total += child.totalCycles;
    return total;
  }

  /** This or the nearest caller that is `routine`. */
  closest(routine: Routine): CallNode | undefined {
    return this.routine === routine ? this : this.parent?.closest(routine);
  }
}

/** Every path of calls that was taken, in bounded memory. */
export class CallTree {
  /** Where the program or a task began. */
  readonly threads = new Map<Routine, CallNode>();
  /** A handler is no part of the function that it interrupts. */
  readonly handlers = new Map<Routine, CallNode>();
  readonly nodes: CallNode[] = [];
  /** Some functions were entered as threads for want of room, so their callers' totals lack them. */
  truncated = false;

  thread(routine: Routine): CallNode {
    return this.nodeIn(this.threads, routine, undefined);
  }

  handler(routine: Routine): CallNode {
    return this.nodeIn(this.handlers, routine, undefined);
  }

  /** A function that calls itself stays one node. */
  callee(caller: CallNode, routine: Routine): CallNode {
    const known = caller.routine === routine ? caller : caller.children.get(routine);
    if (known) return known;
    if (caller.depth < MOST_DEPTH && this.nodes.length < MOST_NODES) {
      return this.nodeIn(caller.children, routine, caller);
    }
    const recursion = caller.closest(routine);
    this.truncated ||= !recursion;
    return recursion ?? this.thread(routine);
  }

  private nodeIn(
    siblings: Map<Routine, CallNode>,
    routine: Routine,
    parent: CallNode | undefined,
  ): CallNode {
    let node = siblings.get(routine);
    if (!node) {
      node = new CallNode(routine, parent);
      siblings.set(routine, node);
      this.nodes.push(node);
    }
    return node;
  }
}
