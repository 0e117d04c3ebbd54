import { readFileSync } from 'node:fs';
import type { Image } from '../../../core/image/image';
import { MOST_OPEN_FILES } from '../../../server/gdb/limits';
import { fixturePath } from '../../support/bench';
import {
  debug,
  escaped,
  hex,
  hexText,
  littleEndian,
  RawClient,
  REG,
  serve,
  X86_OFFERS,
} from '../../support/gdb-client';

const ALL_BYTES = Uint8Array.from({ length: 256 }, (_, i) => i);
const FLG_B = 0x10;
const FLG_U = 0x80;
const U0C1_RI = 0x08;

describe('registers', () => {
  test("the g packet has GDB's 36 registers in 90 bytes", async () => {
    const { gdb, chip } = await debug();
    const content = Buffer.from(ALL_BYTES.subarray(1, 91));
    content.writeUInt16LE(0x3041, 52);
    await gdb.ok(`G${content.toString('hex')}`);
    expect(await gdb.ask('g')).toBe(content.toString('hex'));
    const { cpu } = chip;
    expect(cpu.readRegister('r0', 1)).toBe(content.readUIntLE(2, 2));
    expect(cpu.readRegister('fb', 0)).toBe(content.readUIntLE(28, 3));
    expect(cpu.readRegister('isp')).toBe(content.readUIntLE(43, 3));
    expect(cpu.pc).toBe(content.readUIntLE(49, 3));
    expect(cpu.readRegister('dmd1')).toBe(content[63]);
    expect(cpu.readRegister('dra1')).toBe(content.readUIntLE(87, 3));
  });

  test('writing FLG swaps neither the banks nor the stack pointers', async () => {
    const { gdb } = await debug();
    await gdb.ok(`P${hex(REG.r0)}=1111`);
    await gdb.ok(`P${hex(REG.usp)}=222222`);
    await gdb.ok(`P${hex(REG.flg)}=${littleEndian(FLG_B | FLG_U, 2)}`);
    expect([await gdb.register(REG.r0), await gdb.register(REG.r0Bank1)]).toEqual([0x1111, 0]);
    expect(await gdb.register(REG.usp)).toBe(0x222222);
  });

  test('an M32C GDB is told only the architecture', async () => {
    const { gdb } = await debug();
    const xml = await gdb.ask('qXfer:features:read:target.xml:0,fff');
    expect(xml).toMatch(/^l.*<target>\s*<architecture>m32c<\/architecture>\s*<\/target>/s);
    expect(await gdb.ask('p24')).toMatch(/^E/);
  });

  test('an x86 GDB finds PC, SP and FB under x86 names, in the current bank', async () => {
    const { port, chip } = await serve();
    const gdb = await RawClient.attach(port, X86_OFFERS);
    let xml = '';
    for (let part = 'm'; part[0] === 'm'; xml += part.slice(1)) {
      part = await gdb.ask(`qXfer:features:read:target.xml:${hex(xml.length)},100`);
    }
    const numberOf = (name: string) =>
      Number(new RegExp(`"${name}".*regnum="(\\d+)"`).exec(xml)![1]);
    await gdb.ok(`P${hex(REG.flg)}=${littleEndian(FLG_B | FLG_U, 2)}`);
    await gdb.ok(`P${hex(numberOf('rsp'))}=0020000000000000`);
    await gdb.ok(`P${hex(numberOf('r11'))}=10200000`);
    expect([chip.cpu.readRegister('usp'), chip.cpu.readRegister('fb', 1)]).toEqual([
      0x2000, 0x2010,
    ]);
    for (const [name, value] of [
      ['r12', 0x2000],
      ['r13', chip.cpu.pc],
      ['rip', chip.cpu.pc],
    ] as const) {
      expect(await gdb.register(numberOf(name))).toBe(value);
    }
    expect(await gdb.ask('g')).toHaveLength(180);
  });
});

test('stop replies have x86 registers only for a GDB that has asked for one', async () => {
  const { port } = await serve();
  const gdb = await RawClient.attach(port, X86_OFFERS);
  const rip = '34';
  expect(await gdb.ask('s')).not.toContain(`;${rip}:`);
  await gdb.ask(`p${rip}`);
  expect(await gdb.ask('s')).toContain(`;${rip}:${littleEndian(await gdb.pc(), 4)};`);
});

describe('memory', () => {
  test('looking at U0RB does not clear RI', async () => {
    const { gdb, chip, at } = await debug('leaves_byte_unread');
    chip.serial.uarts[0].write(Uint8Array.of(0x5a), 2_000_000);
    await gdb.runTo(at('finished'));
    expect(await gdb.read(0x36e, 2)).toBe(0x5a);
    expect((await gdb.read(0x36d, 1)) & U0C1_RI).toBe(U0C1_RI);
  });

  test('any address gets data or an error, and a read ends where memory does', async () => {
    const { gdb } = await debug();
    for (const packet of [
      'm800000,4',
      'm1000000,1',
      'mffffffffffffffff,10',
      'M800000,1:00',
      'Mffffff,2:0000',
    ]) {
      expect(await gdb.ask(packet)).toBe('E01');
    }
    expect(await gdb.ask('mfffffe,10')).toHaveLength(4);
    expect(await gdb.ask('m0,400')).toHaveLength(0x800);
    expect(await gdb.ask('mf80000,ffffffff')).toMatch(/^f{65536}$/);
  });

  test.each([0x1000, 0xf80000, 0xf000])('X carries all 256 byte values to %d', async (address) => {
    const { gdb } = await debug();
    await gdb.ok(`X${hex(address)},0:`);
    await gdb.ok(`X${hex(address)},100:${escaped(ALL_BYTES)}`);
    expect(await gdb.ask(`m${hex(address)},100`)).toBe(Buffer.from(ALL_BYTES).toString('hex'));
  });

  test('qCRC gives the published check value of CRC-32/MPEG-2', async () => {
    const { gdb } = await debug();
    await gdb.ok(`M1000,9:${hexText('123456789')}`);
    expect(await gdb.ask('qCRC:1000,9')).toBe('C376e6e7');
    expect(await gdb.ask('qCRC:fffff0,20')).toBe('E01');
  });

  test('qSearch:memory finds the first match that lies wholly in its range', async () => {
    const { gdb } = await debug();
    const pattern = escaped(Buffer.from('$#;'));
    await gdb.ok(`M1000,8:${hexText('-$#;-$#;')}`);
    expect(await gdb.ask(`qSearch:memory:400;2000;${pattern}`)).toBe('1,1001');
    expect(await gdb.ask(`qSearch:memory:1002;6;${pattern}`)).toBe('1,1005');
    expect(await gdb.ask(`qSearch:memory:1002;5;${pattern}`)).toBe('0');
  });

  test('qSearch:memory goes on past addresses with no memory', async () => {
    const { gdb } = await debug();
    await gdb.ok(`Mf90000,6:${hexText('needle')}`);
    for (const range of ['0;1000000', '800000;790006', '0;ffffffffffffffff']) {
      expect(await gdb.ask(`qSearch:memory:${range};needle`)).toBe('1,f90000');
    }
    expect(await gdb.ask('qSearch:memory:0;f90005;needle')).toBe('0');
  });
});

describe('loading', () => {
  const loaders = {
    async vFlash(gdb: RawClient, { segments }: Image) {
      await gdb.ok('vFlashErase:00fe0000,00020000');
      for (const { address, data } of segments)
        await gdb.ok(`vFlashWrite:${hex(address)}:${escaped(data)}`);
      await gdb.ok('vFlashDone');
    },
    async M(gdb: RawClient, { segments }: Image) {
      for (const { address, data } of segments) {
        await gdb.ok(`M${hex(address)},${hex(data.length)}:${Buffer.from(data).toString('hex')}`);
      }
    },
  };

  test('a second load keeps an entry address that GDB does not send again', async () => {
    const { gdb, image, at } = await debug(undefined, { firmware: null });
    await loaders.vFlash(gdb, image);
    await gdb.ok(`P${hex(REG.pc)}=${littleEndian(at('count'), 3)}`);
    await loaders.vFlash(gdb, image);
    expect(await gdb.pc()).toBe(at('count'));
  });

  test('run on gnu-sim starts the program that was loaded, not the one before', async () => {
    const { gdb, image, at } = await debug(undefined, {
      firmware: 'gdb/exits',
      chip: { part: 'gnu-sim' },
    });
    const segments = image.segments.map(({ address, data }) => ({
      address,
      data: data.map((byte, i) => (address + i === at('status') ? 7 : byte)),
    }));
    await gdb.ok('!');
    await loaders.M(gdb, { ...image, segments });
    for (let run = 0; run < 2; run++) {
      await gdb.ask('vRun;');
      expect(await gdb.ask('c')).toBe('W07');
    }
  });

  test.each(['vFlash', 'M'] as const)(
    '%s onto a blank chip leaves it at the reset vector',
    async (how) => {
      const { gdb, image, at } = await debug(undefined, { firmware: null });
      await loaders[how](gdb, image);
      expect(await gdb.pc()).toBe(at('_start'));
    },
  );

  test.each(['vFlash', 'M'] as const)(
    '%s with entry 0 restarts a chip that was running',
    async (how) => {
      const { gdb, chip, image, at } = await debug('count');
      await gdb.runTo(at('on_tick'));
      await loaders[how](gdb, image);
      await gdb.ok(`P${hex(REG.pc)}=000000`);
      expect([await gdb.pc(), chip.registers.find('TABSR')!.peek()]).toEqual([at('_start'), 0]);
      await gdb.runTo(at('count'));
    },
  );

  test('initialised data is in flash, and reaches RAM only when start-up code copies it', async () => {
    const { gdb, at } = await debug('count');
    const initialValue = escaped(Uint8Array.of(0x34, 0x12));
    expect(await gdb.ask(`qSearch:memory:fe0000;20000;${initialValue}`)).toMatch(/^1,/);
    expect(await gdb.read(at('source'), 2)).toBe(0);
    await gdb.runTo(at('count'));
    expect(await gdb.read(at('source'), 2)).toBe(0x1234);
  });

  test('patching flash and moving PC is no load, so nothing is reset', async () => {
    const { gdb, chip, at } = await debug('count');
    await gdb.runTo(at('lap_end'));
    await gdb.ok('Mf80000,1:00');
    await gdb.ok(`P${hex(REG.pc)}=${littleEndian(at('lap'), 3)}`);
    expect([await gdb.pc(), chip.registers.find('TABSR')!.peek()]).toEqual([at('lap'), 1]);
  });

  test('vFlashErase erases flash and refuses anything else', async () => {
    const { gdb, at } = await debug();
    expect(await gdb.ask('vFlashErase:400,100')).toBe('E01');
    await gdb.ok('vFlashErase:fe0000,10000');
    expect(await gdb.read(at('_start'), 4)).toBe(0xffffffff);
  });

  test('the memory map covers every address, and has the erase blocks of Figure 25.1', async () => {
    const { gdb } = await debug();
    const xml = await gdb.ask('qXfer:memory-map:read::0,ffff');
    const regions = [...xml.matchAll(/type="(\w+)" start="(\w+)" length="(\w+)"/g)];
    expect(
      regions.reduce((next, [, , start, length]) => (+start === next ? next + +length : NaN), 0),
    ).toBe(0x1000000);
    const blocksKb = regions
      .filter(([, type]) => type === 'flash')
      .map(([, , , length]) => +length / 1024);
    expect(blocksKb).toEqual([4, 64, 64, 64, 64, 64, 64, 64, 32, 8, 8, 8, 4, 4]);
  });
});

describe('the loaded ELF file', () => {
  const path = fixturePath('gdb/programs');
  const open = (name: string, flags = 0) => `vFile:open:${hexText(name)},${hex(flags)},1c0`;

  test('can be read under the name that qXfer:exec-file gives', async () => {
    const { gdb } = await debug();
    const content = readFileSync(path);
    expect(await gdb.ask('qXfer:exec-file:read::0,fff')).toBe(`l${path}`);
    expect(await gdb.ask(open(path))).toBe('F1');
    expect(await gdb.ask('vFile:pread:1,1000,10')).toBe(
      `F1000;${content.toString('latin1', 0x10, 0x1010)}`,
    );
    const stat = Buffer.from((await gdb.ask('vFile:fstat:1')).slice('F40;'.length), 'latin1');
    expect(stat.readBigUInt64BE(28)).toBe(BigInt(content.length));
    expect(await gdb.ask('vFile:close:1')).toBe('F0');
    expect(await gdb.ask('vFile:pread:1,10,0')).toBe('F-1,9');
  });

  test('is the only file, and cannot be written', async () => {
    const { gdb } = await debug();
    expect(await gdb.ask(open(fixturePath('gdb/exits')))).toBe('F-1,2');
    expect(await gdb.ask(open(path, 2))).toBe('F-1,1e');
    expect(await gdb.ask(`vFile:unlink:${hexText('no-such-file')}`)).toBe('');
  });

  test('can be open only so many times', async () => {
    const { gdb } = await debug();
    for (let i = 1; i <= MOST_OPEN_FILES; i++) expect(await gdb.ask(open(path))).toBe(`F${hex(i)}`);
    expect(await gdb.ask(open(path))).toBe('F-1,18');
  });

  test('is no longer offered once GDB has loaded other firmware', async () => {
    const { gdb, session, image } = await debug();
    await gdb.ok('vFlashDone');
    expect(session.image).toBe(image);
    await gdb.ok('vFlashErase:fe0000,20000');
    await gdb.ok('vFlashDone');
    expect(await gdb.ask(open(path))).toBe('F-1,2');
  });
});
