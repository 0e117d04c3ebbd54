import type { Execute } from '../datapath';
import type { Mnemonic } from '../opcodes';
import { ARITHMETIC } from './arithmetic';
import { BIT } from './bit';
import { INDEXING } from './indexing';
import { JUMP } from './jump';
import { LOGIC } from './logic';
import { MULTIPLY } from './multiply';
import { SHIFT } from './shift';
import { STACK } from './stack';
import { STRING } from './string';
import { SYSTEM } from './system';
import { TRANSFER } from './transfer';

export const SEMANTICS: Readonly<Record<Mnemonic, Execute>> = {
  ...ARITHMETIC,
  ...BIT,
  ...INDEXING,
  ...JUMP,
  ...LOGIC,
  ...MULTIPLY,
  ...SHIFT,
  ...STACK,
  ...STRING,
  ...SYSTEM,
  ...TRANSFER,
};
