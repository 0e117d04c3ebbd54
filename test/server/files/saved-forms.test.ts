import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readFirmware } from '../../../server/files/read';
import { ihex, srec } from '../../core/image/record-lines';
import { DEMO_ELF, runCli, tempFolder } from '../../support/server';

const RECORD_BYTES = 29;
const BOARD = '# Title\nxtal: 32MHz\nlabels:\n  P8_2: BUTTON\n';
const STIMULUS = `Button, pressed once
$comment Title $end
$timescale 1 ms $end
$var wire 1 ! BUTTON $end
$enddefinitions $end
#0 1!
#5 0!
#6 1!
`;

/** The demo as two files, last record first: half as S-records and half as Intel HEX. */
function demoAsText() {
  const [motorola, intel] = [['Demo, first part'], ['; Demo, second part']];
  const records = readFirmware([DEMO_ELF]).segments.flatMap(({ address, data }) =>
    Array.from({ length: Math.ceil(data.length / RECORD_BYTES) }, (_, i) => ({
      at: address + i * RECORD_BYTES,
      digits: Buffer.from(data.subarray(i * RECORD_BYTES, (i + 1) * RECORD_BYTES)).toString('hex'),
    })),
  );
  records.reverse().forEach(({ at, digits }, i) => {
    const place = at.toString(16).padStart(8, '0');
    if (i % 2) motorola.push(srec(3, place + digits));
    else intel.push(ihex(4, 0, place.slice(0, 4)), ihex(0, at & 0xffff, digits));
  });
  return [
    [...motorola, srec(7, '00000000')],
    [...intel, ihex(1, 0)],
  ].map((file) => `${file.join('\n')}\n`);
}

async function runSavedAs(save: (text: string) => string | Buffer, firmware = demoAsText()) {
  const cwd = join(tempFolder(), 'mes données');
  mkdirSync(cwd);
  const [board, stimulus, ...images] = [BOARD, STIMULUS, ...firmware].map((text, i) => {
    const path = join(cwd, `Pièce ${i}.${['TXT', 'ELF', 'HEX', 'Bin'][i]}`);
    writeFileSync(path, save(text));
    return path;
  });
  const files = [
    ...(images.length > 0 ? images : [DEMO_ELF]),
    '--board',
    board,
    '--stimulus',
    stimulus,
  ];
  const { status, stdout } = await runCli(['run', ...files, '--for', '30ms', '--vcd', 'out.vcd'], {
    cwd,
  });
  return { status, stdout, waveforms: readFileSync(join(cwd, 'out.vcd'), 'utf8') };
}

const lowerCaseHex = (text: string) =>
  text.replace(/(?<=^[S:])[0-9A-F]+$/gm, (digits) => digits.toLowerCase());

let plain: Awaited<ReturnType<typeof runSavedAs>>;
beforeAll(async () => (plain = await runSavedAs((text) => text, [])));

test.each<[string, (text: string) => string | Buffer]>([
  [
    'a byte-order mark, CR LF, blank lines, spaces and Ctrl-Z',
    (text) => `\uFEFF${text.replaceAll('\n', ' \r\n\r\n')}\x1a`,
  ],
  [
    'CR, lower case and no last line end',
    (text) =>
      lowerCaseHex(text)
        .trimEnd()
        .replaceAll('\n', '\r')
        .replace('32MHz', '32 mhz')
        .replace('P8_2', 'p8.2'),
  ],
  [
    'UTF-16',
    (text) =>
      Buffer.from(`\uFEFF${text.replace('32MHz', '32e6').replace('P8_2', 'P82')}`, 'utf16le'),
  ],
  ['big-endian UTF-16 and no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
])('firmware, board and stimulus files with %s give the same run', async (_, save) => {
  expect(plain).toMatchObject({ status: 0, waveforms: expect.stringContaining('#5000000\n') });
  expect(await runSavedAs(save)).toEqual(plain);
});
