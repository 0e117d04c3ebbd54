import type { Register } from '../../core/bus/register';
import type { Needs } from '../services';

const X0R_ADDRESS = 0x2c0;
const SIDE = 16;
const BOTH_BYTES = 0xffff;

/** Chapter 21: a 16 by 16 bit matrix, written by rows through XiR and read by columns through YjR. */
export function createXy(needs: Needs): void {
  const block = needs.block('xy', '21');
  const control = block.register({
    name: 'XYC',
    about: 'X/Y control',
    address: 0x2e0,
    reset: 0,
    fields: {
      XYC0: { bits: 0, about: 'Reads give', values: { 0: 'columns', 1: 'rows as written' } },
      XYC1: { bits: 1, about: 'Writes store bits', values: { 0: 'as they are', 1: 'reversed' } },
    },
  });

  const rows: Register[] = [];
  for (let i = 0; i < SIDE; i++) {
    const common = { address: X0R_ADDRESS + 2 * i, size: 2, reset: 0 } as const;
    const row: Register = block.register({
      ...common,
      name: `X${i}R`,
      about: `X/Y matrix row ${i}`,
      access: 'WO',
      beforeWrite: ({ value, lanes }) => {
        checkWidth(row, lanes);
        return control.is('XYC1') ? gatherBits((bit) => value >> (SIDE - 1 - bit)) : value;
      },
    });
    const column: Register = block.register({
      ...common,
      name: `Y${i}R`,
      about: `X/Y matrix column ${i}`,
      access: 'RO',
      read: () => (control.is('XYC0') ? row.value : gatherBits((bit) => rows[bit].value >> i)),
      onRead: (lanes) => checkWidth(column, lanes),
    });
    rows.push(row);
  }
}

/** A word whose every bit is the lowest bit of what `source` gives for its position. */
function gatherBits(source: (bit: number) => number): number {
  let word = 0;
  for (let bit = 0; bit < SIDE; bit++) word |= (source(bit) & 1) << bit;
  return word;
}

function checkWidth(register: Register, lanes: number): void {
  if (lanes !== BOTH_BYTES) register.warn('Access it 16 bits at a time, at its even address');
}
