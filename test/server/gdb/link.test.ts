import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { Link } from '../../../server/gdb/link';
import { frame } from '../../support/gdb-client';

test('a packet is acknowledged before it is worked on, so that GDB does not repeat a slow one', () => {
  let sent = '';
  const stream = new Duplex({
    read: () => undefined,
    write: (chunk, _, done) => {
      sent += chunk;
      done();
    },
  });
  const socket = Object.assign(stream, { setNoDelay: () => undefined }) as unknown as Socket;
  const sentBeforeWork: string[] = [];
  const link: Link = new Link(socket, {
    onPacket: () => {
      sentBeforeWork.push(sent);
      link.send('OK');
    },
    onOversizedPacket: () => undefined,
    onInterrupt: () => undefined,
  });
  socket.emit('data', Buffer.from(frame('qRcmd,')));
  expect(sentBeforeWork).toEqual(['+']);
});
