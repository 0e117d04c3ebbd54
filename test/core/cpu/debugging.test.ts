import type { TraceStep } from '../../../core/cpu/contract';
import { Coverage } from '../../../core/cpu/coverage';
import { Rig, type State, VECTORS } from './rig';

const TIMER = { entry: 'relocatable', vector: 12, level: 3, name: 'TA0' } as const;

describe("the debugger's step", () => {
  test('it shows in no FLG that firmware stores or pushes', () => {
    const rig = new Rig().load('stc flg,r0; int #1').setVector(VECTORS + 4, 0x9000);
    rig.step();
    rig.step();
    rig.expect({ r0: 0, pc: 0x9000, 0x6ffe: '00 00' });
  });

  test.each(['indexbd.b r0l; inc.b 0x500', 'sstr.b'])('it covers all of %s', (source) => {
    const rig = new Rig().load(source, { r3: 100, a1: 0x500 });
    rig.step();
    rig.expect({ pc: rig.end });
  });

  test('deferred interrupts wait for whole instructions, and are not lost', () => {
    const rig = new Rig().load('sstr.b; inc.w r1; inc.w r1', { r3: 9, a1: 0x500, flags: 'I' });
    rig
      .setVector(VECTORS + 48, 0x9000)
      .request(TIMER)
      .cpu.deferInterrupts(2);
    rig.runTo(0x9000).expect({ r3: 0, r1: 1 });
  });
});

describe.each([false, true, 'eager'] as const)('with the compiler set to %s', (jit) => {
  const LOOP = '1: inc.w r0; add.w #2,r1; jmp.b 1b';

  test('a breakpoint in a hot loop stops once a pass, for as long as anyone wants it', () => {
    const rig = new Rig(jit).load(LOOP);
    rig.run();
    rig.cpu.addBreakpoint(0x8002);
    const passes = rig.runTo(0x8002).cpu.readRegister('r0');
    expect(rig.run()).toEqual({ kind: 'breakpoint', address: 0x8002 });
    rig.expect({ r0: passes + 1, r1: 2 * passes });
    rig.cpu.removeBreakpoint(0x8002);
    expect(rig.run()).toEqual({ kind: 'time' });
  });

  test('a breakpoint on a string instruction stops once, however it is sliced', () => {
    const rig = new Rig(jit).load('sstr.b; 1: jmp.b 1b', { r3: 100, a1: 0x500 });
    rig.cpu.addBreakpoint(0x8000);
    const stops = Array.from({ length: 30 }, () => rig.run(10).kind);
    expect(stops.filter((kind) => kind === 'breakpoint')).toHaveLength(1);
    rig.expect({ r3: 0 });
  });

  test('hot code that a debugger replaces runs in its new form', () => {
    const rig = new Rig(jit).load(LOOP);
    rig.run();
    rig.runTo(0x8000).load('1: inc.w r0; add.w #3,r1; jmp.b 1b', { r0: 0, r1: 0 }).run();
    rig.runTo(0x8000).expect({ r1: 3 * rig.cpu.readRegister('r0') });
  });

  test('hot code that rewrites its own next instruction runs the new one', () => {
    const source = '1: mov.w r0,2f+2; 2: add.w:g #0,r1; adjnz.w #-1,r0,1b';
    new Rig(jit)
      .load(source, { r0: 300 })
      .runTo()
      .expect({ r1: (300 * 301) / 2 });
  });

  test('coverage counts runs and taken branches', () => {
    const rig = new Rig(jit).load('1: dec.w r0; jne 1b; jeq 2f; nop; 2: sstr.b', {
      r0: 500,
      r3: 9,
    });
    const coverage = new Coverage();
    rig.cpu.setCoverage(coverage);
    rig.runTo();
    expect([...coverage.counts].filter(([, { executed }]) => executed).sort()).toEqual([
      [0x8000, { executed: 500, taken: 0 }],
      [0x8002, { executed: 500, taken: 499 }],
      [0x8004, { executed: 1, taken: 1 }],
      [0x8007, { executed: 1, taken: 0 }],
    ]);
  });

  test('a stack that outgrows its stated bounds is caught at the push that does it', () => {
    const rig = new Rig(jit).load('1: push.w r0; jmp.b 1b');
    rig.cpu.setStackBounds([{ start: 0x6800, end: 0x7000 }]);
    expect(rig.run()).toMatchObject({ diagnostic: { kind: 'stack', pc: 0x8000 } });
    rig.expect({ sp: 0x67fe });
  });

  test('a stack that runs into the register area is caught', () => {
    const rig = new Rig(jit).load('1: push.w r0; jmp.b 1b', { sp: 0xc00 });
    const device = { read: () => 0, write: () => {}, peek: () => 0 };
    rig.bus.map({ name: 'SFR', kind: 'device', device, start: 0, end: 0x400 });
    expect(rig.run()).toMatchObject({ diagnostic: { kind: 'stack', pc: 0x8000 } });
    rig.expect({ sp: 0x3fe });
  });

  test('a task whose stack ends where the stated one starts raises no alarm', () => {
    const rig = new Rig(jit).load(
      'push.w r0; ldc #0x6800,sp; push.w r0; ldc #0,sp; ldc #0x7000,sp',
    );
    rig.cpu.setStackBounds([{ start: 0x6800, end: 0x7000 }]);
    expect(rig.runTo().warnings).toEqual([]);
  });
});

test('a tracer is told of calls, returns and interrupts, and of every cycle', () => {
  const rig = new Rig('eager').load('jsr.w 1f; jmp.b 2f; 1: rts; 2: nop', {
    flags: 'I',
    0x9000: '9e',
  });
  const steps: TraceStep[] = [];
  rig.cpu.addTracer((step) => steps.push(step));
  rig
    .setVector(VECTORS + 48, 0x9000)
    .request(TIMER)
    .runTo();
  expect(steps.map(({ pc, flow, isInstruction }) => [pc, flow, isInstruction])).toEqual([
    [0x8000, 'interrupt', false],
    [0x9000, 'interrupt-return', true],
    [0x8000, 'call', true],
    [0x8005, 'return', true],
    [0x8003, 'plain', true],
    [0x8006, 'plain', true],
  ]);
  expect(steps.reduce((sum, { cycles }) => sum + cycles, 0)).toBe(rig.cycles.tick);
});

describe('crashes', () => {
  const ERASED = 'ff '.repeat(16);

  function crashing(source: string, state: State, prepare?: (rig: Rig) => unknown) {
    const rig = new Rig().load(source, { flags: 'I', ...state });
    rig.bus.map({ name: 'RAM', kind: 'ram', start: 0, end: 0x10000 });
    rig.bus.map({ name: 'flash', kind: 'rom', start: 0xf80000, end: 0x1000000 });
    prepare?.(rig);
    return rig;
  }

  describe.each<[string, string, number, RegExp, State, ((rig: Rig) => unknown)?]>([
    ['nop; brk', 'blank-vector', 0x8001, /BRK.*0xFFFFE4/, {}, undefined],
    ['nop; und', 'blank-vector', 0x8001, /UND.*0xFFFFFF/, { 0xffffdc: ERASED }, undefined],
    ['int #5', 'blank-vector', 0x8000, /5.*before INTB/, { intb: 0 }, undefined],
    ['nop', 'blank-vector', 0x8000, /TA0.*interrupt 12/, {}, (rig) => rig.request(TIMER)],
    ['nop', 'blank-vector', 0xffffff, /reset/, { 0xfffff0: ERASED }, (rig) => rig.cpu.reset()],
    ['nop; .byte 0xfe', 'undefined-instruction', 0x8001, /FE/, { 0xffffdc: '00 90' }, undefined],
    [
      'jmp.a 0xf80004',
      'blank-flash',
      0xf80004,
      /erased/,
      { 0xf80000: ERASED, 0xffffdc: '00 90' },
      undefined,
    ],
    ['jmp.a 0x123456', 'blank-flash', 0x123456, /no memory/, {}, undefined],
  ])('%s as a %s', (source, kind, pc, message, state, prepare) => {
    test(`it stops at the culprit, saying ${message}`, () => {
      const rig = crashing(source, state, prepare);
      const diagnostic = { kind, pc, message: expect.stringMatching(message) };
      expect(rig.run()).toMatchObject({ kind: 'caught', diagnostic });
      rig.expect({ pc });
    });

    test('going on from the stop gives the run that catches nothing', () => {
      const [caught, uncaught] = [0, 1].map(() => crashing(source, state, prepare));
      uncaught.diagnostics.caught.clear();
      uncaught.run(100);
      for (let stops = 0; stops < 100; stops++) caught.machine.runUntil(100);
      expect(caught.machine.save()).toEqual(uncaught.machine.save());
    });
  });

  test('an unassigned opcode that is not caught goes to the UND handler', () => {
    const rig = crashing('nop; .byte 0xfe', { 0xffffdc: '00 90' });
    rig.diagnostics.caught.clear();
    rig.runTo(0x9000).expect({ 0x6ffa: '02 80' });
  });

  test('an UND that is the last programmed byte, and has a handler, is no crash', () => {
    const state = { 0xf80000: `de ${ERASED}`, 0xffffdc: '00 90' };
    expect(crashing('jmp.a 0xf80000', state).runTo(0x9000).warnings).toEqual([]);
  });

  test('an interrupt before ISP is set breaks a rule', () => {
    const rig = new Rig().load('int #5', { isp: 0 }).setVector(VECTORS + 20, 0x9000);
    expect(rig.runTo(0x9000).warnings).toMatchObject([{ kind: 'rule', section: '27.7.1' }]);
  });
});
