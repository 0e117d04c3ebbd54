import type { Image } from '../../../core/image/image';
import { readFirmware } from '../../../server/files/read';
import { Bench, type BenchOptions, boot, fixture, MS } from '../../support/bench';
import { DEMO_ELF } from '../../support/server';

const ON = { catch: ['uninitialised-read'] } as const;

const checked = ({ symbols }: Image): BenchOptions => ({
  wire: (chip) => {
    chip.cpu.wiring.nameOf = (address) => symbols.nameOf(address);
    chip.diagnostics.choose(ON);
  },
});

const bootChecked = (program: string, options = {}, name = 'monitor/mistakes') =>
  boot(name, program, { ...checked(fixture(name)), ...options });

function complaint(bench: Bench) {
  const stop = bench.runToStop(5 * MS);
  return stop.kind === 'caught' ? stop.diagnostic.message : undefined;
}

test.each([false, 'eager'])('a read of RAM never written stops once (jit: %s)', (jit) => {
  const bench = bootChecked('read_unwritten', { jit });
  expect(bench.runToStop()).toMatchObject({
    diagnostic: {
      kind: 'uninitialised-read',
      pc: bench.address('before_read') + 1,
      message: expect.stringMatching(/^Read of 0x000\w+ <never_set>, never written/),
    },
  });
  expect(complaint(bench)).toBeUndefined();
});

test('a read by DMA names its channel', () => {
  expect(complaint(bootChecked('dma_from_unwritten'))).toMatch(/<never_set> by DMA0/i);
});

test('RAM stays written through a reset by pin, but not through power-on', () => {
  const bench = bootChecked('read_unwritten').write('never_set', 7);
  const restart = (kind: 'pin' | 'power-on') => {
    bench.chip.probe.reset(kind);
    bench.write('selected_program', bench.address('read_unwritten'));
    return complaint(bench);
  };
  expect(complaint(bench)).toBeUndefined();
  expect(restart('pin')).toBeUndefined();
  expect(restart('power-on')).toContain('never_set');
});

test('what a firmware file puts into RAM counts as written', () => {
  const bench = bootChecked('read_unwritten').run(1000);
  const segments = [
    { address: bench.address('never_set'), data: Uint8Array.of(0, 0) },
    ...bench.image.segments,
  ];
  bench.chip.probe.load({ ...bench.image, segments });
  bench.write('selected_program', bench.address('read_unwritten'));
  expect(complaint(bench)).toBeUndefined();
});

test('a snapshot holds which bytes were written', () => {
  const bench = bootChecked('read_unwritten').runTo('before_read');
  const before = bench.chip.machine.save();
  expect(complaint(bench)).toContain('never_set');
  bench.chip.machine.restore(before);
  expect(complaint(bench)).toContain('never_set');
});

describe.each(['o0', 'o2'])('correct C built with -%s', (level) => {
  test.each(['fields', 'structures', 'arguments', 'pops'])('raises no alarm over %s', (program) => {
    const bench = bootChecked(program, {}, `monitor/ordinary-${level}`).runTo('finished');
    expect(bench.chip.checks.unwrittenRam.knowsAllWrites).toBe(true);
  });
});

test('the demo raises no alarm, and runs exactly as it does unchecked', () => {
  const image = readFirmware([DEMO_ELF]);
  const [watched, plain] = [checked(image), {}].map((options) => {
    const bench = new Bench(image, options);
    bench.chip.serial.uarts[0].write(Buffer.from('fact 5\r'));
    bench.run(100 * MS);
    return { ...bench.chip.machine.save().state, 'chip/written-ram': bench.read('commands') };
  });
  expect(watched['chip/written-ram']).toBe(1);
  expect(watched).toEqual(plain);
});
