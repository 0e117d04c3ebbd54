import type { Bit } from '../../core/signal/level';
import type { Block } from '../block';
import type { Needs } from '../services';
import type { InterruptLine } from './contract';

const KEY_COUNT = 4;
/** KI0 is P10_4. */
const FIRST_KEY_BIT = 4;
const PSC_7 = 0x80;

/** Requests when a key pin in input mode falls, unless another is low already (11.9). */
export function addKeyInput(
  block: Block,
  { pins, registers }: Needs<'pins' | 'registers'>,
  line: InterruptLine,
): void {
  // Follows the pins, so no reset changes it. Its bits are those of port 10.
  const keys = block.scope.state('keys', { low: 0 });

  const edge = (mask: number, level: Bit): void => {
    const wasLow = keys.low;
    keys.low = level === 0 ? wasLow | mask : wasLow & ~mask;
    if ((registers.find('PSC')?.value ?? 0) & PSC_7) return;
    const inputs = ~(registers.find('PD10')?.value ?? 0);
    if ((wasLow & inputs) === 0 && (keys.low & inputs) !== 0) line.request();
  };

  for (let i = 0; i < KEY_COUNT; i++) {
    const onEdge = (level: Bit): void => edge(1 << (FIRST_KEY_BIT + i), level);
    pins.input(block.scope, `KI${i}`, { floatingAs: 1, onEdge }).setEnabled(true);
  }
}
