import type { FieldSpec } from '../../core/bus/register-spec';
import type { Cpu } from '../../core/cpu/contract';
import type { Block } from '../block';

const RMAD_ADDRESSES = [0x10, 0x14, 0x18, 0x1c, 0x28, 0x2c, 0x38, 0x3c];

/** The eight address match registers (11.10). The CPU does the comparing. */
export function addAddressMatch(block: Block, cpu: Cpu): void {
  const update = (): void => {
    const enabled = addresses.filter((_, i) => enables.is(`AIER${i}`));
    cpu.setAddressMatches(enabled.map(({ value }) => value));
  };

  const fields: Record<string, FieldSpec> = {};
  const addresses = RMAD_ADDRESSES.map((address, i) => {
    fields[`AIER${i}`] = { bits: i, about: `Match RMAD${i}`, values: { 0: 'off', 1: 'on' } };
    return block.register({
      name: `RMAD${i}`,
      about: `Address match interrupt ${i}`,
      section: '11.10',
      address,
      size: 3,
      reset: 0,
      onWrite: update,
    });
  });
  const enables = block.register({
    name: 'AIER',
    about: 'Address match interrupt enable',
    section: '11.10',
    address: 0x09,
    reset: 0,
    fields,
    onWrite: update,
  });
  block.onReset(update);
}
