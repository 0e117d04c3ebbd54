import { escapeBinary } from '../framing';
import { MOST_OPEN_FILES } from '../limits';
import type { Packet } from '../packet';
import { adaptElfForX86 } from '../x86-elf';
import { type Feature, type Handler, type Peer, REPLY_BYTES, transfer } from './feature';

/** The protocol's own error numbers and `struct stat`, from the GDB manual's "File-I/O" section. */
const ERRNO = { ENOENT: 2, EBADF: 9, EMFILE: 24, EROFS: 30 };
const STAT = { bytes: 64, modeAt: 8, linksAt: 12, sizeAt: 28 };
const READ_ONLY_FILE_MODE = 0o100444;
const O_RDONLY = 0;

/** Offers the loaded ELF file, from memory. No name that a client sends ever reaches the host. */
export function executable(peer: Peer): Feature {
  const open = new Map<number, Uint8Array>();
  let nextDescriptor = 1;
  const adapted = new WeakMap<Uint8Array, Uint8Array>();
  const adapt = (elf: Uint8Array): Uint8Array => {
    const content = adapted.get(elf) ?? adaptElfForX86(elf);
    adapted.set(elf, content);
    return content;
  };
  const withFile =
    (use: (content: Uint8Array, packet: Packet) => Uint8Array): Handler =>
    (packet) => {
      const content = open.get(packet.skip(':').number());
      if (!content) return failure('EBADF');
      const data = use(content, packet);
      return `${success(data.length)};${escapeBinary(data)}`;
    };
  return {
    packets: {
      'qXfer:exec-file:read': transfer(() => peer.target.executable?.path),
      'vFile:setfs': () => success(0),
      'vFile:open': (packet) => {
        const path = packet.skip(':').hexBytes().toString();
        const [flags] = packet.skip(',').pair();
        const file = peer.target.executable;
        if (flags !== O_RDONLY) return failure('EROFS');
        if (path !== file?.path) return failure('ENOENT');
        if (open.size >= MOST_OPEN_FILES) return failure('EMFILE');
        open.set(nextDescriptor, peer.dialect === 'x86' ? adapt(file.content) : file.content);
        return success(nextDescriptor++);
      },
      'vFile:pread': withFile((content, packet) => {
        const [count, offset] = packet.skip(',').pair();
        return content.subarray(offset, offset + Math.min(count, REPLY_BYTES));
      }),
      'vFile:fstat': withFile((content) => statOf(content)),
      'vFile:close': (packet) =>
        open.delete(packet.skip(':').number()) ? success(0) : failure('EBADF'),
    },
  };
}

function success(result: number): string {
  return `F${result.toString(16)}`;
}

function failure(errno: keyof typeof ERRNO): string {
  return `F-1,${ERRNO[errno].toString(16)}`;
}

function statOf(content: Uint8Array): Buffer {
  const stat = Buffer.alloc(STAT.bytes);
  stat.writeUInt32BE(READ_ONLY_FILE_MODE, STAT.modeAt);
  stat.writeUInt32BE(1, STAT.linksAt);
  stat.writeBigUInt64BE(BigInt(content.length), STAT.sizeAt);
  return stat;
}
