import fc from 'fast-check';
import { escapeBinary, FrameDecoder, unescapeBinary } from '../../../server/gdb/framing';
import { debug, frame, hex } from '../../support/gdb-client';

const latin1 = (bytes: Uint8Array) => Buffer.from(bytes).toString('latin1');

test('a packet is found after any noise, however the stream is split', () => {
  const noise = fc.array(fc.oneof(fc.constantFrom(...Buffer.from('$#}+-\x03')), fc.nat(255)));
  const property = fc.property(noise, fc.uint8Array(), fc.nat(), (before, data, cut) => {
    const stream = Buffer.concat([
      Buffer.from(before),
      Buffer.from(frame(escapeBinary(data)), 'latin1'),
    ]);
    const decoder = new FrameDecoder();
    const at = cut % stream.length;
    const last = [
      ...decoder.decode(stream.subarray(0, at)),
      ...decoder.decode(stream.subarray(at)),
    ].at(-1);
    return last?.kind === 'packet' && unescapeBinary(last.body).equals(data);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('after any packets the server has not failed, and the chip can be stopped', async () => {
  const { gdb } = await debug('does_everything');
  const number = fc
    .oneof(
      fc.nat(40),
      fc.nat(0x2c00),
      fc.integer({ min: 0xfe0000, max: 0x1000010 }),
      fc.maxSafeNat(),
    )
    .map(hex);
  const bytes = fc.uint8Array({ maxLength: 12 });
  const digits = bytes.map((data) => Buffer.from(data).toString('hex'));
  const fill = (template: string) =>
    fc
      .tuple(
        ...[...template].map(
          (letter) => ({ '%': number, '&': digits })[letter] ?? fc.constant(letter),
        ),
      )
      .map((parts) => parts.join(''));
  const wellFormed = fc.oneof(
    ...[
      ...[
        '?',
        'g',
        'c',
        's',
        'c%',
        'C%;%',
        'bs',
        'bc',
        'D',
        '!',
        'R0',
        'vRun;&',
        'vKill;%',
        'vCtrlC',
      ],
      ...['m%,%', 'M%,1:5a', 'M%,%:&', 'p%', 'P%=&', 'P13=000000', 'vCont;r%,%', 'qCRC:%,%'],
      ...['Z0,%,1', 'Z1,%,1;X%,&', 'z0,%,1', 'Z2,%,%', 'Z4,%,%', 'z2,%,%', 'qSearch:memory:%;%;&'],
      ...['vFlashErase:%,%', 'vFlashWrite:%:&', 'vFlashDone', 'qRcmd,&', 'vFile:pread:%,%,%'],
      ...['qXfer:features:read:target.xml:%,%', 'qSupported:xmlRegisters=i386', 'qSupported'],
    ].map(fill),
  );
  const damaged = fc
    .tuple(wellFormed, fc.nat(12), bytes)
    .map(([packet, cut, tail]) => packet.slice(0, cut) + latin1(tail).replace(/[$#]/g, ''))
    .filter((packet) => !packet.startsWith('k'));
  const packets = fc.array(fc.oneof(wellFormed, wellFormed, damaged), { maxLength: 20 });

  const property = fc.asyncProperty(packets, async (bodies) => {
    for (const body of bodies) {
      gdb.send(body);
      await new Promise(setImmediate);
    }
    gdb.write('\x03');
    gdb.send('vCont?');
    while ((await gdb.reply()) !== 'vCont;c;C;s;S;r');
    expect(await gdb.ask('?')).toMatch(/^(T|W00$)/);
  });
  await fc.assert(property, { seed: 1, numRuns: 80, endOnFailure: true });
});
