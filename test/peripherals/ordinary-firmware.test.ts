import { boot, MS } from '../support/bench';

/** Any warning at all stops the chip, and so fails the test. */
function strictly(program: string, xtalHz: number) {
  return boot('system/ordinary', program, {
    xtalHz,
    wire: (chip) => chip.diagnostics.choose({ strict: true }),
  });
}

test('a kernel on the PLL switches between two user stacks at each tick and each INT', () => {
  const bench = strictly('two_tasks', 10e6)
    .runTo('busy_task')
    .run(5.5 * MS);
  expect(bench.chip.clocks.bclk.hz).toBe(30e6);
  expect(bench.readArray('laps', 2)).toEqual([5, 5]);
  expect(bench.sfr('PD9')).toBe(0x02);
});

test('an idle loop that never sets RLVL wakes at each tick', () => {
  const bench = strictly('idle_loop', 30e6).runTo('start_tick');
  const startNs = bench.now;
  expect((bench.runTo().now - startNs) / MS).toBeCloseTo(5, 1);
});

test('code in RAM rewrites block A with bit instructions, feeding the watchdog meanwhile', () => {
  const bench = strictly('save_setting', 10e6).runTo();
  // FMR00, FMR01 and FMR02, and no error.
  expect([bench.read('status'), bench.chip.bus.peek(0xf000, 2)]).toEqual([0x07, 0xcafe]);
});
