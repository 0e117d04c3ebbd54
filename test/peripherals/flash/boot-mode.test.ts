import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { srec } from '../../core/image/samples';
import { boot, MS, US } from '../../support/bench';
import { tempFolder } from '../../support/server';
import { describeWithTools } from '../../support/tools';

const ID = [1, 2, 3, 4, 5, 6, 7];
const ID_ADDRESSES = [0xffffdf, 0xffffe3, 0xffffeb, 0xffffef, 0xfffff3, 0xfffff7, 0xfffffb];
const PAGE = Array.from({ length: 256 }, (_, i) => i ^ 0x5a);
const BLANK_PAGE = new Array(256).fill(0xff);
const BLOCK_7 = [0x00, 0xfd];
const checkId = (id: number[]) => [0xf5, 0xdf, 0xff, 0xff, 7, ...id];

/** A chip with an ID code in its flash, reset into boot mode, and a programmer on UART1. */
function programmer({ blank = false, clocked = false } = {}) {
  const bench = boot('flash/bootloader');
  const { pins, probe, serial } = bench.chip;
  ID_ADDRESSES.forEach((address, i) => probe.writeMemory(address, Uint8Array.of(ID[i])));
  if (blank) probe.writeMemory(0xfffffc, new Uint8Array(4).fill(0xff));
  pins.set('CNVSS', 1);
  pins.set('P5_0', 1);
  pins.set('P5_5', 0);
  pins.set('P6_5', clocked ? 1 : 0);
  probe.reset();

  const uart = serial.uarts[1];
  const received: number[] = [];
  uart.transmitted.watch((byte) => received.push(byte));
  /** Sends the bytes, and returns whatever is answered within two seconds. */
  const ask = (...bytes: number[]) => {
    uart.write(Uint8Array.from(bytes));
    bench.run(2000 * MS);
    return received.splice(0);
  };
  return { bench, ask };
}

function unlocked() {
  const link = programmer();
  link.ask(...checkId(ID));
  return link;
}

test('sixteen zeros, a bit rate and the version are answered before any ID check', () => {
  const { bench, ask } = programmer();
  expect(ask(...new Array(15).fill(0))).toEqual([]);
  expect(ask(0)).toEqual([0xb0]);
  expect(ask(0xb0)).toEqual([0xb0]);
  expect(String.fromCharCode(...ask(0xfb))).toMatch(/^VER\.\d\.\d\d$/);
  expect(bench.warnings).toEqual([]);
});

test('a new bit rate starts after its echo', () => {
  const { bench, ask } = programmer();
  ask();
  const edges = bench.edges('P6_7');
  // With its start bit, B2 begins with two low bits and the status 80 with eight.
  ask(0xb2);
  expect(edges[1].t - edges[0].t).toBe(2 * 104 * US);
  edges.length = 0;
  ask(0x70);
  expect(edges[1].t - edges[0].t).toBe(8 * 26 * US);
});

test('only the right ID code opens the flash', () => {
  const { ask } = programmer();
  expect(ask(0xff, ...BLOCK_7, 0x70)).toEqual([0x80, 0x00]);
  expect(ask(...checkId(ID.with(6, 0)), 0x70)).toEqual([0x80, 0x04]);
  expect(ask(0x41, ...BLOCK_7, ...PAGE, 0xff, ...BLOCK_7)).toEqual([]);
  expect(ask(...checkId(ID), 0x50, 0x70)).toEqual([0x80, 0x0c]);
  expect(ask(0xff, ...BLOCK_7)).toEqual(BLANK_PAGE);
});

test('no ID code is needed while the reset vector is erased', () => {
  const { ask } = programmer({ blank: true });
  expect(ask(...checkId([9, 9, 9, 9, 9, 9, 9]), 0xff, ...BLOCK_7)).toEqual(BLANK_PAGE);
});

test('a page is programmed, read back and erased', () => {
  const { ask } = unlocked();
  expect(ask(0x41, ...BLOCK_7, ...PAGE, 0x70)).toEqual([0x80, 0x0c]);
  expect(ask(0xff, ...BLOCK_7)).toEqual(PAGE);
  expect(ask(0x20, 0xff, 0xfd, 0xd0, 0x70)).toEqual([0x80, 0x0c]);
  expect(ask(0xff, ...BLOCK_7)).toEqual(BLANK_PAGE);
});

test('the check data is the CRC of what was programmed', () => {
  const { ask } = unlocked();
  // Leading zeros leave the CRC at 0, and CRC-16/KERMIT's published check value is 2189.
  const page = [...new Array(247).fill(0), ...Buffer.from('123456789')];
  expect(ask(0x41, ...BLOCK_7, ...page, 0xfd, 0xfd)).toEqual([0x89, 0x21, 0, 0]);
});

test('a locked block fails to erase until lock bits are switched off', () => {
  const { ask } = unlocked();
  const erase = [0x20, ...BLOCK_7, 0xd0, 0x70, 0x71, ...BLOCK_7];
  expect(ask(0x77, ...BLOCK_7, 0xd0, ...erase)).toEqual([0xa0, 0x0c, 0x00]);
  expect(ask(0x50, 0x75, 0x7a, ...erase)).toEqual([0xa0, 0x0c, 0x00]);
  expect(ask(0x50, 0x75, ...erase)).toEqual([0x80, 0x0c, 0x40]);
});

test('an address outside the flash, or a missing confirmation, is an error', () => {
  const { bench, ask } = unlocked();
  expect(ask(0x41, 0x00, 0x0c, ...PAGE, 0x70)).toEqual([0x90, 0x0c]);
  expect(bench.warnings[0].message).toMatch('outside the flash');
  expect(ask(0x50, 0xa7, 0x00, 0x70)).toEqual([0xb0, 0x0c]);
});

// MOV.B:S #0x55,0x500, and a JMP.B to itself
const PROGRAM = [0x14, 0x00, 0x05, 0x55, 0xbb, 0xff];

test('firmware programmed after erasing everything runs at the next normal reset', () => {
  const { bench, ask } = unlocked();
  ask(0xa7, 0xd0);
  bench.run(6000 * MS);
  expect(ask(0xff, 0x00, 0xfe)).toEqual(BLANK_PAGE);
  const page = BLANK_PAGE.toSpliced(0, 6, ...PROGRAM).toSpliced(252, 3, 0x00, 0xff, 0xff);
  expect(ask(0x41, 0xff, 0xff, ...page, 0x70)).toEqual([0x80, 0x0c]);
  bench.chip.pins.set('CNVSS', 0);
  bench.chip.probe.reset();
  expect(bench.run(1 * MS).chip.bus.peek(0x500)).toBe(0x55);
});

test('a downloaded program runs if its sum is right', () => {
  const { bench, ask } = unlocked();
  expect(ask(0xfa, 6, 0, 0x00, ...PROGRAM, 0x70)).toEqual([0x80, 0x8c]);
  bench.chip.serial.uarts[1].write(Uint8Array.of(0xfa, 6, 0, 0x28, ...PROGRAM));
  expect(bench.run(12 * MS).chip.bus.peek(0x500)).toBe(0x55);
});

test('the boot ROM hides block 0 until FMR05 is set', () => {
  const { bench, ask } = unlocked();
  expect(ask(0xfc, 0xff, 0xff).slice(252, 255)).toEqual([0x00, 0xf0, 0xff]);
  expect(bench.chip.bus.peek(0xfffffc, 3)).toBe(0xfff000);
  bench.chip.probe.writeMemory(0x57, Uint8Array.of(0x20));
  expect(bench.chip.bus.peek(0xfffffc, 3)).toBe(bench.address('start'));
});

test('in mode 1 the programmer clocks each byte while BUSY is low', () => {
  const { bench } = programmer({ clocked: true });
  const { pins } = bench.chip;
  const transfer = (byte: number) => {
    expect(bench.run(20 * US).level('P6_4')).toBe(0);
    let answer = 0;
    for (let bit = 0; bit < 8; bit++) {
      pins.set('P6_5', 0);
      pins.set('P6_6', byte & (1 << bit) ? 1 : 0);
      answer |= Number(bench.run(2 * US).level('P6_7')) << bit;
      pins.set('P6_5', 1);
      bench.run(2 * US);
    }
    return answer;
  };
  expect([...checkId(ID), 0x70, 0, 0].map(transfer).slice(-2)).toEqual([0x80, 0x0c]);
  [0x20, ...BLOCK_7, 0xd0].forEach(transfer);
  expect(bench.run(799 * MS).level('P6_4')).toBe(1);
  expect(bench.run(2 * MS).level('P6_4')).toBe(0);
});

describeWithTools(['m16c-flash', 'socat'], 'm16c-flash on a pseudo-terminal', () => {
  let scratch: string;
  beforeEach(() => void (scratch = tempFolder()));

  async function flashWith(id: number[]) {
    const { ask } = programmer();
    const [terminal, image] = ['tty', 'app.mot'].map((name) => join(scratch, name));
    writeFileSync(
      image,
      `${srec(0, '0000')}\n${srec(2, '0C000001020304')}\n${srec(8, '000000')}\n`,
    );
    const socat = spawn('socat', ['-', `pty,raw,echo=0,link=${terminal}`]);
    // The tool discards the answers to its B0 and sixteen zeros, but on a busy host they come too late.
    let openingBytesLeft = 17;
    socat.stdout.on('data', (data: Buffer) => {
      const opening = data.subarray(0, openingBytesLeft);
      openingBytesLeft -= opening.length;
      if (opening.length > 0) ask(...opening);
      socat.stdin.write(Buffer.from(ask(...data.subarray(opening.length))));
    });
    try {
      while (!existsSync(terminal)) await sleep(10);
      const tool = spawn('m16c-flash', [terminal, 'M16C', image, id.join(':')], {
        timeout: 20_000,
      });
      let output = '';
      for (const stream of [tool.stdout, tool.stderr])
        stream.on('data', (text) => (output += text));
      await once(tool, 'close');
      return output;
    } finally {
      socat.stdout.removeAllListeners('data');
      socat.kill();
    }
  }

  test('connects, reads the version and passes the ID check', async () => {
    expect(await flashWith(ID)).toMatch(/confirm of B0.*VER\.1\.00.*ID verified/s);
  }, 30_000);

  test('is turned away with a wrong ID code', async () => {
    expect(await flashWith(ID.with(0, 9))).toMatch('ID check failed');
  }, 30_000);
});
