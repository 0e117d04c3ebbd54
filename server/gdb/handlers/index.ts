import { PACKET_BYTES } from '../limits';
import { breakpoints } from './breakpoints';
import { executable } from './executable';
import { execution, reverseExecution } from './execution';
import type { Feature, Handler, Peer } from './feature';
import { lifecycle } from './lifecycle';
import { flash, memory } from './memory';
import { monitor } from './monitor';
import { registers } from './registers';
import { threads } from './threads';

const FEATURES: readonly ((peer: Peer) => Feature)[] = [
  lifecycle,
  threads,
  registers,
  memory,
  flash,
  breakpoints,
  execution,
  reverseExecution,
  executable,
  monitor,
];

/** One connection's handlers by packet name. `onOffers` hears what the client supports. */
export function createHandlers(
  peer: Peer,
  onOffers: (offers: string[]) => void,
): ReadonlyMap<string, Handler> {
  const features = FEATURES.map((create) => create(peer));
  const handlers = new Map(features.flatMap(({ packets }) => Object.entries(packets)));
  const supported = [
    `PacketSize=${PACKET_BYTES.toString(16)}`,
    ...features.flatMap(({ advertises }) => advertises ?? []),
    ...[...handlers.keys()].filter((name) => name.startsWith('qXfer:')).map((name) => `${name}+`),
  ];
  return handlers.set('qSupported', (packet) => {
    packet.accept(':');
    onOffers(packet.rest().split(';'));
    return supported.join(';');
  });
}
