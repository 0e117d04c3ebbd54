import type { Target } from '../target';
import { firmware, registers } from './chip';
import { dwarf, elf, hex, srecord } from './images';
import { agentExpression, remoteProtocol, slcan } from './protocols';
import { flashFile, recording, snapshot } from './stored-files';
import { vcd, yaml } from './text-files';

export const TARGETS: Readonly<Record<string, Target>> = {
  'remote-protocol': remoteProtocol,
  'agent-expression': agentExpression,
  elf,
  dwarf,
  srecord,
  hex,
  vcd,
  yaml,
  slcan,
  snapshot,
  recording,
  'flash-file': flashFile,
  firmware,
  registers,
};
