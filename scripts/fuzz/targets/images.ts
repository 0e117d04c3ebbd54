import { readFileSync } from 'node:fs';
import { ADDRESS_SPACE } from '../../../core/bus/region';
import { ElfFile } from '../../../core/image/elf-file';
import type { Image } from '../../../core/image/image';
import { parseImage } from '../../../core/image/parse';
import { DEMO_FIRMWARE } from '../../../server/cli/demo';
import { ihex, srec } from '../../../test/core/image/record-lines';
import { overwrite, splice } from '../mutate';
import { acceptedOrRefused, check, listOf, type Random, randomBytes, type Target } from '../target';

const ELF_HEADERS_BYTES = 200;
const DWARF_SECTIONS = ['.debug_line', '.debug_line', '.debug_info', '.debug_abbrev'];

function readSoundImage(bytes: Uint8Array): Image {
  const image = parseImage(bytes, 'app');
  let end = 0;
  for (const { address, data } of image.segments) {
    check(address >= end, 'Segments overlap, or are out of order');
    end = address + data.length;
    image.symbols.describe(address);
  }
  check(end <= ADDRESS_SPACE, 'A segment lies beyond 16 MB');
  image.lines?.rows.forEach(({ address, end }, i, rows) =>
    check(end >= address && address >= (rows[i - 1]?.address ?? 0), 'Lines are out of order'),
  );
  return image;
}

export const elf: Target = {
  quickCases: 200,
  prepare: () => {
    const sample = readFileSync(DEMO_FIRMWARE);
    const { sections } = new ElfFile(sample, 'demo');
    const tablesStart = sections[sections.length - 3].offset;
    const stretches = [
      [0, ELF_HEADERS_BYTES],
      [tablesStart, sample.length - tablesStart],
      [sample.length - 40 * sections.length, 40 * sections.length],
      [],
    ];
    return (random) => {
      const file = overwrite(random, sample, ...random.pick(stretches));
      const length = random.oneIn(20) ? random.below(file.length) : file.length;
      return acceptedOrRefused(() => readSoundImage(file.subarray(0, length)));
    };
  },
};

/** Damaged debug information may cost the source lines, but never the firmware. */
export const dwarf: Target = {
  quickCases: 200,
  prepare: () => {
    const sample = readFileSync(DEMO_FIRMWARE);
    const file = new ElfFile(sample, 'demo');
    const sections = DWARF_SECTIONS.flatMap((name) => file.findSection(name) ?? []);
    return (random) => {
      const { offset, size } = random.pick(sections);
      const length = random.oneIn(2) ? Math.min(size - 4, 64) : size - 4;
      const { lines } = readSoundImage(overwrite(random, sample, offset, length));
      return lines?.problem ? 'lines refused' : 'accepted';
    };
  },
};

const digits = (random: Random, bytes: number): string =>
  randomBytes(random, bytes).toString('hex');

/** Records with right checksums, of any type and size, and half the time damaged as text too. */
function recordTarget(record: (random: Random) => string, closing: string): Target {
  return {
    quickCases: 1000,
    prepare: () => (random) => {
      let text = [...listOf(1 + random.below(5), () => record(random)), closing].join('\n');
      if (random.oneIn(2))
        text = splice(random, text, ['\r', '\n', '\x1a', ' ', ':', 'S3', '$$', 'F']);
      const file = Buffer.from(text, random.oneIn(10) ? 'utf16le' : 'latin1');
      return acceptedOrRefused(() => readSoundImage(file));
    },
  };
}

export const srecord = recordTarget(
  (random) => srec(random.oneIn(3) ? random.below(10) : 2, digits(random, random.below(24))),
  srec(8, '000000'),
);

export const hex = recordTarget(
  (random) => {
    const type = random.oneIn(2) ? random.below(7) : 0;
    return ihex(
      type,
      random.value(2),
      digits(random, type ? random.pick([0, 2, 2, 4]) : random.below(24)),
    );
  },
  ihex(1, 0),
);
