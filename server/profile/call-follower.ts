import { ADDRESS_SPACE } from '../../core/bus/region';
import type { TraceStep } from '../../core/cpu/contract';
import type { SymbolTable } from '../../core/image/symbols';
import type { Chip } from '../../peripherals/chip';
import { type CallNode, CallTree } from './call-tree';
import { Routines } from './routines';

const RETURN_ADDRESS_BYTES = 4;
/** Calls that never return, as after a longjmp, are forgotten beyond this many. */
const MOST_SUSPENDED = 100_000;

/**
 * Follows the CPU through the call tree.
 *
 * It keeps no copy of the stack, which any task switch would make wrong. Each call or interrupt
 * leaves a note under the SP and PC that it will come back to, and a return looks its note up.
 */
export class CallFollower {
  readonly tree = new CallTree();
  private readonly routines: Routines;
  private readonly suspended = new Map<number, CallNode>();
  /** Unknown after a reset, and after a return that matches no call. */
  private node: CallNode | undefined = undefined;
  private sp = 0;

  constructor(
    private readonly chip: Pick<Chip, 'cpu' | 'bus'>,
    symbols: SymbolTable,
  ) {
    this.routines = new Routines(symbols);
  }

  /** The next step is no continuation of the last. */
  loseTrack(): void {
    this.node = undefined;
    this.suspended.clear();
  }

  /** Returns the node that the step's cycles belong to. */
  follow({ pc, nextPc, flow, isInstruction }: TraceStep): CallNode {
    const { cpu, bus } = this.chip;
    const node = (this.node = this.nodeAt(pc));
    const spBefore = this.sp;
    const sp = (this.sp = cpu.readRegister('sp'));
    switch (flow) {
      case 'call': {
        const returnAddress = bus.peek(sp, 3);
        this.routines.noteInside(node.routine, returnAddress);
        this.suspend(node, sp + RETURN_ADDRESS_BYTES, returnAddress);
        this.enter(this.tree.callee(node, this.routines.calledAt(nextPc)));
        return node;
      }
      case 'interrupt':
        this.suspend(node, spBefore, isInstruction ? bus.peek(sp, 3) : pc);
        return this.enter(this.tree.handler(this.routines.calledAt(nextPc)));
      case 'return':
      case 'interrupt-return': {
        const key = keyOf(sp, nextPc);
        const routine = flow === 'return' ? this.routines.containing(nextPc) : undefined;
        this.node = this.suspended.get(key) ?? (routine && node.closest(routine));
        this.suspended.delete(key);
        return node;
      }
      default:
        return node;
    }
  }

  /** Notices a jump into another function: a longjmp to a caller, or else a tail call. */
  private nodeAt(pc: number): CallNode {
    const { node, routines, tree } = this;
    if (!node) return this.arrive(tree.thread(routines.reachedAt(pc)), pc);
    const { address, end } = node.routine;
    if (pc >= address && pc < end) return node;
    const routine = end > address ? routines.reachedAt(pc) : routines.containing(pc);
    if (!routine || routine === node.routine) return node;
    return this.arrive(node.closest(routine) ?? tree.callee(node, routine), pc);
  }

  private arrive(node: CallNode, pc: number): CallNode {
    return pc === node.routine.address ? this.enter(node) : node;
  }

  private enter(node: CallNode): CallNode {
    node.calls++;
    return (this.node = node);
  }

  private suspend(node: CallNode, sp: number, pc: number): void {
    if (this.suspended.size >= MOST_SUSPENDED) this.suspended.clear();
    this.suspended.set(keyOf(sp, pc), node);
  }
}

function keyOf(sp: number, pc: number): number {
  return sp * ADDRESS_SPACE + pc;
}
