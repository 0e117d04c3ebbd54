import { parseAddress } from '../../values';
import type { Command } from '../command';
import { EXIT } from '../exit';
import { one, text } from '../option-types';
import { CHIP_OPTIONS, IMAGE_OPTIONS } from '../options';

const OPTIONS = {
  symbol: one('symbol', 'List only this function', text),
  start: one('start', 'First address to list', parseAddress),
  end: one('end', 'List only what starts below this address', parseAddress),
  chip: CHIP_OPTIONS.chip,
  ...IMAGE_OPTIONS,
} as const;

export const disasm: Command<typeof OPTIONS, { firmware: string[] }> = {
  usage: 'disasm <firmware..>',
  describe: 'Print a listing, with symbols and register names',
  positionals: { firmware: 'ELF, S-record, Intel HEX or raw binary' },
  options: OPTIONS,
  run: async (args) => {
    await (await import('../listing')).printListing(args.firmware, args);
    return EXIT.passed;
  },
};
