import { closeSync, openSync, writeFileSync } from 'node:fs';
import { UserError } from '../../core/user-error';
import { reasonOf } from '../files/reason';
import { writeAtomically } from '../files/write';
import type { Session } from '../session/session';
import { toPlainJson } from './plain-json';
import {
  chainCheck,
  type Entry,
  fingerprint,
  FORMAT,
  type Header,
  VERSION,
} from './recording-format';
import { encodeSnapshot } from './snapshot';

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
