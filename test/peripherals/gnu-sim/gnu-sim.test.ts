import { boot, MS } from '../../support/bench';

const RESULTS = 0x300100;

function start(program: string) {
  const bench = boot('gnu-sim/calls', undefined, { part: 'gnu-sim' });
  bench.chip.probe.writeRegister('pc', bench.address(program));
  const sim = bench.chip.gnuSim!;
  const bytes: number[] = [];
  sim.output.watch((byte) => bytes.push(byte));
  return {
    bench,
    sim,
    output: () => Buffer.from(bytes).toString(),
    results: (count: number, size: number) =>
      Array.from({ length: count }, (_, i) => bench.chip.bus.peek(RESULTS + i * size, size)),
  };
}

describe('gnu-sim', () => {
  it('prints stdout and stderr, and exits with the low byte of the status', () => {
    const { bench, output, results } = start('hello');
    expect(bench.runToStop()).toEqual({ kind: 'exit', status: 3 });
    expect([output(), ...results(1, 2)]).toEqual(['hello\nhe!', 6]);
    expect(bench.chip.machine.nextActivityNs).toBe(Infinity);
  });

  it('runs again from the entry point after a reset', () => {
    const { bench, output } = start('files');
    bench.runToStop();
    bench.chip.probe.reset();
    expect(bench.runToStop()).toEqual({ kind: 'exit', status: 3 });
    expect(output()).toContain('hello');
  });

  it('sleeps in read until there is input, or its end', () => {
    const { bench, sim, output } = start('echo');
    expect(bench.run(MS).chip.machine.nextActivityNs).toBe(Infinity);
    sim.write(Buffer.from('one two'));
    // The read that was waiting takes four bytes at once.
    expect(sim.backlog).toBe(3);
    sim.write(Buffer.from(' three'), 5 * MS);
    sim.endInput(9 * MS);
    expect(bench.runToStop()).toEqual({ kind: 'exit', status: 0 });
    expect([output(), Math.floor(bench.now / MS)]).toEqual(['one two three', 9]);
  });

  it('opens no files, ignores unknown calls, and writes 256 bytes a call at most', () => {
    const { bench, results } = start('files');
    expect(bench.runToStop()).toEqual({ kind: 'exit', status: 1 });
    expect(results(6, 2)).toEqual([0xffff, 0xffff, 0, 42, 77, 256]);
  });

  it('tells the emulated time of day', () => {
    const { bench, sim, results } = start('clock');
    sim.write(Uint8Array.of(0), 2500 * MS);
    bench.runToStop(3000 * MS);
    const [seconds, microseconds] = results(2, 4);
    expect([seconds, Math.floor(microseconds / 1000)]).toEqual([2, 500]);
  });

  it("has the simulator's UART, where the second zero byte ends the run", () => {
    const { bench, sim, output } = start('uart');
    sim.write(Buffer.from('a\0b\0c'), 1000);
    expect(bench.runToStop(MS)).toEqual({ kind: 'exit', status: 0 });
    expect(output()).toBe('ab');
  });
});
