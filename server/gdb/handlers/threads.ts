import { UserError } from '../../../core/user-error';
import { type Feature, hasProcess, OK, type Peer } from './feature';

/** Thread 1, any (0) or all (-1), with or without a process in front. */
const OUR_THREAD = /^(p(-1|[0-9a-f]+)(\.|$))?(-1|0*[01])?$/i;

export function isOurThread(id: string): boolean {
  return OUR_THREAD.test(id);
}

/** The CPU is the one thread. Listed while there is no process, GDB would take it for a new one. */
export function threads(peer: Peer): Feature {
  const select = (id: string): string => {
    if (!isOurThread(id)) throw new UserError('There is only thread 1');
    return OK;
  };
  return {
    packets: {
      H: (packet) => select(packet.rest().slice(1)),
      T: (packet) => select(packet.rest()),
      qC: () => 'QC1',
      qfThreadInfo: () => (hasProcess(peer) ? 'm1' : 'l'),
      qsThreadInfo: () => 'l',
    },
  };
}
