import pino from 'pino';

interface LogMethod {
  (message: string): void;
  (details: object, message: string): void;
}

/** The part of pino that is used, spelt out so that the package's types do not need pino's. */
export type Log = Readonly<Record<'debug' | 'info' | 'warn' | 'error', LogMethod>>;

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
type LogLevel = (typeof LOG_LEVELS)[number];

/** Beyond this, a reader of stderr has stalled, and lines are dropped rather than piled up. */
const MOST_UNREAD_BYTES = 1 << 20;

const LABELS: Readonly<Record<string, readonly [text: string, colour: number]>> = {
  debug: ['debug: ', 90],
  warn: ['warning: ', 33],
  error: ['error: ', 31],
};

/** Shows control characters as escapes, so that text from firmware or files cannot work a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

function readable(line: string): string {
  const { level, msg, err } = JSON.parse(line) as {
    level: string;
    msg?: string;
    err?: { stack?: string };
  };
  const [text, colour] = LABELS[level] ?? ['', 0];
  const label = process.env.NO_COLOR || text === '' ? text : `\x1b[${colour}m${text}\x1b[0m`;
  return `${label}${printable([msg, err?.stack].filter(Boolean).join('\n'))}\n`;
}

/** Logs to stderr: readable on a terminal, JSON lines otherwise. */
export function createLog(level: LogLevel = 'info'): Log {
  const stderr = process.stderr;
  stderr.on('error', () => undefined);
  return pino(
    { level, base: undefined, formatters: { level: (label) => ({ level: label }) } },
    {
      write: (line: string) => {
        if (stderr.writableLength < MOST_UNREAD_BYTES)
          stderr.write(stderr.isTTY ? readable(line) : line);
      },
    },
  );
}

const ignore = (): void => undefined;

export const SILENT_LOG: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };
