import type { InferredOptionTypes } from 'yargs';
import { printable } from '../../log';
import type { Command } from '../command';
import { EXIT } from '../exit';
import { one, port, text } from '../option-types';
import { CHIP_OPTIONS, SESSION_OPTIONS } from '../options';

const OPTIONS = {
  gdb: one('gdb', 'The GDB to use [m32c-elf-gdb, gdb-multiarch or gdb]', text),
  force: { type: 'boolean', describe: 'Replace the entries that an earlier init wrote' },
  port: one('port', 'GDB port for cppdbg and the task [3333]', port),
  'ws-port': one('ws-port', 'WebSocket and panel port [3334]', port),
  chip: CHIP_OPTIONS.chip,
  ram: CHIP_OPTIONS.ram,
  xtal: CHIP_OPTIONS.xtal,
  board: SESSION_OPTIONS.board,
} as const;

export type InitArguments = InferredOptionTypes<typeof OPTIONS> & { firmware?: string };

export const init: Command<typeof OPTIONS, { firmware?: string }> = {
  usage: 'init [firmware]',
  describe: 'Write VS Code launch configurations into .vscode',
  positionals: { firmware: 'The ELF file to debug [the newest in this folder]' },
  options: OPTIONS,
  run: async (args) => {
    const report = (await import('../../ide')).initProject(process.cwd(), args);
    process.stderr.write(printable(`${report.join('\n')}\n`));
    return EXIT.passed;
  },
};
