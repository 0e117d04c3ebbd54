import { Chip } from '../../../peripherals/chip';
import { type Bench, boot, MS, US } from '../../support/bench';

const BLOCK_A = 0xf000;
const BLOCK_7 = 0xfd0000;
/** FMR0 in rewrite mode. */
const [BUSY, READY, PROGRAM_ERROR, ERASE_ERROR] = [0x02, 0x03, 0x43, 0x83];

/** `stored` is the word at `target` beforehand. */
function start(program: string, target = BLOCK_7, word = 0x1234, stored = 0xffff) {
  const bench = boot('flash/rewrite', program).write('target', target).write('word', word);
  bench.chip.probe.writeMemory(target, Uint8Array.of(stored, stored >> 8));
  return bench;
}

function lock(bench: Bench, address = BLOCK_7) {
  const { flash } = bench.chip;
  flash.setLocked(
    flash.blocks.find(({ start }) => start === address)!,
    true,
  );
  return bench;
}

const seen = (bench: Bench, count: number) => bench.readArray('seen', 2, count);
const wordAt = (bench: Bench, address = BLOCK_7) => bench.chip.bus.peek(address, 2);
const warnings = (bench: Bench) => bench.warnings.map(({ message }) => message);

/** For how long the program kept P0_0 high, less the few instructions around the operation. */
function expectHeldFor(bench: Bench, ns: number) {
  const edges = bench.edges('P0_0');
  bench.runTo();
  const [rise, fall] = edges.slice(-2);
  expect(fall.t - rise.t - ns).toBeGreaterThan(0);
  expect(fall.t - rise.t - ns).toBeLessThan(15 * US);
}

test('the blocks are those of figure 25.1', () => {
  const starts = (part: string) => new Chip({ part }).flash.blocks.map(({ start }) => start >> 12);
  const top = [0xfb0, 0xfc0, 0xfd0, 0xfe0, 0xff0, 0xff8, 0xffa, 0xffc, 0xffe, 0xfff];
  expect(starts('M30845FJ')).toEqual([0xf, 0xf80, 0xf90, 0xfa0, ...top]);
  expect(starts('M30845FW')).toEqual([0xf, ...top]);
  expect(starts('M30845MW')).toEqual([]);
});

describe('EW mode 0', () => {
  test('the CPU runs on while the flash shows its status, until read array', () => {
    const bench = start('ew0_program').runTo();
    expect(seen(bench, 6)).toEqual([0x00, BUSY, 0x80, READY, 0x80, 0x1234]);
    expect(bench.read('polls')).toBeGreaterThan(0);
    expect(warnings(bench)).toEqual([]);
  });

  test('programming only clears bits, and reports a word that does not verify', () => {
    const bench = start('ew0_program', BLOCK_A, 0x0ff0, 0x3c3c).runTo();
    expect(seen(bench, 6).slice(2)).toEqual([0x90, PROGRAM_ERROR, 0x80, 0x0c30]);
  });

  test('a wrong second cycle sets both errors, which refuse commands until cleared', () => {
    const bench = start('unconfirmed_erase', BLOCK_7, 0x55, 0x7777).runTo();
    expect(seen(bench, 4)).toEqual([0xb0, PROGRAM_ERROR | ERASE_ERROR, 0x7777, READY]);
    expect(warnings(bench)).toEqual([
      expect.stringMatching('sequence error'),
      expect.stringMatching('clear the status'),
    ]);
  });

  test('read array in place of the confirmation cancels an erase', () => {
    const bench = start('unconfirmed_erase', BLOCK_7, 0xff, 0x7777).runTo();
    expect(seen(bench, 3)).toEqual([0x7777, READY, 0x1111]);
  });

  test('a command is ignored while the flash is busy', () => {
    const bench = start('command_while_busy', BLOCK_A);
    bench.run(2 * MS);
    expect([seen(bench, 1), bench.sfr('FMR0')]).toEqual([[0x00], BUSY]);
    expect(warnings(bench)).toEqual([expect.stringMatching('busy')]);
  });

  test.each([
    ['enabled', 0, 0x7777, 6 * 800 + 500 + 5 * 300],
    ['disabled', 1, 0xffff, 7 * 800 + 500 + 5 * 300],
  ])('erase all, with lock bits %s, spares block A', (_, word, inLockedBlock, ms) => {
    const bench = lock(start('erase_all', BLOCK_7, word, 0x7777));
    bench.chip.probe.writeMemory(BLOCK_A, Uint8Array.of(1));
    expect(bench.run(ms * MS).sfr('FMR0') & 1).toBe(0);
    expect(bench.run(2 * MS).sfr('FMR0') & 0xc1).toBe(1);
    const stored = (address: number) =>
      Buffer.from(bench.chip.flash.view(address, address + 2)).readUInt16LE();
    expect([BLOCK_A, BLOCK_7, 0xfe0000, 0xfffffc].map(stored)).toEqual([
      0xff01,
      inLockedBlock,
      0xffff,
      0xffff,
    ]);
  });

  test('code in the flash is lost as soon as the flash shows its status', () => {
    const bench = start('ew0_from_flash');
    bench.runToStop(1 * MS);
    expect(seen(bench, 1)).toEqual([0]);
    expect(warnings(bench)[0]).toMatch('code outside the flash');
  });
});

describe('EW mode 1', () => {
  test('the CPU is held for 25 us, and then reads the array', () => {
    const bench = start('ew1_program');
    expectHeldFor(bench, 25 * US);
    expect(seen(bench, 3)).toEqual([READY, 0x1234, 0x05]);
    expect(warnings(bench)).toEqual([]);
  });

  test.each([
    [0xf000, 0x10000, 300],
    [0xff8000, 0xffa000, 300],
    [0xff0000, 0xff8000, 500],
    [0xfc0000, 0xfd0000, 800],
  ])('erasing from %d to %d takes %d ms and touches nothing else', (first, end, ms) => {
    const bench = start('ew1_erase', end - 2, 0, 0);
    const probes = [first, end - 2, first - 2, end].filter((at) =>
      bench.chip.probe.isMapped(at, 2),
    );
    for (const at of probes) bench.chip.probe.writeMemory(at, Uint8Array.of(0, 0));
    expectHeldFor(bench, ms * MS);
    expect(probes.map((at) => wordAt(bench, at))).toEqual(
      [0xffff, 0xffff, 0, 0].slice(0, probes.length),
    );
    expect(warnings(bench)).toEqual([]);
  });

  test('a maskable interrupt waits for the end of an erase', () => {
    const bench = start('erase_with_interrupts', BLOCK_A, 0, 0x7777);
    bench.chip.pins.set('INT0', 1);
    bench.chip.pins.set('INT0', 0, 5 * MS);
    expect(seen(bench.runTo(), 7).slice(4)).toEqual([READY, 0x07, 0xffff]);
  });

  test('an NMI cuts an erase short and resets FMR0 and FMR1', () => {
    const bench = start('erase_with_interrupts', BLOCK_A, 0, 0x7777);
    bench.chip.pins.set('NMI', 1);
    bench.chip.pins.set('NMI', 0, 5 * MS);
    expect(seen(bench.runTo('finished', 6 * MS), 7).slice(4)).toEqual([0x01, 0x05, 0x0000]);
  });

  test('the watchdog stands still while an erase holds the CPU, and then counts on', () => {
    const bench = start('erase_under_watchdog', BLOCK_A, 0, 0x7777).runTo();
    expect([wordAt(bench, BLOCK_A), ...warnings(bench)]).toEqual([0xffff]);
    // 300 ms, and then 32768 counts of 4 MHz / 16.
    expect(bench.runTo('_start').now / MS).toBeCloseTo(300 + 131.5, 0);
  });

  test('a reset during an erase frees the CPU and leaves the block unerased', () => {
    const bench = start('ew1_erase', BLOCK_A).run(5 * MS);
    bench.write('selected_program', bench.address('finished')).chip.probe.reset();
    expect(wordAt(bench.runTo('finished', 1 * MS), BLOCK_A)).toBe(0);
  });
});

test('an NMI finds its handler while the flash shows its status in EW mode 0', () => {
  const bench = start('linger_in_status_mode').run(2 * MS);
  bench.chip.pins.set('NMI', 0);
  expect(seen(bench.run(MS), 7).slice(4)).toEqual([0x01, 0x05, 0x1234]);
  expect(warnings(bench)).toEqual([expect.stringMatching('ended CPU rewrite mode')]);
});

describe('lock bits', () => {
  test('are programmed and read by command, and outlast a loss of power', () => {
    const bench = start('lock', BLOCK_7 + 0xfffe).runTo();
    expect(seen(bench, 2)).toEqual([0x47, 0x07]);
    bench.chip.probe.reset('power-on');
    bench.write('selected_program', bench.address('lock')).write('target', BLOCK_7 + 0xfffe);
    expect(seen(bench.runTo(), 1)).toEqual([0x07]);
  });

  test.each([
    ['ew1_program', PROGRAM_ERROR],
    ['ew1_erase', ERASE_ERROR],
  ])('make %s fail', (program, status) => {
    const bench = lock(start(program, BLOCK_7, 0, 0x7777)).runTo();
    expect([...seen(bench, 1), wordAt(bench)]).toEqual([status, 0x7777]);
  });

  test('are overridden by FMR02, and cleared by an erase', () => {
    const bench = lock(start('rewrite_with_locks_disabled')).runTo();
    expect(seen(bench, 4)).toEqual([0x1234, 0x07, 0x47, 0x01]);
    expect(warnings(bench)).toEqual([]);
  });
});

describe('FMR0 and FMR1', () => {
  test.each(['set_without_zero', 'set_too_late'])('FMR01 stays 0 in %s', (program) => {
    const bench = start(program).runTo();
    expect(seen(bench, 1)).toEqual([0x01]);
    expect(warnings(bench)).toEqual([expect.stringMatching('FMR01 stays 0')]);
  });

  test('FMR02 and FMR11 cannot be set outside rewrite mode', () => {
    expect(seen(start('set_outside_rewrite_mode').runTo(), 2)).toEqual([0x01, 0x05]);
  });

  test('FMSTP ends an operation and shuts the flash off', () => {
    const bench = start('stop_during_erase', BLOCK_A, 0, 0x7777).runTo('finished', 2 * MS);
    expect(seen(bench, 3)).toEqual([0x0b, 0xffff, 0x0000]);
    expect(warnings(bench)).toEqual([expect.stringMatching('while FMSTP is 1')]);
  });

  test('FMSTP does nothing outside rewrite mode', () => {
    const bench = start('stop_outside_rewrite_mode', BLOCK_A, 0, 0x7777).runTo();
    expect(seen(bench, 2)).toEqual([0x09, 0x7777]);
  });
});

test.each([
  ['program_without_rewrite_mode', BLOCK_7, 0xffff, 'has no effect'],
  ['program_bytes', BLOCK_7, 0xffff, '16-bit writes'],
  ['program_too_fast', BLOCK_7, 0x1234, 'at most 10 MHz'],
  ['ew1_program', 0xfef000, 0x1234, 'the block that it runs from'],
])('%s gets a warning', (program, target, result, warning) => {
  const bench = start(program, target).runTo();
  expect(wordAt(bench, target)).toBe(result);
  expect(warnings(bench)).toEqual([expect.stringMatching(warning)]);
});

test.each([false, 'eager'] as const)(
  'a bootloader in RAM replaces the application and resets into it (jit: %s)',
  (jit) => {
    const bench = boot('flash/bootloader', undefined, { jit });
    // MOV.W:S #1,R0 and RTS
    bench.chip.probe.writeMemory(BLOCK_7, Uint8Array.of(0x05, 0x01, 0x00, 0xdf));
    expect(bench.runTo('finished', 2000 * MS).readArray('results', 2)).toEqual([1, 2]);
    expect(warnings(bench)).toEqual([]);
  },
);
