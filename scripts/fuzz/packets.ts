import { splice } from './mutate';
import { type Random, randomBytes } from './target';

/** `%` stands for a number, `&` for bytes in hexadecimal and `@` for a monitor command. */
const TEMPLATES = [
  ...['?', 'g', 'G&', 'c', 's', 'c%', 'C%;%', 'bs', 'bc', 'D', '!', 'R0', 'k', 'vRun;&', 'vKill;%'],
  ...['m%,%', 'x%,%', 'M%,1:5a', 'M%,%:&', 'X%,%:&', 'p%', 'P%=&', 'P13=000000', 'vCtrlC', 'Hg%'],
  ...['vCont;r%,%', 'vCont;s:%;c', 'qCRC:%,%', 'qSearch:memory:%;%;&', 'qRcmd,&', 'qRcmd,@'],
  ...['Z0,%,1', 'Z1,%,1;X%,&', 'z0,%,1', 'Z2,%,%', 'Z3,%,%', 'Z4,%,%', 'z2,%,%'],
  ...['vFlashErase:%,%', 'vFlashWrite:%:&', 'vFlashDone', 'vFile:open:&,%,%', 'vFile:pread:%,%,%'],
  ...[
    'qXfer:features:read:target.xml:%,%',
    'qXfer:memory-map:read::%,%',
    'qXfer:exec-file:read::%,%',
  ],
  ...['qSupported:xmlRegisters=i386', 'qSupported'],
];
/** None of these names a file. */
const MONITOR_COMMANDS = ['help', 'reset', 'sfr TA0MR', 'pin P8_2 0', 'catch', 'time'];

function randomNumber(random: Random): number {
  const near = random.pick([0, 0, 0x400, 0xfe0000, 0xfffff0, 2 ** 32 - 8, 2 ** 53]);
  return near + random.below(random.pick([4, 40, 0x400]));
}

/** The body of a remote protocol packet: well formed two times in three. */
export function randomPacket(random: Random): string {
  const packet = random.pick(TEMPLATES).replace(/[%&@]/g, (sign) => {
    if (sign === '%') return randomNumber(random).toString(16);
    const bytes =
      sign === '&'
        ? randomBytes(random, random.below(12))
        : Buffer.from(random.pick(MONITOR_COMMANDS));
    return bytes.toString('hex');
  });
  return random.oneIn(3) ? splice(random, packet, [',', ';', ':', '}', '*', '-1', '\x03']) : packet;
}
