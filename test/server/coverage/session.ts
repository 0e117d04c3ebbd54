import { Chip } from '../../../peripherals/chip';
import type { ChipOptions } from '../../../peripherals/options';
import { readFirmware } from '../../../server/files/read';
import { SILENT_LOG } from '../../../server/log';
import { Session } from '../../../server/session/session';

/** A session with a firmware file loaded, at its reset vector. */
export function sessionOf(path: string, options?: ChipOptions) {
  const session = new Session(new Chip(options), SILENT_LOG);
  session.load(readFirmware([path]));
  return session;
}

export function runFor({ chip: { machine } }: Session, ns: number) {
  expect(machine.runUntil(machine.nowNs + ns).kind).toBe('time');
}
