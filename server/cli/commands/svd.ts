import { UserError } from '../../../core/user-error';
import type { Command } from '../command';
import { EXIT } from '../exit';
import { one, text } from '../option-types';
import { CHIP_OPTIONS } from '../options';

const OPTIONS = {
  output: { ...one('output', 'File to write [stdout]', text), alias: 'o' },
  chip: CHIP_OPTIONS.chip,
} as const;

export const svd: Command<typeof OPTIONS, { file?: string }> = {
  usage: 'svd [file]',
  describe: 'Write the registers as CMSIS-SVD, for the register views of IDEs',
  positionals: { file: 'File to write; the same as --output' },
  options: OPTIONS,
  run: async ({ file, output, chip }) => {
    if (file && output) throw new UserError('Name the file once: as an argument or with --output');
    const path = output ?? file;
    const content = (await import('../../svd')).generateSvd(chip);
    if (!path || path === '-') process.stdout.write(content);
    else (await import('../../svd/write')).writeSvd(path, content);
    return EXIT.passed;
  },
};
