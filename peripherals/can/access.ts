import type { Register } from '../../core/bus/register';
import type { FieldAccess, FieldSpec, RegisterSpec } from '../../core/bus/register-spec';
import type { Block } from '../block';
import type { ClockTree } from '../clocks/clock-tree';

export const SLOT_COUNT = 16;

/** In the registers that have a bit for each slot, slot 0 is the highest. */
export function slotMask(slot: number): number {
  return 0x8000 >> slot;
}

export function slotFields(
  prefix: string,
  about: string,
  access?: FieldAccess,
): Record<string, FieldSpec> {
  const fields: Record<string, FieldSpec> = {};
  for (let slot = SLOT_COUNT - 1; slot >= 0; slot--) {
    fields[prefix + slot] = { bits: 15 - slot, about: `Slot ${slot} ${about}`, access };
  }
  return fields;
}

/** Declares the CAN registers that need the module's clock, which is all but C0SLPR. */
export class CanAccess {
  constructor(
    readonly block: Block,
    private readonly clocks: ClockTree,
    private readonly module: { readonly awake: boolean; readonly inReset: boolean },
  ) {}

  register<Field extends string = never>(spec: RegisterSpec<Field>): Register<Field> {
    const register: Register<Field> = this.block.register({
      ...spec,
      onRead: () => this.check(),
      beforeWrite: (write) => {
        this.check();
        return this.module.awake ? spec.beforeWrite?.(write) : write.previous;
      },
      onWrite: (write) => {
        if (this.module.awake) spec.onWrite?.(write);
      },
    });
    return register;
  }

  /** Warns if one of these fields has just changed from `previous` outside CAN reset. */
  checkInReset<Field extends string>(
    register: Register<Field>,
    previous: number,
    fields?: readonly Field[],
  ): void {
    if (this.module.inReset || previous === register.value) return;
    const changed = fields?.filter((name) => register.get(name) !== register.get(name, previous));
    for (const name of changed ?? [register.name]) {
      register.warn(`Change ${name} only while STATE_RESET is 1`);
    }
  }

  private check(): void {
    if (!this.module.awake) {
      this.block.warn('The CAN registers do not work until SLEEP in C0SLPR is 1', '23.1.3');
    } else if (this.clocks.bclk.hz !== this.clocks.can.hz) {
      this.block.warn(
        'Access the CAN registers with the CPU clock undivided, or with PM24 and PM25 at 1',
        '23.1',
      );
    }
  }
}
