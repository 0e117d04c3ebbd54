import { testCases } from './rig';

describe('addressing', () => {
  testCases([
    ['mov.b 0xff[a0],r0l', { a0: 0x500, 0x5ff: '12' }, { r0: 0x12 }],
    ['mov.b 0xff[sb],r0l', { sb: 0x500, 0x5ff: '12' }, { r0: 0x12 }],
    ['mov.b -0x100[fb],r0l', { fb: 0x600, 0x500: '12' }, { r0: 0x12 }],
    ['mov.b 0x9000[a1],r0l', { a1: 0x500, 0x9500: '12' }, { r0: 0x12 }],
    ['mov.b 0xffffff[a0],r0l', { a0: 0x501, 0x500: '12' }, { r0: 0x12 }],
    ['mov.w r0,0xffffff', { r0: 0x1234 }, { 0xffffff: '34', 0: '12' }],
    ['mov.w -2[sp],r0', { 0x6ffe: '34 12' }, { r0: 0x1234 }],
    ['mov.b r0l,3[sp]', { r0: 0x80 }, { 0x7003: '80', flags: 'S' }],
    // mov.w 4[sp],0x1234[a0], whose bytes GNU's assembler puts in the wrong order
    ['.byte 0xb5,0x0f,4,0x34,0x12', { 0x7004: '78 56' }, { 0x1234: '78 56' }],
  ]);
});

describe('indirect prefixes', () => {
  const pointers = { 0x500: '00 06 00 ff', 0x504: '00 07 00 00', 0x600: '11 22 33 44' };
  testCases([
    ['mov.w [[a0]],r0', { ...pointers, a0: 0x500 }, { r0: 0x2211 }],
    ['inc.b [0x500]', pointers, { 0x600: '12' }],
    ['mov.l [0x500],[4[sb]]', { ...pointers, sb: 0x500 }, { 0x700: '11 22 33 44' }],
    ['.byte 9; push.w 0x500', pointers, { 0x6ffe: '11 22' }],
    ['.byte 9; mov.b:s 0x500,r0l', pointers, { r0: 0x11 }],
    ['.byte 9; divu.b 0x500', { ...pointers, r0: 0x23 }, { r0: 0x0102 }],
    ['push.w [0x500]', pointers, { 0x6ffe: '11 22' }],
    ['indexws.b r1l; mov.w [0x500],r0', { ...pointers, r1: 1 }, { r0: 0x4433 }],
  ]);
});

describe('INDEX', () => {
  const before = { r1: 1, 0x500: '10 11 12 13 14' };
  const copied = 'mov.b 0x500,0x600';
  testCases([
    [`indexb.b r1l; ${copied}`, before, { 0x600: '00 11' }],
    [`indexbd.w r1; ${copied}`, before, { 0x600: '00 10' }],
    [`indexbs.b r1l; ${copied}`, before, { 0x600: '11 00' }],
    [`indexw.w r1; ${copied}`, before, { 0x600: '00 00 12' }],
    [`indexwd.b r1l; ${copied}`, before, { 0x600: '00 00 10' }],
    [`indexws.w r1; ${copied}`, before, { 0x600: '12 00 00' }],
    [`indexl.b r1l; ${copied}`, before, { 0x600: '00 00 00 00 14' }],
    [`indexld.w r1; ${copied}`, before, { 0x600: '00 00 00 00 10' }],
    [`indexls.b r1l; ${copied}`, before, { 0x600: '14 00' }],
    [`indexb.b r1l; nop; ${copied}`, before, { 0x600: '10 00' }],
    ['indexbs.b r1l; mov.b 0x500,r0l', { r1: 0xff, 0x5ff: '77' }, { r0: 0x77 }],
    ['indexbs.b r1l; mov.b:s 0x500,r0l', before, { r0: 0x11 }],
    ['indexwd.b r1l; push.w 0x500', before, { 0x6ffe: '12 13' }],
    ['indexld.b r1l; movx #-2,0x600', before, { 0x604: 'fe ff ff ff' }],
  ]);
});

describe('moves', () => {
  testCases([
    ['mov.w:s #0x100,a0', { a0: 0xff0000, flags: 'Z' }, { a0: 0x100, flags: '' }],
    ['mov.w:s #0x8000,a1', {}, { a1: 0x8000, flags: 'S' }],
    ['mov.l:s #0x800000,a0', { flags: 'SZ' }, { a0: 0x800000, flags: '' }],
    ['mov.l:s 0x500,a1', { 0x500: '01 02 03 80' }, { a1: 0x030201, flags: 'S' }],
    ['mov.l a0,r3r1', { a0: 0x812345 }, { r3: 0x81, r1: 0x2345, flags: '' }],
    ['mov.b:z #0,r0l', { r0: 0x1234, flags: 'C' }, { r0: 0x1200, flags: 'ZC' }],
    ['movx #-1,r2r0', {}, { r2: 0xffff, r0: 0xffff, flags: 'S' }],
    ['mova -1[fb],r2r0', { fb: 0x120000, flags: 'Z' }, { r2: 0x11, r0: 0xffff, flags: 'Z' }],
    ['exts.b r0l', { r0: 0x80 }, { r0: 0xff80, flags: 'S' }],
    ['exts.w r1', { r1: 0x8000 }, { r3: 0xffff, flags: 'S' }],
    ['exts.b 0x500,r2', { 0x500: '80', flags: 'Z' }, { r2: 0xff80, flags: 'S' }],
    ['extz r0h,r2', { r0: 0x8000, flags: 'SZ' }, { r2: 0x80, flags: '' }],
    ['extz r0l,r2', { r2: 5 }, { r2: 0, flags: 'Z' }],
    ['movll r1l,r0l', { r0: 0x12, r1: 0x34 }, { r0: 0x14, flags: '' }],
    // movlh r1l,r0l; movhl r1l,r0l; movhl r0l,0x500. GNU's assembler swaps these two directions.
    ['.byte 1,0xa8,0xee', { r0: 0x12, r1: 0x34 }, { r0: 0x42 }],
    ['.byte 1,0xa8,0xde', { r0: 0x12, r1: 0x34 }, { r0: 0x13 }],
    ['movhh 0x500,r0l', { r0: 0x12, 0x500: '34' }, { r0: 0x32 }],
    ['.byte 1,0xb6,0xde,0,5', { r0: 0x12, 0x500: '34' }, { 0x500: '31' }],
    ['xchg.w a0,0x500', { a0: 0x123456, 0x500: '01 02' }, { a0: 0x0201, 0x500: '56 34' }],
    ['stz.b #1,r0l; stnz.b #2,r0h', { flags: 'Z' }, { r0: 1, flags: 'Z' }],
    ['stzx.w #1,#2,r0', {}, { r0: 2, flags: '' }],
    ['scgt r0; sclt r1', { flags: 'OS', r1: 9 }, { r0: 1, r1: 0 }],
  ]);
});

describe('bit instructions', () => {
  const bit = { 0x500: '08' };
  const indexed = { r1: 0x113, 0x522: '08' };
  testCases([
    ['bset 0,0x500; bclr 3,0x500; bnot 7,0x500', bit, { 0x500: '81', flags: '' }],
    ['bset 0,a0', { a0: 0x123400 }, { a0: 0x123401 }],
    ['btst 3,0x500', { ...bit, flags: 'SZ' }, { flags: 'SC' }],
    // btst:s 3,0x500, whose bit number GNU's assembler gets wrong
    ['.byte 0x1b,0,5', bit, { flags: 'C' }],
    ['bntst 2,0x500', bit, { flags: 'ZC' }],
    ['btstc 3,0x500', bit, { 0x500: '00', flags: 'C' }],
    ['btsts 2,0x500', bit, { 0x500: '0c', flags: 'Z' }],
    ['band 2,0x500', { ...bit, flags: 'C' }, { flags: '' }],
    ['bnand 2,0x500', { ...bit, flags: 'C' }, { flags: 'C' }],
    ['bor 3,0x500', bit, { flags: 'C' }],
    ['bnor 3,0x500', bit, { flags: '' }],
    ['bxor 3,0x500', { ...bit, flags: 'C' }, { flags: '' }],
    ['bnxor 2,0x500', bit, { flags: 'C' }],
    ['bmeq 0,0x500; bmne 3,0x500', { ...bit, flags: 'Z' }, { 0x500: '01' }],
    ['bmn c', { flags: 'S' }, { flags: 'SC' }],
    ['bitindex.w r1; bnot 0,0x500', indexed, { 0x522: '00' }],
    ['bitindex.w r1; btst 0,0x500', indexed, { flags: 'C' }],
    ['bitindex.w r1; bntst 0,0x500', { ...indexed, flags: 'ZC' }, { flags: '' }],
    ['bitindex.w r1; btstc 0,0x500', indexed, { 0x522: '00', flags: 'C' }],
    ['bitindex.b r1l; btsts 0,0x500', indexed, { 0x502: '08', flags: 'Z' }],
    ['bitindex.w r1; bmc 0,0x500', indexed, { 0x522: '00' }],
  ]);
});

describe('string instructions', () => {
  const strings = { a0: 0x500, a1: 0x600, 0x500: '01 02 03 00 05 06' };
  testCases([
    ['smovf.w', { ...strings, r3: 2 }, { a0: 0x504, a1: 0x604, r3: 0, 0x600: '01 02 03 00 00' }],
    ['smovf.b', { ...strings, r3: 0 }, { a0: 0x500, a1: 0x600, 0x600: '00' }],
    ['smovf.b', { ...strings, a1: 0x501, r3: 3 }, { 0x500: '01 01 01 01 05' }],
    ['smovb.b', { ...strings, a0: 0x501, r3: 2 }, { a0: 0x4ff, a1: 0x5fe, 0x5ff: '01 02' }],
    ['sin.b', { ...strings, r3: 2 }, { a0: 0x500, a1: 0x602, 0x600: '01 01 00' }],
    ['sout.b', { ...strings, r3: 2 }, { a0: 0x502, a1: 0x600, 0x600: '02 00' }],
    ['sstr.w', { a1: 0x600, r0: 0x1234, r3: 2 }, { a1: 0x604, 0x600: '34 12 34 12 00' }],
    ['smovu.b', { ...strings, 0x603: 'ff ff' }, { a0: 0x504, 0x600: '01 02 03 00 ff' }],
    ['smovu.w', { ...strings, r3: 7 }, { a1: 0x604, r3: 7, 0x600: '01 02 03 00 00' }],
    ['scmpu.b', { ...strings, 0x600: '01 02 03 00 09' }, { flags: 'ZC' }],
    ['scmpu.b', { ...strings, 0x600: '01 02 03 04' }, { flags: 'S' }],
    ['scmpu.w', { ...strings, 0x600: '01 81' }, { flags: 'OS' }],
    ['scmpu.w', { ...strings, 0x600: '00 09' }, { flags: 'C' }],
    [
      'rmpa.b',
      { ...strings, 0x600: 'ff fe', r3: 2, r0: 1, flags: 'O' },
      { r1: 0xffff, r2: 0xffff, r0: 0xfffc, r3: 0, a0: 0x502, a1: 0x602, flags: '' },
    ],
    [
      'rmpa.w',
      { a0: 0x500, a1: 0x500, 0x500: '00 80', r3: 1, r2: 0xc000, r0: 1 },
      { r1: 1, r2: 0, r0: 1, flags: 'O' },
    ],
  ]);
});
