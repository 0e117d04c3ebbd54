/** The exit statuses that are the command's own. */
export const EXIT = {
  passed: 0,
  failed: 1,
  badInput: 2,
  internalError: 70,
  timedOut: 124,
} as const;

/** How long a stalled reader of stdout may delay the end after a signal. */
const LAST_FLUSH_MS = 200;

const SIGNAL_NUMBERS = { SIGHUP: 1, SIGINT: 2, SIGTERM: 15 } as const;

let signalled = false;

/** Resolves, at the first signal to end, to the status by which shells show it. */
export function untilSignalled(): Promise<number> {
  return new Promise((resolve) => {
    for (const [name, number] of Object.entries(SIGNAL_NUMBERS)) {
      process.on(name, () => {
        if (signalled) process.exit(128 + number);
        signalled = true;
        resolve(128 + number);
      });
    }
  });
}

/** Ends the process once stdout and stderr have been written out. */
export async function exitWhenFlushed(status: number): Promise<never> {
  if (signalled) setTimeout(() => process.exit(status), LAST_FLUSH_MS);
  signalled = true;
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((resolve) => stream.write('', resolve));
  }
  process.exit(status);
}
