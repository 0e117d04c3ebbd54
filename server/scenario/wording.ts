import { hex } from '../../core/format';

const LONGEST_QUOTE = 300;

export function quote(text: string): string {
  return `${JSON.stringify(text.slice(0, LONGEST_QUOTE))}${text.length > LONGEST_QUOTE ? '...' : ''}`;
}

/** `any` stands for a byte whose value does not matter. */
export function formatBytes(bytes: ArrayLike<number | 'any'>): string {
  return `[${Array.from(bytes, (byte) => (byte === 'any' ? byte : `0x${hex(byte, 2)}`)).join(', ')}]`;
}
