import { type Feature, OK, type Peer } from './feature';
import { stopReply } from './stop-reply';

/** Attaching, detaching and, with `target extended-remote`, running the firmware again. */
export function lifecycle(peer: Peer): Feature {
  let isExtended = false;
  const halted = (): string => {
    const { execution } = peer.target;
    execution.lastStop = { kind: 'signal', signal: 'SIGTRAP' };
    return stopReply(peer, execution.lastStop);
  };
  const kill = (): void => {
    peer.target.restart();
    if (isExtended) peer.target.execution.lastStop = { kind: 'exit', status: 0 };
    else peer.release(false);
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
      D: () => {
        peer.release(true);
        return OK;
      },
      vKill: () => {
        kill();
        return OK;
      },
      k: () => {
        kill();
        if (!isExtended) peer.hangUp();
        return undefined;
      },
      R: () => void peer.target.restart(),
      // The file name and arguments are ignored: what runs is whatever is in the chip.
      vRun: () => {
        peer.target.restart();
        return halted();
      },
      vAttach: halted,
    },
  };
}
