import { Hd44780 } from '../../../peripherals/devices';
import { MS } from '../../support/bench';
import { bootWith, net } from './board';

function withDisplay(program: string, lines = 8, size = {}) {
  const { bench, lcd } = bootWith(program, (chip) => ({
    lcd: new Hd44780(chip.machine, 'lcd', {
      rs: net(chip, 'P2_0'),
      rw: net(chip, 'P2_1'),
      e: net(chip, 'P2_2'),
      data: Array.from({ length: lines }, (_, i) => net(chip, `P1_${8 - lines + i}`)),
      ...size,
    }),
  }));
  /** Numbers are instructions, and text is data. */
  const send = (items: (number | string)[], pauseNs = 2 * MS) => {
    const { pins } = bench.chip;
    for (const item of items) {
      pins.set('P2_0', typeof item === 'string' ? 1 : 0);
      for (const byte of typeof item === 'string' ? Buffer.from(item) : [item]) {
        for (let bit = 0; bit < 8; bit++) pins.set(`P1_${bit}`, (byte >> bit) & 1 ? 1 : 0);
        bench.run(pauseNs);
        for (const level of [1, 0] as const) pins.set('P2_2', level);
      }
    }
    return lcd.view();
  };
  return { bench, lcd, send };
}

test.each([8, 4])(
  'firmware that polls the busy flag prints and reads back over %i lines',
  (lines) => {
    const { bench, lcd } = withDisplay(`display_${lines}_bits`, lines);
    bench.runTo();
    expect(lcd.view()).toEqual({
      on: true,
      lines: ['M32C/84         ', '  21°C          '],
      cursor: { row: 0, column: 2 },
      missedWrites: 0,
    });
    expect(bench.readArray('read_back', 1, 2)).toEqual(['3'.charCodeAt(0), 2]);
    expect(bench.read('polls')).toBeGreaterThan(0);
    expect(bench.warnings).toEqual([]);
  },
);

test('the third row of a four-row display carries on the first', () => {
  const { bench, send } = withDisplay('idle', 8, { columns: 4, rows: 4 });
  bench.run(15 * MS);
  expect(send([0x38, 0x0c, 'abcdef', 0xc3, 'gh']).lines).toEqual(['abcd', '   g', 'ef  ', 'h   ']);
});

test('the display shifts, writes backwards, keeps CGRAM apart and goes dark', () => {
  const { bench, send } = withDisplay('idle', 8, { columns: 4, rows: 1 });
  bench.run(15 * MS);
  expect(send([0x0c, 'abc', 0x1c]).lines).toEqual([' abc']);
  expect(send([0x02, 0x40, 'zz', 0x04, 0x83, 'xy']).lines).toEqual(['abyx']);
  expect(send([0x01, 0x07, 0x84, 'hi']).lines).toEqual(['  hi']);
  expect(send([0x08]).lines).toEqual(['    ']);
});

test('a byte that comes while the display is busy is lost, and counted', () => {
  const { bench, send } = withDisplay('idle', 8, { columns: 4, rows: 1 });
  bench.run(15 * MS);
  send([0x0c, 'a']);
  expect(send(['bc'], 20_000)).toMatchObject({ lines: ['ac  '], missedWrites: 1 });
});
