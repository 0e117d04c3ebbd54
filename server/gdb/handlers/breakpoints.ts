import type { BreakpointKind, Condition } from '../../../core/debug/breakpoints';
import type { Watchpoint } from '../../../core/debug/watchpoints';
import { formatAddress } from '../../../core/format';
import type { WatchKind } from '../../../core/machine/stop-reason';
import { messageOf, UserError } from '../../../core/user-error';
import { type AgentContext, evaluateAgentExpression } from '../agent-expression';
import { MOST_CONDITION_BYTES } from '../limits';
import type { Packet } from '../packet';
import { explained, type Feature, type Handler, OK, type Peer } from './feature';
import { readMemory } from './memory';
import { registerNumbered, registerValue } from './registers';

/** In the order of their type numbers, from `Z0` to `Z4`. */
const BREAKPOINT_KINDS: readonly BreakpointKind[] = ['software', 'hardware'];
const WATCH_KINDS: readonly WatchKind[] = ['write', 'read', 'access'];

export function breakpoints(peer: Peer): Feature {
  const packets: Record<string, Handler> = {};
  BREAKPOINT_KINDS.forEach((kind, type) => {
    packets[`Z${type}`] = explained(peer, 'set a breakpoint', (packet) => {
      const [address] = packet.skip(',').pair();
      peer.target.setBreakpoint(kind, address, conditionOf(peer, address, readExpressions(packet)));
      return OK;
    });
    packets[`z${type}`] = (packet) => {
      peer.target.clearBreakpoint(kind, packet.skip(',').pair()[0]);
      return OK;
    };
  });
  WATCH_KINDS.forEach((kind, index) => {
    const type = BREAKPOINT_KINDS.length + index;
    packets[`Z${type}`] = explained(peer, 'set a watchpoint', (packet) => {
      peer.target.setWatchpoint(readWatchpoint(packet, kind));
      return OK;
    });
    packets[`z${type}`] = (packet) => {
      peer.target.clearWatchpoint(readWatchpoint(packet, kind));
      return OK;
    };
  });
  // Without `swbreak`, an x86 GDB would move PC back by one after a breakpoint.
  return { advertises: ['swbreak+', 'hwbreak+', 'ConditionalBreakpoints+'], packets };
}

function readWatchpoint(packet: Packet, kind: WatchKind): Watchpoint {
  const [start, length] = packet.skip(',').pair();
  return { kind, start, end: start + length };
}

function readExpressions(packet: Packet): Uint8Array[] {
  const expressions: Uint8Array[] = [];
  let bytes = 0;
  while (!packet.atEnd) {
    // GDB puts a semicolon before the first one only.
    packet.accept(';');
    const length = packet.skip('X').number();
    bytes += Math.max(length, 1);
    if (bytes > MOST_CONDITION_BYTES) {
      throw new UserError(
        `its conditions take more than ${MOST_CONDITION_BYTES} bytes; ` +
          'use "set breakpoint condition-evaluation host"',
      );
    }
    expressions.push(packet.skip(',').hexBytes(length));
  }
  return expressions;
}

/** True if any expression is. One that fails stops the chip too, and GDB then tries for itself. */
function conditionOf(
  peer: Peer,
  address: number,
  expressions: Uint8Array[],
): Condition | undefined {
  if (expressions.length === 0) return undefined;
  const context: AgentContext = {
    register: (number) => registerValue(peer, registerNumbered(peer, number)),
    memory: (from, length) => readMemory(peer, from, length),
  };
  let hasWarned = false;
  return () => {
    try {
      return expressions.some((code) => evaluateAgentExpression(code, context) !== 0n);
    } catch (error) {
      if (!hasWarned)
        peer.warn(`The condition at ${formatAddress(address)} failed: ${messageOf(error)}`);
      hasWarned = true;
      return true;
    }
  };
}
