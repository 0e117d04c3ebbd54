import { formatAddress } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import { type Packet, toHex } from '../packet';
import { describeMemory } from '../target-description';
import {
  explained,
  type Feature,
  hasProcess,
  OK,
  type Peer,
  REPLY_BYTES,
  transfer,
} from './feature';

const CRC_POLYNOMIAL = 0x04c11db7;

/** At least `least` of the bytes, which is all of them unless said otherwise. */
export function readMemory(
  { target }: Peer,
  address: number,
  length: number,
  least: number = length,
): Uint8Array {
  const data = target.memory.read(address, length);
  if (data.length >= least) return data;
  throw new UserError(`there is no memory at ${formatAddress(address + data.length)}`);
}

export function memory(peer: Peer): Feature {
  const write = (packet: Packet, encoding: 'hexBytes' | 'binary'): string => {
    const [address, length] = packet.pair();
    const data = packet.skip(':')[encoding](length);
    packet.end();
    // GDB sends an empty `X` to see whether the packet is known.
    if (length > 0) peer.target.memory.write(address, data);
    return OK;
  };
  return {
    packets: {
      m: (packet) => {
        const [address, length] = packet.pair();
        return toHex(readMemory(peer, address, Math.min(length, REPLY_BYTES), Math.min(length, 1)));
      },
      M: (packet) => write(packet, 'hexBytes'),
      X: (packet) => write(packet, 'binary'),
      qCRC: (packet) => `C${crc32(readMemory(peer, ...packet.skip(':').pair())).toString(16)}`,
      'qSearch:memory': (packet) => {
        const address = packet.skip(':').number();
        const length = packet.skip(';').number();
        const pattern = packet.skip(';').binary();
        const found = peer.target.memory.find(pattern, { start: address, end: address + length });
        return found === undefined ? '0' : `1,${found.toString(16)}`;
      },
    },
  };
}

export function flash(peer: Peer): Feature {
  return {
    packets: {
      'qXfer:memory-map:read': transfer(() => describeMemory(peer.target.memory.flashBlocks)),
      vFlashErase: explained(peer, 'erase flash', (packet) => {
        // GDB would load, look for a thread whose PC it can set, and abort.
        if (!hasProcess(peer)) throw new UserError('GDB has no process; "starti" gives it one');
        const [start, length] = packet.skip(':').pair();
        peer.target.memory.eraseFlash({ start, end: start + length });
        return OK;
      }),
      vFlashWrite: (packet) => {
        const address = packet.skip(':').number();
        peer.target.memory.write(address, packet.skip(':').binary());
        return OK;
      },
      vFlashDone: () => {
        peer.target.memory.finishFlash();
        return OK;
      },
    },
  };
}

/** GDB's variant, CRC-32/MPEG-2: most significant bit first, and not inverted at the end. */
function crc32(data: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let entry = byte << 24;
    for (let bit = 0; bit < 8; bit++) entry = (entry << 1) ^ (entry < 0 ? CRC_POLYNOMIAL : 0);
    return entry;
  });
  let crc = -1;
  for (let i = 0; i < data.length; i++) crc = (crc << 8) ^ table[(crc >>> 24) ^ data[i]];
  return crc >>> 0;
}
