import type { Motion } from '../../../core/debug/debugger';
import { MalformedPacket, type Packet } from '../packet';
import { type Feature, type Handler, OK, type Peer } from './feature';
import { stopReply } from './stop-reply';
import { isOurThread } from './threads';

/** A signal may go with `C` and `S`. The chip has no way to take one, so it is dropped. */
export function execution(peer: Peer): Feature {
  const resume =
    (kind: Motion['kind'], hasSignal: boolean): Handler =>
    (packet) => {
      if (hasSignal) packet.number();
      packet.accept(';');
      if (!packet.atEnd) peer.target.registers.write('pc', packet.number());
      peer.target.execution.resume({ kind });
      return undefined;
    };
  return {
    advertises: ['vContSupported+'],
    packets: {
      // GDB asks only as it connects. Whoever asks later finds the chip stopped, after a detach too.
      '?': () => (peer.target.execution.interrupt() ? undefined : stopReply(peer, peer.lastStop)),
      c: resume('continue', false),
      C: resume('continue', true),
      s: resume('step', false),
      S: resume('step', true),
      'vCont?': () => 'vCont;c;C;s;S;r',
      vCont: (packet) => void peer.target.execution.resume(readActions(packet)),
      vCtrlC: () => {
        peer.send(OK);
        peer.target.execution.interrupt();
        return undefined;
      },
    },
  };
}

export function reverseExecution(peer: Peer): Feature {
  return {
    advertises: ['ReverseStep+', 'ReverseContinue+'],
    packets: {
      bs: () => void peer.target.execution.reverse('step'),
      bc: () => void peer.target.execution.reverse('continue'),
    },
  };
}

/** The first action that applies to the one thread there is. */
function readActions(packet: Packet): Motion {
  for (;;) {
    const motion = readAction(packet.skip(';'));
    if (!packet.accept(':') || isOurThread(packet.field())) return motion;
  }
}

function readAction(packet: Packet): Motion {
  if (packet.accept('r')) {
    const [start, end] = packet.pair();
    return { kind: 'step', range: { start, end } };
  }
  const action = [...'cCsS'].find((letter) => packet.accept(letter));
  if (!action) throw new MalformedPacket('Unknown vCont action');
  if (action === 'C' || action === 'S') packet.number();
  return { kind: action.toLowerCase() === 'c' ? 'continue' : 'step' };
}
