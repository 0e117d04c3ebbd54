import { createHash } from 'node:crypto';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Image } from '../../core/image/image';
import { decodeText } from '../../core/image/text';
import { type Input, MOST_QUEUED_INPUTS } from '../../core/machine/input-log';
import { UserError } from '../../core/user-error';
import { readUserFile } from '../files/read';
import { reasonOf } from '../files/reason';
import { writeAtomically } from '../files/write';
import type { Session } from '../session/session';
import { within } from '../values';
import { fromPlainJson, toPlainJson } from './plain-json';
import { isInput, isTime } from './shapes';
import { decodeSnapshot, encodeSnapshot, restoreSnapshot, type StoredSnapshot } from './snapshot';

/**
 * A recording is lines of JSON, written as the run goes, so that a killed run leaves a usable one.
 * The first line holds a snapshot of the start. Each later one ends in a check of all up to there.
 */
const FORMAT = 'm32c-gdbserver recording';
const VERSION = 1;
const MOST_FILE_BYTES = 256 * 1024 * 1024;
const CHECK_DIGITS = 8;

interface Header {
  readonly format: string;
  readonly version: number;
  /** Tells whether other firmware is given for the replay. */
  readonly firmware?: string;
  readonly start: Uint8Array;
}

/** `keep` follows reverse execution: only that many inputs still lead to what comes next. */
type Entry = Input | { readonly keep: number } | { readonly endNs: number };

interface Recording {
  readonly name: string;
  readonly firmware?: string;
  readonly start: StoredSnapshot;
  readonly inputs: readonly Input[];
  /** Missing if the run was killed. */
  readonly endNs?: number;
}

export function chainCheck(previous: string, line: string): string {
  return createHash('sha256').update(previous).update(line).digest('hex').slice(0, CHECK_DIGITS);
}

function fingerprint(image: Image | undefined): string | undefined {
  const hash = createHash('sha256');
  for (const { address, data } of image?.segments ?? [])
    hash.update(`${address} ${data.length} `).update(data);
  return image && hash.digest('hex');
}

/** Appends every input from now on to a file. */
export class Recorder {
  private readonly file: number;
  private readonly stops: (() => void)[];
  private check: string;
  private unwritten = '';
  private failure: string | undefined = undefined;

  constructor(
    private readonly session: Session,
    private readonly path: string,
  ) {
    const { machine } = session.chip;
    const { inputs } = machine;
    const start = encodeSnapshot(session, { state: machine.save().state, pendingInputs: [] });
    const header = toPlainJson({
      format: FORMAT,
      version: VERSION,
      firmware: fingerprint(session.image),
      start,
    } satisfies Header);
    writeAtomically(path, `${header}\n`);
    this.file = openSync(path, 'a');
    this.check = chainCheck('', header);
    const firstPosition = inputs.position;
    this.stops = [
      inputs.applied.watch((input) => this.add(input)),
      inputs.diverged.watch(() => this.add({ keep: inputs.position - firstPosition })),
      session.restored.watch(() => {
        session.log.warn(`A snapshot was loaded, so the recording ${path} ends here`);
        this.stop();
      }),
    ];
  }

  close(): void {
    if (this.stops.length > 0) this.add({ endNs: this.session.chip.machine.nowNs });
    this.stop();
    closeSync(this.file);
    if (this.failure) throw new UserError(this.failure);
  }

  private add(entry: Entry): void {
    if (this.unwritten === '') queueMicrotask(() => this.flush());
    const line = toPlainJson(entry);
    this.check = chainCheck(this.check, line);
    this.unwritten += `${line} ${this.check}\n`;
  }

  private flush(): void {
    const text = this.unwritten;
    this.unwritten = '';
    if (text === '' || this.failure) return;
    try {
      writeFileSync(this.file, text);
    } catch (error) {
      this.failure = `The recording ${this.path} is cut short: ${reasonOf(error)}.`;
      this.session.log.error(this.failure);
      this.stop();
    }
  }

  private stop(): void {
    for (const stop of this.stops.splice(0)) stop();
    this.flush();
  }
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
