import { ADDRESS_MASK } from '../../core/bus/region';
import type { Alarm } from '../../core/time/alarm';
import { Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { Needs } from '../services';
import type { SimConsole } from './console';

export type SystemCallNeeds = Needs<'bus' | 'cpu' | 'cycles' | 'requestStop'>;

/** newlib's numbers. Other calls are ignored, and leave R0 as it was. */
const Call = {
  exit: 1,
  open: 2,
  close: 3,
  read: 4,
  write: 5,
  getpid: 8,
  kill: 9,
  gettimeofday: 19,
} as const;

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const FAILED = 0xffff;
const PROCESS_ID = 42;
const KILLED_STATUS = 1;
const MOST_BYTES_A_CALL = 256;

/** Offsets from SP: above the return address lie a pointer of four bytes, then a count. */
const POINTER_ARGUMENT = 4;
const COUNT_ARGUMENT = 8;

/** The GNU simulator's system calls, with no host files and on emulated time. */
export class SystemCalls {
  private readonly state: { call: number; blocked: boolean };
  private readonly due: Alarm;

  constructor(
    private readonly block: Block,
    private readonly console: SimConsole,
    private readonly needs: SystemCallNeeds,
  ) {
    this.state = block.state<typeof this.state>({ call: 0, blocked: false }, 'system-call');
    this.due = block.alarm('system-call-due', () => {
      const { boundaryNs } = needs.cycles;
      if (boundaryNs > block.nowNs) this.due.at(boundaryNs);
      else this.perform();
    });
    console.inputChanged.watch(() => {
      if (this.state.blocked) this.perform();
    });
    block.onReset(() => needs.cycles.release(Hold.Exit));
  }

  /** The call is made once the instruction is over, when the CPU's registers are settled. */
  request(call: number): void {
    this.state.call = call;
    this.due.after(0);
  }

  exit(status: number): void {
    this.needs.cycles.hold(Hold.Exit);
    this.needs.requestStop({ kind: 'exit', status });
  }

  private perform(): void {
    const { cpu } = this.needs;
    const result = this.resultOf(this.state.call, cpu.readRegister('r0'));
    if (result !== undefined) cpu.writeRegister('r0', result);
  }

  private resultOf(call: number, first: number): number | void {
    switch (call) {
      case Call.exit:
        return this.exit(first & 0xff);
      case Call.open:
        return FAILED;
      case Call.close:
        return first <= STDERR ? 0 : FAILED;
      case Call.read:
        return first === STDIN ? this.read() : FAILED;
      case Call.write:
        return first === STDOUT || first === STDERR ? this.write() : FAILED;
      case Call.getpid:
        return PROCESS_ID;
      case Call.kill:
        return first === PROCESS_ID ? this.exit(KILLED_STATUS) : undefined;
      case Call.gettimeofday:
        return this.getTimeOfDay();
    }
  }

  /** With no input yet, the CPU sleeps and the call is made again when some arrives. */
  private read(): number | void {
    const { cycles } = this.needs;
    this.state.blocked = this.count > 0 && this.console.readWouldBlock;
    if (this.state.blocked) return cycles.hold(Hold.Wait);
    cycles.release(Hold.Wait);
    const data = this.console.take(this.count);
    this.giveBack(data);
    return data.length;
  }

  private write(): number {
    const data = this.needs.bus.peekBytes(this.pointer, this.count);
    for (const byte of data) this.console.output.emit(byte);
    return data.length;
  }

  private getTimeOfDay(): number {
    const nowUs = Math.floor(this.block.nowNs / 1e3);
    const timeval = new DataView(new ArrayBuffer(8));
    timeval.setUint32(0, Math.floor(nowUs / 1e6), true);
    timeval.setUint32(4, nowUs % 1e6, true);
    this.giveBack(new Uint8Array(timeval.buffer));
    return 0;
  }

  private giveBack(data: Uint8Array): void {
    const start = this.pointer;
    data.forEach((byte, i) => this.needs.bus.write((start + i) & ADDRESS_MASK, 1, byte));
  }

  private get pointer(): number {
    return this.needs.bus.peek(this.needs.cpu.readRegister('sp') + POINTER_ARGUMENT, 3);
  }

  private get count(): number {
    const count = this.needs.bus.peek(this.needs.cpu.readRegister('sp') + COUNT_ARGUMENT, 2);
    return Math.min(count, MOST_BYTES_A_CALL);
  }
}
