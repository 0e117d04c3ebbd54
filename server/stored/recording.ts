import { decodeText } from '../../core/image/text';
import { type Input, MOST_QUEUED_INPUTS } from '../../core/machine/input-log';
import { UserError, within } from '../../core/user-error';
import { readUserFile } from '../files/read';
import type { Session } from '../session/session';
import { fromPlainJson } from './plain-json';
import {
  chainCheck,
  CHECK_DIGITS,
  type Entry,
  fingerprint,
  FORMAT,
  type Header,
  VERSION,
} from './recording-format';
import { isInput, isTime } from './shapes';
import { decodeSnapshot, restoreSnapshot, type StoredSnapshot } from './snapshot';

const MOST_FILE_BYTES = 256 * 1024 * 1024;

interface Recording {
  readonly name: string;
  readonly firmware?: string;
  readonly start: StoredSnapshot;
  readonly inputs: readonly Input[];
  /** Missing if the run was killed. */
  readonly endNs?: number;
}

function parseHeader(line: string, name: string): Header {
  let header: Partial<Header> | undefined;
  try {
    header = fromPlainJson(line) as Partial<Header>;
  } catch {
    // Reported below.
  }
  if (header?.format !== FORMAT || !ArrayBuffer.isView(header.start)) {
    throw new UserError(`${name}:1: this is not a recording made with --record.`);
  }
  if (header.version !== VERSION) {
    throw new UserError(
      `${name} is a recording of format ${JSON.stringify(header.version)?.slice(0, 20)}, and this release reads up to ${VERSION}. Upgrade m32c-gdbserver.`,
    );
  }
  return header as Header;
}

function parseEntry(json: string, place: string): Entry {
  try {
    const entry = fromPlainJson(json) as Entry;
    if (
      'keep' in entry
        ? Number.isInteger(entry.keep)
        : 'endNs' in entry
          ? isTime(entry.endNs)
          : isInput(entry)
    )
      return entry;
  } catch {
    // Reported below.
  }
  throw new UserError(`${place}: damaged: this line holds no input.`);
}

export function parseRecording(bytes: Uint8Array, name: string): Recording {
  // What follows the last line end was being written when the run was killed.
  const lines = decodeText(bytes).split('\n').slice(0, -1);
  const header = parseHeader(lines[0] ?? '', name);
  const inputs: Input[] = [];
  let endNs: number | undefined;
  let check = chainCheck('', lines[0].trimEnd());
  lines.forEach((padded, index) => {
    const line = padded.trimEnd();
    if (index === 0 || line === '') return;
    const json = line.slice(0, -CHECK_DIGITS - 1);
    check = chainCheck(check, json);
    if (!line.endsWith(` ${check}`)) {
      throw new UserError(
        `${name}:${index + 1}: damaged: this line or one before it was changed or lost.`,
      );
    }
    const entry = parseEntry(json, `${name}:${index + 1}`);
    if ('keep' in entry) inputs.splice(entry.keep);
    else if ('endNs' in entry) endNs = entry.endNs;
    else if (inputs.push(entry) > MOST_QUEUED_INPUTS) {
      throw new UserError(
        `${name}:${index + 1}: more than the limit of ${MOST_QUEUED_INPUTS} inputs.`,
      );
    }
  });
  const start = within(`${name}:1`, () => decodeSnapshot(header.start, name));
  return { name, firmware: header.firmware, start, inputs, endNs };
}

export function readRecording(path: string): Recording {
  return parseRecording(readUserFile(path, 'recording', MOST_FILE_BYTES), path);
}

/** Puts the session at the start of the recording. If it has other firmware, that gets the same inputs. */
export function startReplay(
  session: Session,
  { name, firmware, start, inputs, endNs }: Recording,
): void {
  const { machine } = session.chip;
  const foreign = inputs.find(({ door }) => !machine.inputs.hasDoor(door));
  if (foreign)
    throw new UserError(
      `${name} has an input for ${foreign.door}, which this machine lacks. Give the same --board.`,
    );
  if (endNs === undefined)
    session.log.warn(`${name} has no end, so its run was cut short; replaying what is there`);
  if (session.image && fingerprint(session.image) !== firmware) {
    session.log.warn(
      `${name} was recorded with other firmware; its inputs will come at the same times`,
    );
  } else restoreSnapshot(session, start);
  machine.inputs.replacePending(inputs);
}
