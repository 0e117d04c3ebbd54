import type { Needs } from '../services';

/** x^16 + x^12 + x^5 + 1, lowest bit first, which is the order the circuit works in. */
const CRC_CCITT_REVERSED = 0x8408;

/** Chapter 20. The code is ready two cycles after a write, sooner than firmware can read it. */
export function createCrc(needs: Needs): void {
  const block = needs.block('crc', '20');
  const code = block.register({
    name: 'CRCD',
    about: 'CRC data: the starting value, then the CRC-CCITT code so far',
    address: 0x37c,
    size: 2,
    reset: 0,
  });
  block.register({
    name: 'CRCIN',
    about: 'CRC input: each byte written goes into CRCD',
    address: 0x37e,
    reset: 0,
    onWrite: ({ value }) => (code.value = addByte(code.value, value)),
  });
}

function addByte(code: number, byte: number): number {
  code ^= byte;
  for (let bit = 0; bit < 8; bit++) code = (code >>> 1) ^ (code & 1 ? CRC_CCITT_REVERSED : 0);
  return code;
}
