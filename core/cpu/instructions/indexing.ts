import type { Execute } from '../datapath';
import { Role } from '../instruction';

export const INDEXED_CYCLES = 1;

/** What each prefix multiplies its operand by, and the operands of the next instruction it moves. */
export const INDEX_TYPES = {
  INDEXB: { scale: 1, roles: Role.Both },
  INDEXBD: { scale: 1, roles: Role.Destination },
  INDEXBS: { scale: 1, roles: Role.Source },
  INDEXW: { scale: 2, roles: Role.Both },
  INDEXWD: { scale: 2, roles: Role.Destination },
  INDEXWS: { scale: 2, roles: Role.Source },
  INDEXL: { scale: 4, roles: Role.Both },
  INDEXLD: { scale: 4, roles: Role.Destination },
  INDEXLS: { scale: 4, roles: Role.Source },
  BITINDEX: { scale: 1, roles: Role.BitBase },
} as const;

export type IndexMnemonic = keyof typeof INDEX_TYPES;

const index: Execute = (cpu, { mnemonic, src }) => {
  const { scale, roles } = INDEX_TYPES[mnemonic as IndexMnemonic];
  cpu.sequence.indexOffset = cpu.load(src) * scale;
  cpu.sequence.indexRoles = roles;
  cpu.flow = 'unfinished';
  cpu.alert = true;
};

export const INDEXING = Object.fromEntries(
  Object.keys(INDEX_TYPES).map((mnemonic) => [mnemonic, index]),
) as Record<IndexMnemonic, Execute>;
