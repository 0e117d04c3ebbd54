import type { Acceptance } from '../../../core/cpu/contract';
import { Hold } from '../../../core/time/cycle-counter';
import { Rig, testCases, VECTORS } from './rig';

const HANDLER = 0x9000;
const TO_HANDLER = '00 90 00 00';
const TIMER: Acceptance = { entry: 'relocatable', vector: 12, level: 3 };
const NMI: Acceptance = { entry: 'fixed', vectorAddress: 0xfffff8 };
const REIT = '9e';

function withHandlers(source: string, flags = '') {
  const rig = new Rig().load(source, { flags, [HANDLER]: REIT, vct: HANDLER, usp: 0x600 });
  for (const vector of [0xffffdc, 0xffffe0, 0xffffe8, 0xfffff8, 0x20])
    rig.setVector(vector, HANDLER);
  return rig.setVector(VECTORS + 4 * 12, HANDLER).setVector(VECTORS, HANDLER);
}

describe('software interrupts', () => {
  const user = { flags: 'UIC', usp: 0x600 };
  const entered = { pc: HANDLER, flags: 'C', usp: 0x600, isp: 0x6ffa, 0x6ffa: '01 80 00 00 c1 00' };
  testCases([
    ['und', { ...user, 0xffffdc: TO_HANDLER }, entered],
    ['brk', { ...user, 0xffffe4: TO_HANDLER }, entered],
    ['brk', { ...user, 0xffffe4: 'ff ff ff ff', [VECTORS]: TO_HANDLER }, entered],
    ['brk2', { ...user, 0x20: TO_HANDLER }, entered],
    ['into', { flags: 'O', 0xffffe0: TO_HANDLER }, { pc: HANDLER, 0x6ffa: '01 80 00 00 20 00' }],
    ['into', {}, { sp: 0x7000 }],
    [
      'int #31',
      { ...user, [VECTORS + 124]: TO_HANDLER },
      { ...entered, 0x6ffa: '02 80 00 00 c1 00' },
    ],
    [
      'int #32',
      { ...user, [VECTORS + 128]: TO_HANDLER },
      { pc: HANDLER, flags: 'UC', usp: 0x5fa, isp: 0x7000 },
    ],
    [
      'reit',
      { 0x7000: '00 90 00 00 91 30', usp: 0x600 },
      { pc: HANDLER, flg: 0x3091, isp: 0x7006, sp: 0x600 },
    ],
    ['freit', { svp: HANDLER, svf: 0x2045 }, { pc: HANDLER, flg: 0x2045, sp: 0x7000 }],
  ]);
});

describe('the interrupt sequence takes the cycles of table 11.4', () => {
  test.each<[string, number, (rig: Rig) => unknown]>([
    ['int #12', 12, () => {}],
    ['int #12', 14, (rig) => rig.set({ intb: 0xe001 }).setVector(0xe031, HANDLER)],
    ['und', 13, () => {}],
    ['into', 14, () => {}],
    ['brk', 17, (rig) => rig.set({ 0xffffe7: 'ff' })],
    ['brk', 19, (rig) => rig.set({ 0xffffe4: TO_HANDLER })],
    ['nop', 14, (rig) => rig.request(TIMER)],
    ['nop', 16, (rig) => rig.request(TIMER).set({ intb: 0xe001 }).setVector(0xe031, HANDLER)],
    ['nop', 13, (rig) => rig.request(NMI)],
    ['nop', 13, (rig) => rig.cpu.setAddressMatches([0x8000])],
    ['nop', 5, (rig) => rig.request({ entry: 'high-speed' })],
  ])('case %#, at %s, takes %i', (source, cycles, prepare) => {
    const rig = withHandlers(source, 'IO');
    prepare(rig);
    expect(rig.step()).toBe(cycles);
    rig.expect({ pc: HANDLER });
  });
});

describe('requests', () => {
  test('one is entered on ISP, with I and U clear and IPL at its level', () => {
    const rig = withHandlers('nop', 'UIZ').request(TIMER).runTo(HANDLER);
    rig.expect({ flg: 0x3004, usp: 0x600, isp: 0x6ffa, 0x6ffa: '00 80 00 00 c4 00' });
    rig.runTo().expect({ flags: 'UIZ', isp: 0x7000 });
  });

  test('one waits while IPL is at its level, and one instruction more once it is lowered', () => {
    const rig = withHandlers('nop; ldipl #2; inc.w r0; inc.w r0').set({ flg: 0x3040 });
    rig.request(TIMER).runTo(HANDLER).expect({ r0: 1 });
  });

  test('one more instruction runs after FSET I, and none after REIT', () => {
    const rig = withHandlers('fset i; inc.w r0; inc.w r0')
      .request(TIMER)
      .request({ ...TIMER });
    rig.runTo(HANDLER).expect({ r0: 1 }).runTo(HANDLER).expect({ r0: 1 });
  });

  test('NMI ignores the I flag and sets IPL to 7', () => {
    withHandlers('nop').request(NMI).runTo(HANDLER).expect({ flg: 0x7000 });
  });

  test('the high-speed interrupt saves FLG and PC in registers', () => {
    const rig = withHandlers('nop', 'IC').request({ entry: 'high-speed' }).runTo(HANDLER);
    rig.expect({ svf: 0x41, svp: 0x8000, sp: 0x7000, flg: 0x7001 });
  });

  test('a DMAC II transfer takes its cycles, and enters its end handler if it has one', () => {
    const rig = withHandlers('nop').request({ entry: 'transfer', cycles: 30 });
    expect(rig.step()).toBe(31);
    rig.request({ entry: 'transfer', cycles: 40, handler: HANDLER });
    expect(rig.step()).toBe(40);
    rig.expect({ pc: HANDLER, flg: 0x7000 });
  });

  test('none comes between an INDEX and its instruction', () => {
    const rig = withHandlers('indexbd.b r0l; inc.b 0x500', 'I').set({ r0: 1 });
    rig.run(1);
    rig.request(TIMER).runTo(HANDLER).expect({ 0x500: '00 01' });
  });

  test('a string instruction is suspended with PC on it, and then goes on', () => {
    const rig = withHandlers('sstr.b', 'I').set({ r0: 7, r3: 50, a1: 0x500 });
    rig.run(20);
    rig.request(TIMER).runTo(HANDLER).expect({ 0x6ffa: '00 80 00 00', 0x500: '07', 0x531: '00' });
    rig.runTo().expect({ r3: 0, a1: 0x532, 0x531: '07 00' });
  });

  test('WAIT holds the CPU until a request, which returns to the next instruction', () => {
    const rig = withHandlers('fset i; wait; inc.w r0');
    rig.run();
    expect(rig.cycles.isHeld(Hold.Wait)).toBe(true);
    rig.request(TIMER).runTo(HANDLER).expect({ r0: 0, 0x6ffa: '04 80' });
  });

  test('an address match comes before its instruction, whatever the I flag', () => {
    const rig = withHandlers('inc.w r0; inc.w r0');
    rig.cpu.setAddressMatches([0x8002]);
    rig.runTo(HANDLER).expect({ r0: 1, 0x6ffa: '02 80' });
  });
});

describe("firmware's own D flag", () => {
  test('it raises the interrupt at 000020 after each instruction, but none in the handler', () => {
    const rig = withHandlers('fset d; inc.w r0; inc.w r0; inc.w r0');
    rig.runTo(HANDLER).expect({ r0: 1, flags: '', 0x6ffa: '04 80 00 00 02 00' });
    rig.runTo(HANDLER).expect({ r0: 2, sp: 0x6ffa });
  });

  test('with no handler, it stops an attached debugger and leaves the stack alone', () => {
    const rig = new Rig().load('fset d; inc.w r0; inc.w r0');
    rig.cpu.debuggerAttached = true;
    expect(rig.run()).toEqual({ kind: 'step' });
    rig.expect({ r0: 1, pc: 0x8004, sp: 0x7000, flags: 'D' });
  });

  test('with no handler and no debugger, it is a crash', () => {
    expect(new Rig().load('fset d; nop').run()).toMatchObject({
      diagnostic: { kind: 'blank-vector' },
    });
  });
});
