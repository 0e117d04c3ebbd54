import type { Bus } from '../bus/bus';
import { ADDRESS_MASK, type AddressRange } from '../bus/region';
import { SFR_SPACE } from '../bus/register-file';
import { formatAddress } from '../format';
import type { Diagnostics } from '../machine/diagnostics';

/**
 * Reports a stack that runs out of RAM or out of its stated bounds. Merely loading a stack pointer
 * is never a fault, so start-up code and task switches raise no alarm.
 */
export class StackGuard {
  /** The lowest and highest value of SP within the stated stack that it was last loaded into. */
  floor = 0;
  ceiling = ADDRESS_MASK;
  stacks: readonly AddressRange[] = [];

  constructor(
    private readonly bus: Bus,
    private readonly diagnostics: Diagnostics,
  ) {}

  /** SP was loaded, or the other stack pointer selected. */
  loaded(sp: number): void {
    this.floor = 0;
    this.ceiling = ADDRESS_MASK;
    for (const { start, end } of this.stacks) {
      if (sp <= start || sp > end) continue;
      this.floor = start;
      this.ceiling = end;
    }
  }

  moved(from: number, to: number): void {
    const { floor, ceiling } = this;
    if ((to >= floor && to <= ceiling) || from < floor || from > ceiling) return;
    const fault = to < floor ? 'overflow' : 'underflow';
    const bounds = `${formatAddress(floor)}-${formatAddress(ceiling - 1)}`;
    this.report(
      `Stack ${fault}: SP is ${formatAddress(to)}, outside the stack at ${bounds}`,
      fault,
    );
  }

  checkPush(sp: number): void {
    const region = this.bus.regionAt(sp);
    const isExternalDevice = region?.kind === 'device' && !region.stored && sp >= SFR_SPACE;
    if (region?.kind === 'ram' || isExternalDevice) return;
    const message = `Stack overflow, or SP not set: push to ${formatAddress(sp)}, outside RAM`;
    this.report(message, 'push', sp);
  }

  checkPop(sp: number): void {
    if (this.bus.regionAt(sp)) return;
    this.report(`Stack underflow: pop from ${formatAddress(sp)}, where there is no memory`, 'pop');
  }

  private report(message: string, key: string, pushedTo?: number): void {
    this.diagnostics.report({ kind: 'stack', message, section: '2.1.7', key, pushedTo });
  }
}
