import { type Stop, TRAPPED } from '../target';
import { type Feature, OK, type Peer } from './feature';
import { stopReply } from './stop-reply';

const NO_PROCESS: Stop = { kind: 'exit', status: 0 };

/** Attaching, detaching and, with `target extended-remote`, running the firmware again. */
export function lifecycle(peer: Peer): Feature {
  let isExtended = false;
  const halted = (): string => {
    peer.lastStop = TRAPPED;
    return stopReply(peer, TRAPPED);
  };
  const restart = (): string => {
    peer.target.restart();
    return halted();
  };
  // That removes the breakpoints too, which GDB does not do for a process that it kills.
  const leave = (resume: boolean): string => {
    peer.release(resume);
    peer.lastStop = isExtended ? NO_PROCESS : TRAPPED;
    return OK;
  };
  const kill = (): string => {
    peer.target.restart();
    return leave(false);
  };
  return {
    advertises: ['QStartNoAckMode+'],
    packets: {
      QStartNoAckMode: () => {
        peer.stopAcknowledging();
        return OK;
      },
      '!': () => {
        isExtended = true;
        return OK;
      },
      // The chip was there before GDB, so quitting detaches from it where it would kill a child.
      qAttached: () => '1',
      qSymbol: () => OK,
      D: () => leave(true),
      vKill: kill,
      k: () => {
        kill();
        if (!isExtended) peer.hangUp();
        return undefined;
      },
      R: () => void restart(),
      // The file name and arguments are ignored: what runs is whatever is in the chip.
      vRun: restart,
      vAttach: halted,
    },
  };
}
