import { basename } from 'node:path';
import { writeAtomically } from '../files/write';
import { onCodeChange } from '../session/code-changes';
import type { Session } from '../session/session';
import { type Profile, Profiler } from './profiler';
import { formatSpeedscope } from './speedscope';
import { formatTable } from './table';

interface ProfileCollector {
  /** Ends the profile, which is of the firmware now loaded. */
  finish(): Profile;
}

/** Accounts for every cycle from now on. Meanwhile nothing runs compiled. */
export function collectProfile(session: Session): ProfileCollector {
  const { cpu, resets, machine } = session.chip;
  const { scheduler } = machine;
  let profiler = new Profiler(session);
  onCodeChange(session, () => (profiler = new Profiler(session)));
  const stops = [
    cpu.addTracer((step) => scheduler.muted || profiler.step(step)),
    resets.completed.watch(() => scheduler.muted || profiler.reset()),
    session.timeMoved.watch(() => profiler.timeMoved()),
    session.restored.watch(() => profiler.resumeHere()),
  ];
  return {
    finish: () => {
      for (const stop of stops) stop();
      return profiler.finish();
    },
  };
}

/** In speedscope's format if the name ends in `.json`, and otherwise as a table. */
export function writeProfile(path: string, profile: Profile, firmware: string = 'firmware'): void {
  const isJson = /\.json$/i.test(path);
  writeAtomically(
    path,
    isJson ? formatSpeedscope(profile, basename(firmware)) : formatTable(profile),
  );
}
