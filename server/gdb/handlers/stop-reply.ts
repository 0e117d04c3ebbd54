import type { CpuRegister } from '../../../core/cpu/contract';
import type { WatchKind } from '../../../core/machine/stop-reason';
import { type Dialect, G_PACKET, REGISTERS } from '../register-layout';
import type { Signal, Stop } from '../target';
import type { Peer } from './feature';
import { encodeRegister } from './registers';

/** GDB's own numbering, which is the same on every host. */
const SIGNAL_NUMBERS: Readonly<Record<Signal, number>> = {
  SIGINT: 2,
  SIGILL: 4,
  SIGTRAP: 5,
  SIGABRT: 6,
  SIGEMT: 7,
  SIGSEGV: 11,
};

const WATCH_FIELDS: Readonly<Record<WatchKind, string>> = {
  write: 'watch',
  read: 'rwatch',
  access: 'awatch',
};

/** Sent with each stop, which saves GDB from asking for them: all that it needs to find the frame. */
const EXPEDITED: Readonly<Record<Dialect, readonly number[]>> = {
  m32c: numbersOf('m32c', 0, ['fb', 'usp', 'isp', 'pc', 'flg']),
  x86: numbersOf('x86', G_PACKET.length, ['fb', 'sp', 'pc']),
};

function numbersOf(dialect: Dialect, first: number, names: readonly CpuRegister[]): number[] {
  return REGISTERS[dialect].flatMap(({ name }, number) =>
    number >= first && name && names.includes(name) ? [number] : [],
  );
}

export function stopReply(peer: Peer, stop: Stop): string {
  if (stop.kind === 'exit') return `W${hexByte(stop.status & 0xff)}`;
  const signal = SIGNAL_NUMBERS[stop.kind === 'signal' ? stop.signal : 'SIGTRAP'];
  // GDB gives up on a stop reply that has a register it does not know. All know the M32C's numbers.
  const registers = EXPEDITED[peer.usesX86Registers ? 'x86' : 'm32c'].map(
    (number) => `${hexByte(number)}:${encodeRegister(peer, REGISTERS[peer.dialect][number])};`,
  );
  return `T${hexByte(signal)}${causeOf(peer, stop)}thread:1;${registers.join('')}`;
}

function causeOf({ offers }: Peer, stop: Stop): string {
  switch (stop.kind) {
    case 'breakpoint': {
      const field = stop.breakpoint === 'software' ? 'swbreak' : 'hwbreak';
      return offers.has(`${field}+`) ? `${field}:;` : '';
    }
    case 'watchpoint':
      return `${WATCH_FIELDS[stop.watch]}:${stop.address.toString(16)};`;
    case 'history-start':
      return 'replaylog:begin;';
    case 'signal':
    case 'exit':
      return '';
  }
}

function hexByte(value: number): string {
  return value.toString(16).padStart(2, '0');
}
