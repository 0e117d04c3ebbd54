import type { Socket } from 'node:net';
import { UserError } from '../../core/user-error';
import { runMonitorCommand } from '../monitor';
import type { Session } from '../session/session';
import { Attachment } from './attachment/attachment';
import { createHandlers } from './handlers';
import { type Handler, hasProcess, type Peer, UNSUPPORTED } from './handlers/feature';
import { stopReply } from './handlers/stop-reply';
import { PACKET_BYTES } from './limits';
import { Link, type LinkListener } from './link';
import { MalformedPacket, Packet, toHex } from './packet';
import type { Dialect } from './register-layout';
import { type Stop, TRAPPED } from './target';

const ERROR = { refused: 'E01', malformed: 'E16', internal: 'Eff' };
const BUSY = 'Another debugger is attached to this chip';
/** Small enough for a client that has not asked for the packet size. */
const PRINT_BYTES = 1_000;

/** Which connection has the chip. */
export interface Seat {
  holder: Connection | undefined;
}

/** One client. It has no effect on the chip until it sends a valid packet. */
export class Connection implements Peer, LinkListener {
  offers: ReadonlySet<string> = new Set();
  dialect: Dialect = 'm32c';
  usesX86Registers = false;
  lastStop = TRAPPED;
  private readonly link: Link;
  private readonly handlers: ReadonlyMap<string, Handler>;
  private attachment: Attachment | undefined = undefined;

  constructor(
    private readonly socket: Socket,
    private readonly session: Session,
    private readonly seat: Seat,
  ) {
    this.link = new Link(socket, this);
    this.handlers = createHandlers(this, (offers) => this.learn(offers));
    // Not only on 'close', which can come after the first packet of the client's next connection.
    for (const event of ['end', 'error', 'close']) socket.on(event, () => this.release(false));
  }

  get target(): Attachment {
    if (!this.attachment) {
      this.seat.holder = this;
      this.attachment = new Attachment(this.session, (stop) => this.report(stop));
      this.session.log.info('GDB attached');
    }
    return this.attachment;
  }

  onPacket(body: string): void {
    if (this.seat.holder && this.seat.holder !== this) return this.turnAway();
    const reply = this.answer(new Packet(body));
    if (reply !== undefined) this.send(reply);
  }

  onOversizedPacket(): void {
    this.warn(`A packet from GDB is longer than the limit of ${PACKET_BYTES} bytes`);
    this.send(ERROR.malformed);
  }

  onInterrupt(): void {
    this.attachment?.execution.interruptFromKeyboard();
  }

  send(body: string): void {
    this.link.send(body);
  }

  print(text: string): void {
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length; at += PRINT_BYTES) {
      this.send(`O${toHex(bytes.subarray(at, at + PRINT_BYTES))}`);
    }
  }

  warn(message: string): void {
    this.session.log.warn(message);
  }

  monitor(command: string): string {
    return runMonitorCommand(this.session, command);
  }

  stopAcknowledging(): void {
    this.link.stopAcknowledging();
  }

  release(resume: boolean): void {
    if (!this.attachment) return;
    this.attachment.close(resume);
    this.attachment = undefined;
    this.seat.holder = undefined;
    this.session.log.info(
      `GDB left; the chip is ${this.session.runner.running ? 'running' : 'halted'}`,
    );
  }

  hangUp(): void {
    this.link.hangUp();
  }

  drop(): void {
    this.release(false);
    this.socket.destroy();
  }

  private answer(packet: Packet): string | undefined {
    try {
      if (hasProcess(this)) this.target.execution.reclaim();
      const handler = this.handlers.get(packet.name);
      return handler ? handler(packet) : UNSUPPORTED;
    } catch (error) {
      if (error instanceof UserError) {
        this.session.log.debug(`Refused a GDB packet: ${error.message}`);
        return error instanceof MalformedPacket ? ERROR.malformed : ERROR.refused;
      }
      this.session.log.error({ err: error }, 'A GDB packet failed; please report this');
      return ERROR.internal;
    }
  }

  private learn(offers: string[]): void {
    this.offers = new Set(offers);
    const knowsX86 = offers.some((offer) => /^xmlRegisters=(.*,)?i386(,|$)/.test(offer));
    this.dialect = knowsX86 ? 'x86' : 'm32c';
    this.usesX86Registers = false;
  }

  private report(stop: Stop): void {
    this.lastStop = stop;
    if (stop.note) this.print(`${stop.note}\n`);
    this.send(stopReply(this, stop));
  }

  /** GDB shows an error reply to its first packet as a warning, so the user learns why. */
  private turnAway(): void {
    this.warn(`Turned away a connection: ${BUSY.toLowerCase()}`);
    this.send(`E.${BUSY}`);
    this.hangUp();
  }
}
