import { ADDRESS_MASK, RESET_VECTOR } from '../bus/region';
import { formatAddress } from '../format';
import type { Report } from '../machine/diagnostics';
import { type Acceptance, FLG } from './contract';
import type { Datapath } from './datapath';
import { HIGHEST_LEVEL, IPL_SHIFT } from './registers';
import type { Entry } from './sequence';

export const Vector = {
  /** The register that holds the handler of the single-step interrupt and of BRK2. */
  Debugger: 0x000020,
  Und: 0xffffdc,
  Overflow: 0xffffe0,
  Brk: 0xffffe4,
  AddressMatch: 0xffffe8,
  Watchdog: 0xfffff0,
  Nmi: 0xfffff8,
  Reset: RESET_VECTOR,
} as const;

/** Table 11.4, for a 16-bit bus. */
export const EntryCycles = {
  Peripheral: 14,
  Fixed: 13,
  Overflow: 14,
  FixedBrk: 19,
  HighSpeed: 5,
  OddVector: 2,
} as const;

export const KEEP_LEVEL = -1;

/** Why an interrupt is being entered. */
export interface Cause {
  /** For messages, such as `NMI`. */
  readonly name: string;
  readonly returnAddress: number;
  readonly level: number;
  readonly savesTo: Entry['savesTo'];
  readonly cycles: number;
  /** The interrupt is itself the sign of this crash. */
  readonly crash?: Report;
}

export function isBlank(handler: number): boolean {
  return handler === 0 || handler === ADDRESS_MASK;
}

/** Starts the interrupt that the controller has just acknowledged. */
export function enterAccepted(cpu: Datapath, accepted: Acceptance): void {
  switch (accepted.entry) {
    case 'relocatable': {
      const { vector, level, name = 'a peripheral' } = accepted;
      return enterRelocatable(cpu, vector, request(cpu, name, EntryCycles.Peripheral, level));
    }
    case 'fixed': {
      const name = accepted.vectorAddress === Vector.Nmi ? 'NMI' : 'the watchdog interrupt';
      return enterFixed(cpu, accepted.vectorAddress, request(cpu, name, EntryCycles.Fixed));
    }
    case 'high-speed': {
      const name = 'the high-speed interrupt';
      const cause = request(cpu, name, EntryCycles.HighSpeed, HIGHEST_LEVEL, 'registers');
      return enterInterrupt(cpu, cpu.registers.get('vct'), cause, 'VCT');
    }
    case 'transfer': {
      const { cycles, handler } = accepted;
      cpu.spent = Math.max(1, cycles);
      cpu.flow = 'transfer';
      if (handler === undefined) return;
      const end = request(cpu, 'the DMAC II end-of-transfer interrupt', cpu.spent);
      return enterInterrupt(cpu, handler & ADDRESS_MASK, end, 'its index');
    }
  }
}

function request(
  cpu: Datapath,
  name: string,
  cycles: number,
  level: number = HIGHEST_LEVEL,
  savesTo: Entry['savesTo'] = 'isp',
): Cause {
  return { name, returnAddress: cpu.registers.pc, level, savesTo, cycles };
}

export function enterFixed(cpu: Datapath, vectorAddress: number, cause: Cause): void {
  enterInterrupt(cpu, cpu.read(vectorAddress, 3), cause, formatAddress(vectorAddress));
}

export function enterRelocatable(cpu: Datapath, number: number, cause: Cause): void {
  const { intb } = cpu.registers;
  const address = (intb + 4 * number) & ADDRESS_MASK;
  if (address & 1) cause = { ...cause, cycles: cause.cycles + EntryCycles.OddVector };
  if (intb !== 0) {
    const handler = cpu.read(address, 3);
    if (isSound(handler, cause)) return completeEntry(cpu, handler, cause);
    return beginCrash(cpu, handler, cause, `${formatAddress(address)} (interrupt ${number})`);
  }
  const message = `Interrupt ${number} (${cause.name}) was taken before INTB was set`;
  const crash = cause.crash ?? { kind: 'blank-vector', message, section: '11.5' };
  beginCrash(cpu, cpu.bus.peek(address, 3), { ...cause, crash }, 'INTB');
}

/**
 * BRK2 and the single-step interrupt belong to development tools. With no handler they do nothing
 * to the firmware, whether or not a debugger is there to take them. Returns whether one was entered.
 */
export function enterDebugger(cpu: Datapath, cause: Cause): boolean {
  const handler = cpu.bus.peek(Vector.Debugger, 3);
  const place = formatAddress(Vector.Debugger);
  if (!isBlank(handler)) enterInterrupt(cpu, handler, cause, place);
  else if (cpu.debuggerAttached) cpu.requestStop({ kind: 'step' });
  else cpu.diagnostics.report(blankVector(cause.name, place, handler));
  return !isBlank(handler);
}

function isSound(handler: number, cause: Cause): boolean {
  return !cause.crash && !isBlank(handler);
}

/** `place` says where the vector is, for messages. */
function enterInterrupt(cpu: Datapath, handler: number, cause: Cause, place: string): void {
  if (isSound(handler, cause)) completeEntry(cpu, handler, cause);
  else beginCrash(cpu, handler, cause, place);
}

/**
 * A crash takes two steps, caught or not: one cycle in which it is reported, and then the rest of
 * the sequence. A stop between the two finds PC at the culprit, and changes nothing about the run.
 */
function beginCrash(cpu: Datapath, handler: number, cause: Cause, place: string): void {
  const { returnAddress, level, savesTo } = cause;
  const cycles = Math.max(1, cause.cycles - 1);
  cpu.diagnostics.report(cause.crash ?? blankVector(cause.name, place, handler));
  cpu.sequence.pendingEntry = { handler, returnAddress, level, savesTo, cycles };
  cpu.jump(cpu.registers.pc, 'unfinished');
  cpu.spent = 1;
  cpu.alert = true;
}

/** The interrupt sequence of section 11.6.3. */
export function completeEntry(cpu: Datapath, handler: number, entry: Omit<Entry, 'handler'>): void {
  const { registers, sequence } = cpu;
  const { returnAddress, level, savesTo } = entry;
  const flg = registers.flg;
  const kept = flg & ~(FLG.I | FLG.D | (savesTo === 'current' ? 0 : FLG.U));
  cpu.setFlags(level === KEEP_LEVEL ? kept : (kept & ~FLG.IPL) | (level << IPL_SHIFT));
  if (savesTo === 'registers') {
    registers.set('svf', flg);
    registers.set('svp', returnAddress);
  } else {
    if (registers.sp === 0 && savesTo === 'isp') {
      const message = 'An interrupt was taken before ISP was set';
      cpu.diagnostics.report({ kind: 'rule', message, section: '27.7.1' });
    }
    cpu.push(flg, 2);
    cpu.push(returnAddress, 4);
  }
  sequence.pendingEntry = null;
  sequence.repeating = sequence.singleStepDue = false;
  cpu.spent = entry.cycles;
  cpu.jump(handler, 'interrupt');
}

export function blankVector(name: string, place: string, handler: number): Report {
  const message = `No handler for ${name}: the vector in ${place} is ${formatAddress(handler)}`;
  return { kind: 'blank-vector', message, section: '11.5' };
}
