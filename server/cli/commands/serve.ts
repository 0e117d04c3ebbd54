import type { InferredOptionTypes } from 'yargs';
import { parseSizeBytes } from '../../values';
import type { Command } from '../command';
import { many, one, pair, port, text } from '../option-types';
import { SESSION_OPTIONS, uartNumber } from '../options';

function uartPort(given: string): { uart: number; port: number } {
  const [uart, number] = pair(given, 'UART=PORT, such as uart1=4001');
  return { uart: uartNumber(uart), port: port(number) };
}

const OPTIONS = {
  demo: { type: 'boolean', describe: 'Serve the bundled demo, already running' },
  run: { type: 'boolean', describe: 'Start without waiting for a debugger' },
  port: one('port', 'GDB port; 0 picks a free one [3333]', port),
  'ws-port': one('ws-port', 'WebSocket and panel port [3334]', port),
  host: one('host', 'Address to listen on [$M32C_HOST, or 127.0.0.1]', text),
  'uart-port': many('uart-port', 'Serve a UART on a raw TCP port, UART=PORT', uartPort),
  'slcan-port': one('slcan-port', 'Serve the CAN bus as SLCAN on this TCP port', port),
  token: one('token', 'Secret for the WebSocket and panel [$M32C_TOKEN]', text),
  'allow-host': many('allow-host', 'Another name this server is reached by', text),
  'allow-origin': many('allow-origin', 'Another web origin that may connect', text),
  watch: { type: 'boolean', describe: 'Reload the firmware when it is rebuilt' },
  history: one('history', 'Memory for reverse execution; 0 is off [64M]', parseSizeBytes),
  'work-dir': one('work-dir', 'Folder for files that clients name [.]', text),
  ...SESSION_OPTIONS,
} as const;

export type ServeArguments = InferredOptionTypes<typeof OPTIONS> & { firmware?: string[] };

export const serve: Command<typeof OPTIONS, { firmware?: string[] }> = {
  usage: '$0 [firmware..]',
  describe: 'Serve an emulated M32C/84 to GDB, and its pins over WebSocket',
  positionals: { firmware: 'ELF, S-record, Intel HEX or raw binary' },
  options: OPTIONS,
  run: async (args) => (await import('../serving')).serveUntilSignalled(args),
};
