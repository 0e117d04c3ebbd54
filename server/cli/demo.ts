import { join, relative } from 'node:path';
import type { BoardSource } from '../board/board';
import { PACKAGE_ROOT } from '../package-root';

const DEMO_FOLDER = join(PACKAGE_ROOT, 'examples', 'demo');

export const DEMO_FIRMWARE = join(DEMO_FOLDER, 'demo.elf');

/** Not a board file, because the demo starts sooner without the YAML reader. */
export const DEMO_BOARD: BoardSource = {
  spec: {
    labels: { P0_0: 'LED', P0_1: 'HEARTBEAT', P8_2: 'BUTTON' },
    devices: {
      button: { type: 'button', pin: 'BUTTON', pull: false },
      led: { type: 'led', pin: 'LED' },
      heartbeat: { type: 'led', pin: 'HEARTBEAT' },
    },
  },
};

/** What to type next. */
export function demoGuide(gdbPort: number, panelUrl: string): string[] {
  const shortened = relative(process.cwd(), DEMO_FOLDER) || '.';
  const folder = shortened.startsWith('..') ? DEMO_FOLDER : shortened;
  const quoted = /[^\w./-]/.test(folder) ? JSON.stringify(folder) : folder;
  return [
    'The demo is running. Type help here for its prompt, or Ctrl-C to quit.',
    `Next, open ${panelUrl} and press the button, or debug it from another terminal:`,
    `  gdb -cd ${quoted} -ex 'target remote :${gdbPort}'`,
  ];
}
