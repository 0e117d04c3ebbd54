import { Socket } from 'node:net';
import { inspect } from 'node:util';
import { checkFrame } from '../../../peripherals/can/frame';
import { Chip } from '../../../peripherals/chip';
import { DEMO_FIRMWARE } from '../../../server/cli/demo';
import { readFirmware } from '../../../server/files/read';
import { evaluateAgentExpression } from '../../../server/gdb/agent-expression';
import { Connection } from '../../../server/gdb/connection';
import { FrameDecoder, framePacket } from '../../../server/gdb/framing';
import { SILENT_LOG } from '../../../server/log';
import { Session } from '../../../server/session/session';
import { formatFrame, LineSplitter, parseCommand } from '../../../server/slcan/protocol';
import { splice } from '../mutate';
import { randomPacket } from '../packets';
import { acceptedOrRefused, check, listOf, type Target } from '../target';

const PACKETS_IN_CASE = 30;
const RUN_NS = 100_000;

const BYTECODE = { highest: 0x34, ifGoto: 0x20, const8: 0x22, end: 0x27 };
const SLCAN_LINES = [
  't1232AABB',
  'T1FFFFFFF80011223344556677',
  'r7FF8',
  'R000000010',
  'S6',
  'O',
  'Z1',
];

/** Replies are kept here, in place of going down a socket. */
class Debugger extends Connection {
  lastReply = '';

  override send(body: string): void {
    this.lastReply = body;
  }
}

/** After any packets the server has logged no failure of its own, and Ctrl-C stops the chip. */
export const remoteProtocol: Target = {
  quickCases: 15,
  prepare: () => {
    const fail = (details: unknown): void => check(false, inspect(details));
    const session = new Session(new Chip(), { ...SILENT_LOG, error: fail });
    const { runner, chip } = session;
    const image = readFirmware([DEMO_FIRMWARE]);
    session.load(image);
    const start = chip.machine.save();
    return (random) => {
      chip.machine.restore(start);
      const gdb = new Debugger(new Socket(), session, { holder: undefined });
      const stream = listOf(PACKETS_IN_CASE, () => framePacket(randomPacket(random))).join('+');
      try {
        for (const frame of new FrameDecoder().decode(Buffer.from(stream, 'latin1'))) {
          if (frame.kind !== 'packet') continue;
          gdb.onPacket(frame.body);
          if (runner.running) runner.engine.runUntil(chip.machine.nowNs + RUN_NS, RUN_NS);
          if (random.oneIn(2)) gdb.onInterrupt();
        }
        gdb.onInterrupt();
        gdb.onPacket('?');
        check(/^[TSWX]/.test(gdb.lastReply) && !runner.running, `Not stopped: ${gdb.lastReply}`);
        return `stopped after ${PACKETS_IN_CASE} packets`;
      } finally {
        gdb.drop();
        runner.pause();
      }
    };
  },
};

export const agentExpression: Target = {
  quickCases: 1000,
  prepare: () => {
    const { probe } = new Chip();
    const context = { register: Number, memory: probe.readMemory.bind(probe) };
    return (random) => {
      const piece = (): number[] =>
        random.pick([
          [BYTECODE.const8, random.value(1)],
          [BYTECODE.const8, random.value(1)],
          [random.below(BYTECODE.highest + 1)],
          random.oneIn(4) ? [BYTECODE.ifGoto, 0, random.below(16)] : [random.value(1) & 0x3f],
        ]);
      const code = Uint8Array.from([...listOf(random.below(12), piece).flat(), BYTECODE.end]);
      return acceptedOrRefused(() => {
        const value = evaluateAgentExpression(code, context);
        check(BigInt.asIntN(64, value) === value, `${value} has more than 64 bits`);
      });
    };
  },
};

export const slcan: Target = {
  quickCases: 1000,
  prepare: () => (random) => {
    const text = splice(random, `${random.pick(SLCAN_LINES)}\r`, [
      '\r',
      '\n',
      't',
      'R',
      '0',
      'f',
      '9',
    ]);
    const [stream, splitter] = [Buffer.from(text, 'latin1'), new LineSplitter()];
    const cut = random.below(stream.length + 1);
    const lines = [
      ...splitter.push(stream.subarray(0, cut)),
      ...splitter.push(stream.subarray(cut)),
    ];
    check(String(lines) === String(new LineSplitter().push(stream)), 'The cut changed the lines');
    const frames = lines.map(parseCommand).filter((command) => command.kind === 'frame');
    for (const { frame } of frames) {
      checkFrame(frame);
      check(parseCommand(formatFrame(frame)).kind === 'frame', 'A frame cannot be sent on');
    }
    return frames.length > 0 ? 'accepted' : 'refused';
  },
};
