import { ADDRESS_MASK, ERASED } from '../bus/region';
import { formatAddress, hex } from '../format';
import type { Report } from '../machine/diagnostics';
import type { Datapath } from './datapath';
import { blankVector, isBlank, Vector } from './interrupt-entry';

const ERASED_LONG = 0xffffffff;

/**
 * Erased flash and the open bus read as UND, and much of the register area as BRK. This tells
 * whether the one at PC is such an accident, as opposed to an instruction that firmware meant.
 */
export function strayExecution({ bus, registers: { pc } }: Datapath): Report | undefined {
  if (isBlank(pc) && bus.peek(Vector.Reset, 3) === pc) {
    return blankVector('reset', formatAddress(Vector.Reset), pc);
  }
  const executing = (place: string): Report => ({
    kind: 'blank-flash',
    message: `Executing ${place}`,
    section: '3',
  });
  const region = bus.regionAt(pc);
  if (!region) return executing('where this chip has no memory');
  if (region.kind === 'device' && !region.stored) return executing(`in the ${region.name} area`);
  if (region.kind === 'ram' || bus.peek(pc, 4) !== ERASED_LONG) return undefined;
  // A real UND may be the last byte that was programmed.
  const followsCode = bus.peek((pc - 1) & ADDRESS_MASK) !== ERASED;
  if (followsCode && !isBlank(bus.peek(Vector.Und, 3))) return undefined;
  return executing(`erased ${region.name}`);
}

export function unassignedOpcode({ bus, registers: { pc } }: Datapath): Report {
  const bytes = Array.from(bus.peekBytes(pc, 3), (byte) => hex(byte, 2)).join(' ');
  return { kind: 'undefined-instruction', message: `No instruction begins with ${bytes}` };
}
