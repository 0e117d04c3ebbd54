import type { AddressRange } from '../bus/region';
import { formatAddress } from '../format';
import { UserError } from '../user-error';
import { type CheckNeeds, UnwrittenRam } from './unwritten-ram';

/** `end` is SP of the empty stack. An odd one is taken to name the stack's last byte. */
export function stackBounds(start: number, end: number): AddressRange {
  if (end <= start) {
    throw new UserError(
      `A stack's end (${formatAddress(end)}) must lie above its start (${formatAddress(start)})`,
    );
  }
  return { start, end: end + (end % 2) };
}

/** The catch points that need more than the chip itself knows. */
export class Checks {
  readonly unwrittenRam: UnwrittenRam;
  private stated: readonly AddressRange[] = [];

  constructor(private readonly needs: CheckNeeds) {
    this.unwrittenRam = new UnwrittenRam(needs);
  }

  /** The bounds that the user has stated. Like breakpoints, they are no part of the state. */
  get stacks(): readonly AddressRange[] {
    return this.stated;
  }

  set stacks(stacks: readonly AddressRange[]) {
    this.stated = stacks;
    this.needs.cpu.setStackBounds(stacks);
  }
}
