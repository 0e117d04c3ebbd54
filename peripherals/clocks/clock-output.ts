import type { Driver } from '../../core/signal/driver';
import type { Waveform } from '../../core/signal/waveform';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { ProcessorMode } from '../memory/processor-mode';
import type { Ports } from '../ports';
import type { Needs } from '../services';
import type { ClockGenerator } from './generator';
import type { PowerControl } from './power-control';
import type { ClockRegisters } from './registers';

const PIN = 'P5_3';
const SQUARE_WAVE: Waveform = { startTick: 0, offsets: [0, 1], drives: [1, 0], periodTicks: 2 };
/** A multiple of every division there is, so that any clock's frequency times this is whole. */
const COMMON_DIVISOR = 3 * 32 * 3 * 5 * 7;

interface OutputWiring {
  readonly ports: Ports;
  readonly mode: ProcessorMode;
  readonly registers: ClockRegisters;
  readonly generator: ClockGenerator;
  readonly power: PowerControl;
}

/** CLKOUT and BCLK, which share P5_3 (9.4). */
export class ClockOutput {
  /** Ticks at both edges of the output. */
  private readonly edges: Clock;
  private readonly clkout: Driver;
  private readonly bclk: Clock;
  /** By CM01 and CM00. */
  private readonly choices: readonly (Clock | undefined)[];
  private readonly state: { showsBclk: boolean };

  constructor(
    block: Block,
    { clocks, pins }: Needs<'clocks' | 'pins'>,
    private readonly wiring: OutputWiring,
  ) {
    this.edges = block.clock('output-edges');
    this.state = block.state<typeof this.state>({ showsBclk: false }, 'output');
    this.bclk = clocks.bclk;
    this.choices = [undefined, wiring.generator.sources['sub clock'], clocks.f8, clocks.f32];
    this.clkout = pins.output('CLKOUT');
    pins.output('BCLK').play(this.edges, SQUARE_WAVE);
    wiring.generator.changed.watch(() => this.refresh());
    wiring.mode.changed.watch(() => this.refresh());
    wiring.power.changed.watch(() => {
      if (this.state.showsBclk) this.runAt(this.bclkHz);
    });
    block.onReset(() => this.refresh());
  }

  private get bclkHz(): number {
    return this.wiring.power.mode === 'run' ? this.bclk.hz : 0;
  }

  /** With the bus on, the pin is never a port: with no clock chosen it is low (Table 9.6). */
  private refresh(): void {
    const { mode, ports, registers } = this.wiring;
    const chosen = this.choices[registers.clockOutput];
    const showsAle = mode.busEnabled && mode.alePin === PIN;
    const showsBclk = mode.busEnabled && !showsAle && !mode.PM0.is('PM07');
    const takenByBus = showsAle || showsBclk;
    if (chosen && takenByBus) {
      registers.CM0.warn('CM01 and CM00 must be 0 while P5_3 gives BCLK or ALE', '9.4');
    }
    this.state.showsBclk = showsBclk;
    this.runAt(showsBclk ? this.bclkHz : (chosen?.hz ?? 0));
    if (chosen && !takenByBus) this.clkout.play(this.edges, SQUARE_WAVE);
    else this.clkout.set(0);
    ports.route(PIN, 'BCLK', showsBclk);
    ports.route(PIN, 'CLKOUT', !showsBclk && (mode.busEnabled || chosen !== undefined));
  }

  private runAt(hz: number): void {
    if (hz === 0) this.edges.stop();
    else this.edges.oscillate(Math.round(2 * hz * COMMON_DIVISOR), COMMON_DIVISOR);
  }
}
