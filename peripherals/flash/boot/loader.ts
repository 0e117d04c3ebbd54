import type { Alarm } from '../../../core/time/alarm';
import { Hold } from '../../../core/time/cycle-counter';
import type { Uart } from '../../serial';
import type { Needs } from '../../services';
import type { Cells } from '../cells';
import type { Sequencer } from '../sequencer';
import { Link } from './link';
import { BAUD_RATES, Protocol } from './protocol';

export type BootNeeds = Needs<'bus' | 'clocks' | 'cpu' | 'cycles' | 'pins' | 'registers'>;

/** What goes out in clocked mode while a byte is clocked in. */
const IDLE_BYTE = 0xff;

/** Stands in for the factory's boot program (25.4): holds the CPU, and answers on UART1. */
export class BootLoader {
  private readonly state: {
    answer: number[];
    nextBaud: number | null;
    /** In clocked mode: what the transfer that has been set up is for. */
    transfer: 'none' | 'sending' | 'receiving';
  };
  private readonly link: Link;
  private readonly protocol: Protocol;
  private readonly service: Alarm;

  constructor(
    private readonly needs: BootNeeds,
    uart: Uart,
    cells: Cells,
    private readonly sequencer: Sequencer,
    isBootMode: () => boolean,
  ) {
    const block = needs.block('boot', '25.4');
    this.state = block.state<typeof this.state>({ answer: [], nextBaud: null, transfer: 'none' });
    this.link = new Link(needs);
    this.protocol = new Protocol(needs, block, cells, sequencer);
    this.service = block.alarm('service', () => this.serve());
    uart.flagSet.watch(() => this.wake());
    sequencer.stopped.watch(() => this.wake());
    block.onReset(() => (isBootMode() ? this.begin() : needs.cycles.release(Hold.Boot)));
  }

  private begin(): void {
    this.needs.cycles.hold(Hold.Boot);
    this.protocol.begin();
    this.link.open(this.needs.pins.pad('CLK1').net.level === 1);
    this.state.nextBaud = BAUD_RATES[0];
    this.wake();
  }

  private wake(): void {
    if (this.needs.cycles.isHeld(Hold.Boot)) this.service.after(0);
  }

  private serve(): void {
    if (this.link.clocked) this.serveClocked();
    else this.serveAsynchronous();
  }

  private serveAsynchronous(): void {
    const { link, state } = this;
    if (state.answer.length > 0) {
      if (link.canSend) this.sendNext();
      return;
    }
    if (state.nextBaud !== null) {
      if (!link.allSent) return;
      link.setBaud(state.nextBaud);
      state.nextBaud = null;
    }
    if (link.hasReceived && !this.sequencer.busy) this.take(link.receive());
  }

  /** Each transfer moves a byte both ways, and BUSY stays high until one is set up. */
  private serveClocked(): void {
    const { link, state } = this;
    const { transfer } = state;
    if (transfer !== 'none') {
      if (!link.hasReceived) return;
      state.transfer = 'none';
      const byte = link.receive();
      if (transfer === 'receiving') return this.take(byte);
    }
    if (this.sequencer.busy) return;
    state.transfer = state.answer.length > 0 ? 'sending' : 'receiving';
    this.sendNext();
  }

  private sendNext(): void {
    this.link.send(this.state.answer.shift() ?? IDLE_BYTE);
  }

  private take(byte: number): void {
    const { cpu, cycles } = this.needs;
    const { answer = [], baud = null, jumpTo } = this.protocol.accept(byte);
    this.state.answer = [...answer];
    this.state.nextBaud = baud;
    if (jumpTo === undefined) return this.wake();
    cpu.writeRegister('isp', jumpTo);
    cpu.writeRegister('pc', jumpTo);
    cycles.release(Hold.Boot);
  }
}
