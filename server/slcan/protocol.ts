import { hex } from '../../core/format';
import { UserError } from '../../core/user-error';
import { type CanFrame, checkFrame, dlcOf, MOST_DATA_BYTES } from '../../peripherals/can/frame';

export const OK = '\r';
export const REFUSED = '\x07';

/** An extended frame with eight bytes takes 26. */
const LONGEST_LINE = 32;
const FRAME = /^(?:([tr])([\da-fA-F]{3})|([TR])([\da-fA-F]{8}))([\da-fA-F])((?:[\da-fA-F]{2})*)$/;
/** Bit rates, acceptance filters and the like, which an emulated adapter has no use for. */
const SETTING = /^(S\d|s[\da-fA-F]{4,6}|[Mm][\da-fA-F]{8}|[MAWXQU]\d)?$/;

type Command =
  | { readonly kind: 'frame'; readonly frame: CanFrame }
  | { readonly kind: 'channel'; readonly state: 'open' | 'listening' | 'closed' }
  | { readonly kind: 'timestamps'; readonly on: boolean }
  | { readonly kind: 'answer'; readonly text: string };

const FIXED_COMMANDS = new Map<string, Command>([
  ['O', { kind: 'channel', state: 'open' }],
  ['L', { kind: 'channel', state: 'listening' }],
  ['C', { kind: 'channel', state: 'closed' }],
  ['Z0', { kind: 'timestamps', on: false }],
  ['Z1', { kind: 'timestamps', on: true }],
  ['V', { kind: 'answer', text: `V0101${OK}` }],
  ['v', { kind: 'answer', text: `v0101${OK}` }],
  ['N', { kind: 'answer', text: `NM32C${OK}` }],
  ['F', { kind: 'answer', text: `F00${OK}` }],
]);

/** One line of the Lawicel protocol, without its carriage return. */
export function parseCommand(line: string): Command {
  const frame = parseFrame(line);
  if (frame) return { kind: 'frame', frame };
  return FIXED_COMMANDS.get(line) ?? { kind: 'answer', text: SETTING.test(line) ? OK : REFUSED };
}

function parseFrame(line: string): CanFrame | undefined {
  const match = FRAME.exec(line);
  if (!match) return undefined;
  const [, standardLetter, standardId, extendedLetter, extendedId, dlc, data] = match;
  const frame = {
    id: parseInt(standardId ?? extendedId, 16),
    data: [...Buffer.from(data, 'hex')],
    extended: extendedLetter !== undefined,
    remote: (standardLetter ?? extendedLetter).toLowerCase() === 'r',
    dlc: parseInt(dlc, 16),
  };
  try {
    checkFrame(frame);
    return frame;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Without its carriage return. Clients take no length above 8. */
export function formatFrame(frame: CanFrame): string {
  const letter = frame.remote ? 'r' : 't';
  const head = frame.extended ? letter.toUpperCase() + hex(frame.id, 8) : letter + hex(frame.id, 3);
  const data = frame.data.map((byte) => hex(byte, 2)).join('');
  return `${head}${Math.min(dlcOf(frame), MOST_DATA_BYTES)}${data}`;
}

/** Cuts a stream into lines. Of a line that is too long it keeps just enough to be refused. */
export class LineSplitter {
  private partial = '';

  push(chunk: Buffer): string[] {
    // A terminal ends its lines with LF or CR LF; an empty line is answered only after a CR.
    const pieces = (this.partial + chunk.toString('latin1')).split(/([\r\n])/);
    const lines: string[] = [];
    for (let i = 0; i < pieces.length - 1; i += 2) {
      if (pieces[i] !== '' || pieces[i + 1] === OK) lines.push(pieces[i].slice(0, LONGEST_LINE));
    }
    this.partial = pieces[pieces.length - 1].slice(0, LONGEST_LINE);
    return lines;
  }
}
