import type { CpuRegister } from '../../../core/cpu/contract';
import { type Case, Rig, testCases } from './rig';

describe('the stack', () => {
  const all = { r0: 1, r1: 2, r2: 3, r3: 4, a0: 5, a1: 6, sb: 7, fb: 0x123408 };
  const stacked = '01 00 02 00 03 00 04 00 05 00 00 00 06 00 00 00 07 00 00 00 08 34 12 00';
  const task = { 0x500: '01', 0x602: '91 0c' };
  testCases([
    ['push.b #1', { 0x6ffe: 'ff ff' }, { sp: 0x6ffe, 0x6ffe: '01 ff' }],
    ['push.l #0x12345678; pop.w r0; pop.b r1l', {}, { sp: 0x7000, r0: 0x5678, r1: 0x34 }],
    ['pusha 2[a0]', { a0: 0x123456, 0x6fff: 'ff' }, { sp: 0x6ffc, 0x6ffc: '58 34 12 00' }],
    ['pushm r0,r1,r2,r3,a0,a1,sb,fb', all, { sp: 0x6fe8, 0x6fe8: stacked }],
    ['popm r0,r1,r2,r3,a0,a1,sb,fb', { 0x7000: stacked }, { ...all, sp: 0x7018 }],
    ['pushc sp', {}, { 0x6ffc: '00 70 00 00' }],
    ['popc sp', { 0x7000: '00 06 00 00' }, { sp: 0x600 }],
    ['popc flg', { 0x7000: '81 00', usp: 0x600 }, { sp: 0x600, isp: 0x7002, flags: 'UC' }],
    ['enter #200', { fb: 0x123456 }, { fb: 0x6ffc, sp: 0x6f34, 0x6ffc: '56 34 12 00' }],
    [
      'exitd',
      { fb: 0x600, 0x600: '01 02 03 00 00 90 00 00' },
      { fb: 0x030201, sp: 0x608, pc: 0x9000 },
    ],
    [
      'stctx 0x500,0x600',
      { ...all, ...task },
      { sp: 0x6ff4, 0x6ff6: '01 00 05 00 00 00 08 34 12 00' },
    ],
    [
      'ldctx 0x500,0x600',
      { ...task, 0x7000: '01 00 05 00 00 00 08 34 12 00' },
      { r0: 1, a0: 5, fb: 0x123408, sp: 0x700c },
    ],
  ]);
});

describe('control registers', () => {
  const wide: CpuRegister[] = [
    'intb',
    'sb',
    'fb',
    'svp',
    'vct',
    'dma0',
    'dma1',
    'dra0',
    'dra1',
    'dsa0',
    'dsa1',
  ];
  const narrow: CpuRegister[] = ['dct0', 'dct1', 'drc0', 'drc1', 'svf'];
  testCases([
    ...wide.map((name): Case => [
      `ldc #0x123456,${name}; stc ${name},0x500`,
      { 0x503: 'ff' },
      { [name]: 0x123456, 0x500: '56 34 12 00' },
    ]),
    ...narrow.map((name): Case => [
      `ldc r0,${name}; pushc ${name}; stc ${name},r1`,
      { r0: 0x8123 },
      { [name]: 0x8123, r1: 0x8123, 0x6ffe: '23 81', flags: '' },
    ]),
    ['ldc 0x500,dsa1', { 0x500: '01 02 03 04' }, { dsa1: 0x030201 }],
    ['ldc #0x1234,dmd0; pushc dmd0; popc dmd1', {}, { dmd0: 0x34, dmd1: 0x34, sp: 0x7000 }],
    ['pushc svp; popc vct', { svp: 0x123456 }, { vct: 0x123456, sp: 0x7000 }],
    ['ldc #0x600,isp; fset u; ldc #0x500,sp', {}, { isp: 0x600, usp: 0x500, sp: 0x500 }],
    ['fset s; fset z; fset o; fset c; fclr z', {}, { flags: 'OSC' }],
    ['ldipl #5; stc flg,r0', { flags: 'C' }, { r0: 0x5001 }],
    ['fset b; mov.w #2,r0; stc fb,a0; fclr b', { r0: 1, fb: 5, a0: 6 }, { r0: 1, a0: 6, fb: 5 }],
  ]);

  test('a write to FLG selects a bank and a stack, and swaps no stored register', () => {
    const { cpu } = new Rig().set({ r0: 1, usp: 2 });
    cpu.writeRegister('r0', 3, 1);
    cpu.writeRegister('flg', 0x90);
    expect([0, 1, undefined].map((bank) => cpu.readRegister('r0', bank as 0))).toEqual([1, 3, 3]);
    expect([cpu.readRegister('sp'), cpu.readRegister('isp')]).toEqual([2, 0x7000]);
  });

  test('the DMA controller hears of writes to its mode and count registers', () => {
    const rig = new Rig().load('ldc #1,dmd1; ldc #2,drc0; ldc #3,dct0');
    const heard: string[] = [];
    rig.cpu.wiring.onDmaRegisterWrite = (name) => heard.push(name);
    rig.runTo();
    expect(heard).toEqual(['dmd1', 'dct0']);
  });
});

describe('jumps and calls', () => {
  const special = { 0xffffda: '34 12', 0xfffe00: '78 56' };
  testCases([
    ['jmp.s 1f; inc.w r0; 1: inc.w r1', {}, { r0: 0, r1: 1 }],
    ['jmp.b 2f; 1: jmp.w 3f; 2: jmp.b 1b; inc.w r0; 3: nop', {}, { r0: 0 }],
    ['jmp.a 0x123456', {}, { pc: 0x123456 }],
    ['nop; jmpi.w r0', { r0: 0xff00 }, { pc: 0x7f01 }],
    ['jmpi.a r2r0', { r2: 0xff12, r0: 0x3456 }, { pc: 0x123456 }],
    ['indexwd.b r0l; jmpi.w 0x500', { r0: 1, 0x502: '00 01' }, { pc: 0x8102 }],
    ['jmps #18', special, { pc: 0xff1234 }],
    ['jsrs #255', special, { pc: 0xff5678, 0x6ffc: '02 80 00 00' }],
    ['jsr.a 0x123456', {}, { pc: 0x123456, sp: 0x6ffc, 0x6ffc: '04 80 00 00' }],
    ['jsr.w 1f; jmp.b 2f; 1: inc.w r0; rts; 2: nop', {}, { r0: 1, sp: 0x7000 }],
    ['jsri.w a0', { a0: 0x100 }, { pc: 0x8100, 0x6ffc: '02 80 00 00' }],
    ['jsri.a 0x500', { 0x500: '56 34 12' }, { pc: 0x123456, 0x6ffc: '05 80 00 00' }],
    ['1: inc.w r1; adjnz.b #1,r0l,1b', { r0: 0xfd }, { r0: 0, r1: 3, flags: '' }],
    ['1: inc.w r1; sbjnz.w #2,0x500,1b', { 0x500: '08 00' }, { r1: 4, 0x500: '00 00' }],
  ]);

  const TAKEN_AND_NOT = {
    geu: ['C', ''],
    gtu: ['C', 'ZC'],
    eq: ['Z', ''],
    n: ['S', 'O'],
    le: ['O', 'OS'],
    o: ['O', 'S'],
    ge: ['OSZ', 'S'],
    ltu: ['Z', 'C'],
    leu: ['ZC', 'C'],
    ne: ['C', 'Z'],
    pz: ['O', 'S'],
    gt: ['OS', 'Z'],
    no: ['S', 'O'],
    lt: ['S', 'Z'],
  };
  testCases(
    Object.entries(TAKEN_AND_NOT).flatMap(([condition, flagSets]) =>
      flagSets.map((flags, r0): Case => [`j${condition} 1f; inc.w r0; 1: nop`, { flags }, { r0 }]),
    ),
  );
});

describe('cycles', () => {
  // Section 11.6.4: 42 with the divisor in a register, and what each kind of addressing adds.
  test.each([
    ['divx.l r3r1', 42],
    ['divx.l 0x500', 44],
    ['.byte 9; divx.l 0x500', 47],
  ])('%s takes %i', (source, cycles) => {
    expect(new Rig().load(source).step()).toBe(cycles);
  });

  test('an INDEX adds one to the instruction that it modifies', () => {
    const cyclesOf = (source: string) => {
      const rig = new Rig().load(source);
      const steps: number[] = [];
      rig.cpu.addTracer(({ cycles }) => steps.push(cycles));
      rig.step();
      return steps[1];
    };
    expect(cyclesOf('indexld.b r0l; divx.l 0x500')).toBe(45);
    expect(cyclesOf('indexld.b r0l; .byte 9; divx.l 0x500')).toBe(48);
  });

  test('wait states of operands and of the fetch add to an instruction', () => {
    const rig = new Rig().load('divx.l 0x500');
    rig.bus.map({
      name: 'slow',
      kind: 'ram',
      start: 0x500,
      end: 0x9000,
      waits: () => 3,
      fetchWaits: (_, length) => length,
    });
    expect(rig.step()).toBe(44 + 3 + 5);
  });
});
