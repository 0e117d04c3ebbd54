// Each file is sealed again after the damage, so that its checksum lets the reader go inside.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../core/user-error';
import { Chip } from '../../../peripherals/chip';
import { decodeFlash, encodeFlash, sealFlash } from '../../../server/files/flash-format';
import { seal, unseal } from '../../../server/files/sealed';
import { SILENT_LOG } from '../../../server/log';
import { PACKAGE_ROOT } from '../../../server/package-root';
import { Session } from '../../../server/session/session';
import { parseRecording, startReplay } from '../../../server/stored/recording';
import { chainCheck } from '../../../server/stored/recording-format';
import { decodeSnapshot, restoreSnapshot, SNAPSHOT_FORMAT } from '../../../server/stored/snapshot';
import { TURN_EFFORT } from '../bounded-run';
import { replaceValue, splice } from '../mutate';
import { checkSameState } from '../same-state';
import { acceptedOrRefused, check, type Target } from '../target';

const RUN_NS = 60e6;

function sample(name: string): Buffer {
  return readFileSync(join(PACKAGE_ROOT, 'test', 'server', 'stored', 'fixtures', name));
}

/**
 * A refused file leaves the machine as it was. One that is taken may hold nonsense that only shows
 * in a run, which may then fail, but has to come back, and leave a machine that can be restored.
 */
function loader(): (load: (session: Session) => void) => string {
  const session = new Session(new Chip({ jit: false }), SILENT_LOG);
  const { machine } = session.chip;
  const blank = machine.save();
  return (load) => {
    session.image = undefined;
    machine.restore(blank);
    if (acceptedOrRefused(() => load(session)) === 'refused') {
      checkSameState(blank, machine, 'After a refusal, the machine');
      return 'refused';
    }
    try {
      machine.runUntil(machine.nowNs + RUN_NS, TURN_EFFORT);
      return 'accepted';
    } catch (error) {
      return error instanceof UserError ? 'refused in the run' : 'halted the run';
    }
  };
}

export const snapshot: Target = {
  quickCases: 40,
  prepare: () => {
    const good = JSON.parse(
      unseal(SNAPSHOT_FORMAT, sample('format-1.snapshot'), '').content.toString(),
    );
    const tryLoading = loader();
    return (random) => {
      let { state } = good.machine;
      for (let edits = random.below(6); edits > 0; edits--) state = replaceValue(random, state);
      const content = { ...good, machine: { ...good.machine, state } };
      const json = JSON.stringify(random.oneIn(4) ? replaceValue(random, content) : content);
      const file = seal(SNAPSHOT_FORMAT, json ?? '');
      return tryLoading((session) => restoreSnapshot(session, decodeSnapshot(file, 'file')));
    };
  },
};

export const recording: Target = {
  quickCases: 30,
  prepare: () => {
    const [header, ...rest] = sample('format-1.recording').toString().trimEnd().split('\n');
    const good = [header, ...rest.map((line) => line.replace(/ \w+$/, ''))];
    const tryLoading = loader();
    return (random) => {
      const index = random.below(good.length);
      const damaged = random.oneIn(4)
        ? splice(random, good[index], ['"keep":', '"endNs":', '{', '[', '"$":'])
        : JSON.stringify(replaceValue(random, JSON.parse(good[index])));
      let chain = '';
      const lines = good.with(index, damaged ?? '').map((line, i) => {
        chain = chainCheck(chain, line);
        return i === 0 ? `${line}\n` : `${line} ${chain}\n`;
      });
      const file = Buffer.from(lines.join(''));
      return tryLoading((session) => startReplay(session, parseRecording(file, 'file')));
    };
  },
};

export const flashFile: Target = {
  quickCases: 30,
  prepare: () => {
    const chip = new Chip();
    const good = encodeFlash(chip, { sha256: '00', ranges: [[0xfe0000, 100]] });
    const headerEnd = good.indexOf('\n');
    const header = good.toString('utf8', 0, headerEnd);
    return (random) => {
      const damaged = random.oneIn(2)
        ? splice(random, header, ['\n', '[', '"', ','])
        : JSON.stringify(replaceValue(random, JSON.parse(header)));
      const file = sealFlash(Buffer.concat([Buffer.from(damaged ?? ''), good.subarray(headerEnd)]));
      return acceptedOrRefused(() => {
        const { contents } = decodeFlash(chip, file, 'file');
        const fits = chip.flash.blocks.every(
          ({ start, end }, i) => contents[i].data.length === end - start,
        );
        check(fits, 'A block has another size');
      });
    };
  },
};
