import { formatFrequency } from '../../core/format';
import type { Door } from '../../core/machine/input-log';
import type { Clock } from '../../core/time/clock';
import type { Memory } from '../memory';
import type { Ports } from '../ports';
import type { Needs } from '../services';
import { ClockOutput } from './clock-output';
import { ClockGenerator } from './generator';
import { PowerControl, type PowerNeeds } from './power-control';
import { ClockRegisters, type ClockWrite, MCD_BY_8 } from './registers';
import { checkClocks, checkWrite, type RuleContext, SUB_CLOCK_PINS } from './rules';

type ClockNeeds = PowerNeeds & Needs<'config'>;

interface ClockWiring {
  readonly ports: Ports;
  readonly memory: Memory;
}

const PERIPHERAL_CLOCKS = ['f1', 'f8', 'f32', 'f2n', 'fAD', 'fC32'] as const;

/** The clock generation circuit (chapter 9). */
export class ClockControl {
  readonly registers: ClockRegisters;
  readonly generator: ClockGenerator;
  readonly power: PowerControl;
  private readonly rules: RuleContext;
  private readonly crystalDoor: Door<boolean>;
  /** Each stop of the crystal is detected once. */
  private readonly detector: { tripped: boolean };

  constructor(
    private readonly needs: ClockNeeds,
    { ports, memory }: ClockWiring,
  ) {
    const { clocks, config } = needs;
    const mode = memory.processorMode;
    const block = needs.block('clocks', '9');
    this.detector = block.state<typeof this.detector>({ tripped: false }, 'stop-detector');
    const registers = (this.registers = new ClockRegisters(block, config.part, {
      cpu: () => `CPU clock ${this.describeCpuClock()}`,
      pll: () => `PLL ${rateOf(this.generator.sources.PLL)}`,
      f2n: () => `f2n ${rateOf(clocks.f2n)}`,
    }));
    const generator = (this.generator = new ClockGenerator(
      block,
      clocks,
      registers,
      config.xtalHz,
    ));
    const power = (this.power = new PowerControl(block, needs, registers, generator));
    new ClockOutput(block, needs, { ports, mode, registers, generator, power });
    this.rules = { ...needs, clockRegisters: registers, generator, mode, ports };

    registers.written.watch((write) => this.written(write));
    this.crystalDoor = block.door<boolean>('crystal', (running) => {
      generator.setCrystal(running);
      this.refresh();
    });
    mode.softwareReset.watch(() => {
      if (generator.cpuClock.source === 'main clock') return;
      mode.PM0.warn('Run the CPU from the main clock before a software reset', '5.3');
    });
  }

  /** Stops the crystal from outside, as a fault would, or lets it run again. */
  setCrystal(running: boolean, atNs?: number): void {
    this.crystalDoor(running, atNs);
  }

  /** The mode and every clock, one a line. */
  describe(): string[] {
    const { clocks } = this.needs;
    const { sources, crystalRunning } = this.generator;
    const rows = [
      ['mode', this.power.mode],
      ['crystal', crystalRunning ? formatFrequency(this.needs.config.xtalHz) : 'stopped'],
      ...Object.entries(sources).map(([name, clock]) => [name, rateOf(clock)]),
      ['CPU clock', this.describeCpuClock()],
      ...PERIPHERAL_CLOCKS.map((name) => [name, rateOf(clocks[name])]),
      ['CAN clock', rateOf(clocks.can)],
    ];
    const width = Math.max(...rows.map(([name]) => name.length));
    return rows.map(([name, value]) => `${name.padEnd(width)}  ${value}`);
  }

  private describeCpuClock(): string {
    const { source, divisor } = this.generator.cpuClock;
    return `${rateOf(this.needs.clocks.bclk)} (${source}${divisor > 1 ? ` / ${divisor}` : ''})`;
  }

  private written(write: ClockWrite): void {
    const { CM0, CM1, CM2, MCD } = this.registers;
    checkWrite(this.rules, write);
    if (write.register === CM0) {
      for (const pin of SUB_CLOCK_PINS) this.rules.ports.claim(pin, 'sub clock', CM0.is('CM04'));
      const stopsMain = CM0.is('CM05') && !CM0.is('CM05', write.previous);
      if (stopsMain && !CM2.is('CM21')) MCD.set('MCD', MCD_BY_8);
    }
    if (CM1.is('CM10') && this.power.mode !== 'stop') return this.power.enterStop();
    this.refresh();
    if (this.power.mode !== 'stop') checkClocks(this.rules, write);
  }

  /** When the crystal fails, the on-chip oscillator takes over and firmware is told. */
  private refresh(): void {
    const { CM2 } = this.registers;
    const { crystalRunning } = this.generator;
    const detected = !crystalRunning && CM2.is('CM20') && !this.detector.tripped;
    this.detector.tripped = !crystalRunning && (detected || this.detector.tripped);
    if (detected) {
      CM2.set('CM21', 1);
      CM2.set('CM22', 1);
    }
    this.generator.refresh();
    if (detected) this.needs.interrupts.requestWatchdogVector('oscillation-stop');
  }
}

function rateOf({ hz }: Clock): string {
  return hz === 0 ? 'stopped' : formatFrequency(hz);
}

export function createClockControl(needs: ClockNeeds, wiring: ClockWiring): ClockControl {
  return new ClockControl(needs, wiring);
}
