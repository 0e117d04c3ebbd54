import { Bus } from '../core/bus/bus';
import type { AddressRange } from '../core/bus/region';
import { RegisterFile, SFR_SPACE } from '../core/bus/register-file';
import { Checks } from '../core/checks';
import { createCpu } from '../core/cpu';
import type { Cpu } from '../core/cpu/contract';
import { Diagnostics } from '../core/machine/diagnostics';
import { Machine } from '../core/machine/machine';
import type { StopReason } from '../core/machine/stop-reason';
import type { Scope } from '../core/state/scope';
import { CycleCounter } from '../core/time/cycle-counter';
import { createAnalog } from './analog';
import { Block } from './block';
import { type Can, createCan } from './can';
import { type ClockControl, createClockControl } from './clocks';
import { type ClockTree, createClockTree } from './clocks/clock-tree';
import { createCrc } from './crc';
import { createDma } from './dma';
import { createFlash, type Flash } from './flash';
import { createGnuSim, type GnuSim } from './gnu-sim';
import { createIntelligentIo } from './iio';
import { createInterrupts, type InterruptController } from './interrupts';
import { createMemory, type Memory } from './memory';
import { type ChipConfig, type ChipOptions, resolveConfig } from './options';
import { Pins } from './pins/pins';
import { createPorts, type Ports } from './ports';
import { Probe } from './probe';
import { createProtection } from './protection';
import { createResetControl } from './reset';
import { Resets } from './reset/resets';
import { createSerial, type Serial } from './serial';
import type { ChipServices } from './services';
import { createTimers } from './timers';
import { createWatchdog } from './watchdog';
import { createXy } from './xy';

/**
 * One M32C/84, wired together and just powered on. The order of wiring is the order in which blocks
 * are reset, and in which their events fire when due at the same time.
 */
export class Chip {
  readonly config: ChipConfig;
  readonly machine: Machine;
  readonly scope: Scope;
  readonly diagnostics: Diagnostics;
  readonly clocks: ClockTree;
  readonly cycles: CycleCounter;
  readonly bus: Bus;
  readonly registers: RegisterFile;
  readonly resets: Resets;
  readonly cpu: Cpu;
  readonly pins: Pins;
  readonly interrupts: InterruptController;
  readonly ports: Ports;
  readonly memory: Memory;
  readonly clockControl: ClockControl;
  readonly serial: Serial;
  readonly can: Can;
  readonly flash: Flash;
  /** The system calls of `--chip gnu-sim`. */
  readonly gnuSim: GnuSim | undefined;
  readonly probe: Probe;
  readonly checks: Checks;

  constructor(options: ChipOptions = {}) {
    const config = (this.config = resolveConfig(options));
    const machine = (this.machine = options.machine ?? new Machine());
    const scope = (this.scope = machine.scope.child(options.name ?? 'chip'));
    const requestStop = (reason: StopReason): void => machine.requestStop(reason);

    const clocks = (this.clocks = createClockTree(scope.child('clock')));
    const cycles = (this.cycles = new CycleCounter(scope, clocks.bclk));
    const diagnostics = (this.diagnostics = new Diagnostics(
      () => {
        cycles.sync();
        return { pc: this.cpu.pc, timeNs: machine.nowNs };
      },
      (diagnostic) => requestStop({ kind: 'caught', diagnostic }),
    ));
    const bus = (this.bus = new Bus(cycles, diagnostics));
    const registers = (this.registers = new RegisterFile(scope, diagnostics));
    const resets = (this.resets = new Resets(scope, registers));
    const jit = options.jit ?? true;
    const cpu = (this.cpu = createCpu({ scope, bus, cycles, diagnostics, requestStop, jit }));
    machine.addProcessor(cpu);

    const host = { scope, registers, diagnostics, inputs: machine.inputs, resets };
    const block = (name: string, chapter: string): Block => new Block(host, name, chapter);
    const pins = (this.pins = new Pins(block('pins', '24'), config.part));
    const engine = {
      block,
      config,
      clocks,
      pins,
      resets,
      bus,
      registers,
      cpu,
      cycles,
      diagnostics,
    };
    const interrupts = (this.interrupts = createInterrupts(engine));
    const services: ChipServices = { ...engine, interrupts, requestStop };

    const protection = createProtection(services);
    const ports = (this.ports = createPorts(services));
    const memory = (this.memory = createMemory(services, { ports, protection }));
    const clockControl = (this.clockControl = createClockControl(services, { ports, memory }));
    const watchdog = createWatchdog(services, { clockControl, memory });
    createDma(services, { interrupts, memory });
    const timers = createTimers(services, ports);
    const serial = (this.serial = createSerial(services, timers));
    createAnalog(services, timers, ports);
    createCrc(services);
    createXy(services);
    createIntelligentIo(services);
    this.can = createCan(services);
    this.flash = createFlash(services, { memory, serial, interrupts });
    createResetControl(services, { clockControl, watchdog });
    this.gnuSim = config.part.kind === 'simulator' ? createGnuSim(services) : undefined;
    this.probe = new Probe(services);
    this.checks = new Checks({ scope, bus, cpu, diagnostics, rams: undefinedRams(config) });
    resets.happened.watch((kind) => kind === 'power-on' && this.checks.unwrittenRam.powerOn());

    resets.apply('power-on');
  }
}

/** The RAM whose content is undefined at power-on. The simulator's is defined to be zero. */
function undefinedRams({ part, ramBytes, externalMemory }: ChipConfig): AddressRange[] {
  if (part.kind === 'simulator') return [];
  const external = externalMemory.filter(({ kind }) => kind === 'ram');
  return [{ start: SFR_SPACE, size: ramBytes }, ...external].map(({ start, size }) => ({
    start,
    end: start + size,
  }));
}
