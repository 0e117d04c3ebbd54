import { Coverage } from '../../core/cpu/coverage';
import type { Image } from '../../core/image/image';
import { UserError } from '../../core/user-error';
import { onCodeChange } from '../session/code-changes';
import type { Session } from '../session/session';
import { attribute } from './attribute';
import type { CoverageData } from './data';

export type { CoverageData } from './data';
export { writeLcov } from './lcov';

export interface CoverageCollector {
  /** All that has run so far of the firmware now loaded. Counting goes on. */
  take(): CoverageData;
}

function withLines(image: Image | undefined): Image {
  if (!image) throw new UserError('Coverage needs a firmware file: an ELF file built with -g.');
  const { name, lines } = image;
  if (lines?.problem) throw new UserError(`Coverage needs a whole line table. ${lines.problem}`);
  if (lines?.rows.length) return image;
  const wayOut = lines ? 'Build it with -g, and do not strip it' : 'Give the ELF file instead';
  throw new UserError(`Coverage needs source lines, and ${name} has none. ${wayOut}.`);
}

/** Counts from now on. Throws a `UserError` if the loaded firmware has no line table. */
export function collectCoverage(session: Session): CoverageCollector {
  const { cpu } = session.chip;
  const first = withLines(session.image);
  let coverage = new Coverage();
  cpu.setCoverage(coverage);
  onCodeChange(session, () => cpu.setCoverage((coverage = new Coverage())));
  return {
    // A snapshot keeps no folder with its firmware, so sources are looked for from the first one's.
    take: () => attribute({ ...withLines(session.image), name: first.name }, coverage.counts),
  };
}
