import { type Feature, OK, type Peer } from './feature';

export function monitor(peer: Peer): Feature {
  return {
    packets: {
      qRcmd: (packet) => {
        const command = packet.skip(',').hexBytes().toString();
        packet.end();
        peer.print(peer.monitor(command));
        return OK;
      },
    },
  };
}
