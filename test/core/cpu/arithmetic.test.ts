import { testCases } from './rig';

describe('addition and subtraction', () => {
  testCases([
    ['add.b #1,r0l', { r0: 0x127f }, { r0: 0x1280, flags: 'OS' }],
    ['add.w r1,r0', { r0: 0xffff, r1: 1 }, { r0: 0, flags: 'ZC' }],
    ['add.l #1,r2r0', { r2: 0x7fff, r0: 0xffff }, { r2: 0x8000, r0: 0, flags: 'OS' }],
    ['add.l r3r1,r2r0', { r0: 1, r3: 0xffff, r1: 0xffff }, { r2: 0, r0: 0, flags: 'ZC' }],
    ['add.l #0x10000,r2r0', {}, { r2: 1, flags: '' }],
    ['add.l #0x80000000,0x500', { 0x500: '00 00 00 80' }, { 0x500: '00 00 00 00', flags: 'OZC' }],
    ['adc.b r1l,r0h', { r0: 0xfe00, r1: 1, flags: 'C' }, { r0: 0, flags: 'ZC' }],
    ['adcf.w r2', { r2: 0x7fff, flags: 'C' }, { r2: 0x8000, flags: 'OS' }],
    ['addx #-1,r2r0', { r2: 0x8000 }, { r2: 0x7fff, r0: 0xffff, flags: 'OC' }],
    ['addx r1l,r2r0', { r0: 1, r1: 0xff }, { r2: 0, r0: 0, flags: 'ZC' }],
    ['sub.w #1,r0', {}, { r0: 0xffff, flags: 'S' }],
    ['sub.l #1,r2r0', { r2: 0x8000 }, { r2: 0x7fff, r0: 0xffff, flags: 'OC' }],
    ['sub.l r3r1,r2r0', { r0: 1, r3: 0xffff, r1: 0xffff }, { r2: 0, r0: 2, flags: '' }],
    ['sbb.b #1,r0l', { r0: 2 }, { r0: 0, flags: 'ZC' }],
    ['sbb.w r1,r0', { r0: 2, r1: 1, flags: 'C' }, { r0: 1, flags: 'C' }],
    ['subx #-1,r2r0', { r2: 0x7fff, r0: 0xffff }, { r2: 0x8000, r0: 0, flags: 'OS' }],
    ['subx 0x500,r3r1', { r1: 5, 0x500: '05' }, { r1: 0, flags: 'ZC' }],
    ['cmp.b #1,r0l', { r0: 0x80 }, { r0: 0x80, flags: 'OC' }],
    ['cmp.l #1,r2r0', { r2: 0x8000 }, { r2: 0x8000, flags: 'OC' }],
    ['cmp.l r3r1,r2r0', { r2: 0x7fff, r3: 0x8000 }, { flags: 'OS' }],
    ['cmp.w:s 0x500,r0', { r0: 1, 0x500: '02 00' }, { flags: 'S' }],
    ['cmpx #1,r2r0', { r2: 0x8000 }, { flags: 'OC' }],
    ['inc.b r0l', { r0: 0x12ff, flags: 'O' }, { r0: 0x1200, flags: 'OZ' }],
    ['dec.w r0', { flags: 'C' }, { r0: 0xffff, flags: 'SC' }],
    ['neg.b r0l', { r0: 0x80 }, { r0: 0x80, flags: 'OS' }],
    ['neg.w r0', {}, { r0: 0, flags: 'ZC' }],
    ['abs.b r0l', { r0: 0x80, flags: 'C' }, { r0: 0x80, flags: 'OS' }],
    ['abs.w r0', { r0: 0xfffb, flags: 'OC' }, { r0: 5, flags: '' }],
    ['max.b #1,r0l', { r0: 0xff, flags: 'Z' }, { r0: 1, flags: 'Z' }],
    ['min.w r1,r0', { r0: 1, r1: 0x8000 }, { r0: 0x8000, flags: '' }],
    ['clip.w #-5,#5,r0', { r0: 0x8000 }, { r0: 0xfffb, flags: '' }],
    ['clip.b #-5,#5,r0l', { r0: 9 }, { r0: 5 }],
  ]);
});

describe('logic', () => {
  testCases([
    ['and.w #0xf0f0,r0', { r0: 0x8f0f, flags: 'OC' }, { r0: 0x8000, flags: 'OSC' }],
    ['or.b r1h,r0l', { r0: 0x0f, r1: 0x3100 }, { r0: 0x3f, flags: '' }],
    ['xor.w r0,r0', { r0: 0x1234 }, { r0: 0, flags: 'Z' }],
    ['not.b r0h', { r0: 0x0f0f }, { r0: 0xf00f, flags: 'S' }],
    ['tst.b #0x0f,r0l', { r0: 0xf0 }, { r0: 0xf0, flags: 'Z' }],
  ]);
});

describe('an address register or SP as the destination', () => {
  testCases([
    ['add.b #1,a0', { a0: 0x1234ff }, { a0: 0x3500, flags: '' }],
    ['add.b:q #-1,a0', { a0: 1 }, { a0: 0x100, flags: '' }],
    ['adc.b r0l,a1', { a1: 0x7fff, flags: 'C' }, { a1: 0x8000, flags: 'OS' }],
    ['sub.b #1,a0', { a0: 0x100 }, { a0: 0xff, flags: 'C' }],
    ['sbb.b #0,a0', {}, { a0: 0xffff, flags: 'S' }],
    ['cmp.b #0x34,a0', { a0: 0x561234 }, { a0: 0x561234, flags: 'C' }],
    ['and.b #0xff,a0', { a0: 0x1280 }, { a0: 0x80, flags: '' }],
    ['or.b #1,a0', { a0: 0x128000 }, { a0: 0x8001, flags: 'S' }],
    ['xor.b #0xff,a0', { a0: 0x12ff }, { a0: 0x1200, flags: '' }],
    ['tst.b #0x80,a0', { a0: 0x80 }, { flags: '' }],
    ['mov.b:q #-8,a0', { a0: 0x123456 }, { a0: 0xf8, flags: '' }],
    ['add.w #1,a0', { a0: 0x12ffff }, { a0: 0, flags: 'ZC' }],
    ['add.l:s #1,a0', { a0: 0xffffff }, { a0: 0, flags: '' }],
    ['add.l:s #2,a1', { a1: 0x7fffff }, { a1: 0x800001, flags: '' }],
    ['add.l:q #8,sp', {}, { sp: 0x7008, flags: '' }],
    ['add.l:s #-2,sp', {}, { sp: 0x6ffe, flags: 'C' }],
    ['add.l:g #-0x7002,sp', {}, { sp: 0xfffffe, flags: 'S' }],
  ]);
});

describe('multiplication and division', () => {
  testCases([
    ['mul.b #-2,r0l', { r0: 0x5503 }, { r0: 0xfffa, flags: '' }],
    ['mul.w r2,r1', { r1: 0x8000, r2: 2 }, { r3: 0xffff, r1: 0, flags: '' }],
    ['mulu.w #0xffff,0x500', { 0x500: 'ff ff' }, { 0x500: '01 00 fe ff' }],
    ['mulu.w #0x1000,a0', { a0: 0x1234 }, { a0: 0x234000 }],
    ['mul.l r3r1,r2r0', { r2: 0x4000, r0: 1, r1: 6 }, { r2: 0x8000, r0: 6, flags: '' }],
    ['mulu.l r3r1,r2r0', { r0: 3, r3: 0xffff, r1: 0xffff, flags: 'O' }, { r0: 0xfffd, flags: 'O' }],
    ['mulex r3', { r2: 0x4000, r0: 1, r3: 0xfff8 }, { r1: 0xfffd, r2: 0xffff, r0: 0xfff8 }],
    ['div.w #100', { r2: 1, r0: 0x86a1, flags: 'O' }, { r0: 1000, r2: 1, flags: '' }],
    ['div.b #2', { r0: 0xfff9, flags: 'SZC' }, { r0: 0xfffd, flags: 'SZC' }],
    ['div.b r1l', { r0: 1000, r1: 0xf6 }, { r0: 0x009c, flags: '' }],
    ['div.l r3r1', { r2: 0xffff, r0: 0xfff9, r1: 2 }, { r2: 0xffff, r0: 0xfffd }],
    ['divx.b #2', { r0: 0xfff9 }, { r0: 0x01fc }],
    ['divx.w r1', { r0: 7, r1: 0xfffe }, { r0: 0xfffc, r2: 0xffff }],
    ['divx.l r3r1', { r2: 0xffff, r0: 0xfff9, r1: 2 }, { r2: 0xffff, r0: 0xfffc }],
    ['divu.w #0xffff', { r2: 0xfffe, r0: 3 }, { r0: 0xffff, r2: 2, flags: '' }],
    ['divu.l r3r1', { r2: 0xffff, r0: 0xffff, r1: 1 }, { r2: 0xffff, r0: 0xffff, flags: '' }],
    ['divu.b #1', { r0: 0x100 }, { r0: 0x100, flags: 'O' }],
    ['div.b #1', { r0: 0x80 }, { r0: 0x80, flags: 'O' }],
    ['divx.w r1', { r0: 7, r2: 1 }, { r0: 7, r2: 1, flags: 'O' }],
    ['divu.w r1', {}, { r0: 0, flags: 'O' }],
    ['div.l r3r1', { r2: 0x8000, r3: 0xffff, r1: 0xffff }, { r2: 0x8000, r0: 0, flags: 'O' }],
  ]);
});

describe('decimal arithmetic', () => {
  testCases([
    ['dadd.b #0x19,r0l', { r0: 0x68, flags: 'OC' }, { r0: 0x87, flags: 'OS' }],
    ['dadc.w r1,r0', { r0: 0x9998, r1: 1, flags: 'C' }, { r0: 0, flags: 'ZC' }],
    ['dsub.w #1,r0', { r0: 0x1000 }, { r0: 0x0999, flags: 'C' }],
    ['dsbb.b r1l,r0l', { r0: 0x10, r1: 0x10 }, { r0: 0x99, flags: 'S' }],
  ]);
});

describe('shifts and rotations', () => {
  testCases([
    ['shl.b #1,r0l', { r0: 0xc0 }, { r0: 0x80, flags: 'SC' }],
    ['shl.w #-8,r0', { r0: 0x8180, flags: 'O' }, { r0: 0x81, flags: 'OC' }],
    ['shl.l #17,r2r0', { r0: 0xc000 }, { r2: 0x8000, r0: 0, flags: 'SC' }],
    ['shl.l #-32,r2r0', { r2: 0x8000 }, { r2: 0, flags: 'ZC' }],
    ['shl.w r1h,r0', { r0: 1, r1: 0x1000 }, { r0: 0, flags: 'ZC' }],
    ['shl.l r1h,r2r0', { r2: 1, r1: 0xff00 }, { r2: 0, r0: 0x8000, flags: '' }],
    ['shl.b r1h,r0l', { r0: 0x80, flags: 'OZC' }, { r0: 0x80, flags: 'OZC' }],
    ['sha.w r1h,r0', { r0: 0x8000, flags: 'OZC' }, { r0: 0x8000, flags: 'OZC' }],
    ['sha.b #2,r0l', { r0: 0x40 }, { r0: 0, flags: 'OZC' }],
    ['sha.w #-1,r0', { r0: 0x8001, flags: 'O' }, { r0: 0xc000, flags: 'SC' }],
    ['sha.l #1,r2r0', { r2: 0x4000 }, { r2: 0x8000, flags: 'OS' }],
    ['shlnc.l #1,r2r0', { r2: 0xc000 }, { r2: 0x8000, flags: 'S' }],
    ['shlnc.l #-4,r2r0', { r2: 0x8000, flags: 'OC' }, { r2: 0x0800, flags: 'OC' }],
    ['shanc.l #-4,r2r0', { r2: 0x8000, r0: 8, flags: 'O' }, { r2: 0xf800, r0: 0, flags: 'OS' }],
    ['rot.w #4,r0', { r0: 0x1234 }, { r0: 0x2341, flags: 'C' }],
    ['rot.b #-1,r0l', { r0: 1 }, { r0: 0x80, flags: 'SC' }],
    ['rot.b #8,r0l', { r0: 0x81 }, { r0: 0x81, flags: 'SC' }],
    ['rot.w r1h,r0', { r0: 0x1234, r1: 0xf400, flags: 'OC' }, { r0: 0x2341, flags: 'O' }],
    ['rot.b r1h,0x500', { 0x500: '12', flags: 'ZC' }, { 0x500: '12', flags: 'ZC' }],
    ['rolc.b r0l', { r0: 0x80, flags: 'C' }, { r0: 1, flags: 'C' }],
    ['rorc.w r0', { r0: 2, flags: 'C' }, { r0: 0x8001, flags: 'S' }],
  ]);
});
