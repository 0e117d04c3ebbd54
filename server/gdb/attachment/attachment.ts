import { resolve } from 'node:path';
import { ADDRESS_SPACE } from '../../../core/bus/region';
import type { BreakpointKind, Condition } from '../../../core/debug/breakpoints';
import { Debugger } from '../../../core/debug/debugger';
import type { Watchpoint } from '../../../core/debug/watchpoints';
import { formatAddress } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import type { Session } from '../../session/session';
import { MOST_BREAKPOINTS, MOST_WATCHPOINTS } from '../limits';
import type { Stop, Target, TargetRegisters } from '../target';
import { Execution } from './execution';
import { Memory } from './memory';

/** GDB's hold on the session's chip. It halts the chip, and records history until it is closed. */
export class Attachment implements Target {
  readonly memory: Memory;
  readonly execution: Execution;
  readonly registers: TargetRegisters = {
    read: (name, bank) => this.session.chip.cpu.readRegister(name, bank),
    write: (name, value, bank) => {
      if (name === 'pc') value = this.memory.entryFor(value);
      // In the past any input starts a new future, even one that changes nothing.
      if (value === this.registers.read(name, bank)) return;
      this.session.chip.probe.writeRegister(name, value, bank);
    },
  };
  private readonly debug: Debugger;
  private readonly unwatch: (() => void)[];

  constructor(
    private readonly session: Session,
    report: (stop: Stop) => void,
  ) {
    this.debug = new Debugger(session.chip, session.settings, () => performance.now());
    this.memory = new Memory(session, this.debug.breakpoints);
    this.execution = new Execution(session, this.debug, report);
    const { history } = this.debug;
    session.historyStartNs = history.startNs;
    this.unwatch = [
      history.startChanged.watch((startNs) => (session.historyStartNs = startNs)),
      history.becameLive.watch(() => session.timeMoved.emit()),
      session.replaced.watch(() => history.restart()),
      session.runner.resumed.watch(() => this.memory.settle()),
    ];
  }

  get executable(): Target['executable'] {
    const { image } = this.session;
    return image?.elf && { path: resolve(image.name), content: image.elf };
  }

  setBreakpoint(kind: BreakpointKind, address: number, condition?: Condition): void {
    const { breakpoints } = this.debug;
    checkRange(address, address + 1);
    if (!breakpoints.kindAt(address)) checkRoom(breakpoints.count, MOST_BREAKPOINTS, 'breakpoints');
    breakpoints.set(kind, address, condition);
  }

  clearBreakpoint(kind: BreakpointKind, address: number): void {
    this.debug.breakpoints.clear(kind, address);
  }

  setWatchpoint(watchpoint: Watchpoint): void {
    checkRange(watchpoint.start, watchpoint.end);
    checkRoom(this.debug.watchpoints.count, MOST_WATCHPOINTS, 'watchpoints');
    this.debug.watchpoints.set(watchpoint);
  }

  clearWatchpoint(watchpoint: Watchpoint): void {
    this.debug.watchpoints.clear(watchpoint);
  }

  restart(): void {
    const { chip, image } = this.session;
    this.execution.interrupt();
    // A simulator program's data is in RAM and nowhere else, so running it has used that up.
    if (chip.gnuSim && image) chip.probe.load(image);
    else chip.probe.reset('power-on');
    this.debug.history.restart();
  }

  close(resume: boolean): void {
    this.execution.close();
    this.debug.close();
    for (const unwatch of this.unwatch) unwatch();
    if (resume) this.session.runner.resume();
  }
}

function checkRange(start: number, end: number): void {
  if (end <= start || end > ADDRESS_SPACE) {
    throw new UserError(
      `${end - start} bytes at ${formatAddress(start)} are not in the address space`,
    );
  }
}

function checkRoom(count: number, most: number, what: string): void {
  if (count >= most) throw new UserError(`there are already ${most} ${what}`);
}
