import type { Register } from '../../core/bus/register';
import { Emitter } from '../../core/signal/outlet';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { ClockTree } from './clock-tree';
import { type ClockRegisters, MCD_DIVISORS } from './registers';

const SUB_CLOCK_HZ = 32_768;
const ON_CHIP_HZ = 1_000_000;

type SourceName = 'main clock' | 'PLL' | 'on-chip oscillator' | 'sub clock';

/** The four oscillators, and the selectors and dividers between them and the clock tree (9.1-9.3). */
export class ClockGenerator {
  /** Any clock may have changed. */
  readonly changed = new Emitter<void>();
  readonly sources: Readonly<Record<SourceName, Clock>>;
  /** The crystal is outside the chip, so no reset mends it. */
  private readonly crystal: { running: boolean };
  private readonly gate: { peripheralsStopped: boolean };

  constructor(
    block: Block,
    private readonly clocks: ClockTree,
    private readonly registers: ClockRegisters,
    private readonly xtalHz: number,
  ) {
    this.sources = {
      'main clock': clocks.main,
      PLL: block.clock('pll'),
      'on-chip oscillator': clocks.onChip,
      'sub clock': block.clock('sub'),
    };
    this.crystal = block.scope.state<typeof this.crystal>('crystal', { running: true });
    this.gate = block.state<typeof this.gate>({ peripheralsStopped: false }, 'gate');
    const CPSRF: Register<'CPSR'> = block.register({
      name: 'CPSRF',
      about: 'Clock prescaler reset flag',
      address: 0x341,
      reset: 0,
      fields: { CPSR: { bits: 7, about: 'Restarts the divider of fC32', access: 'PULSE' } },
      onWrite: ({ written }) => {
        if (CPSRF.is('CPSR', written)) clocks.fC32.restartPeriod();
      },
    });
    block.onReset((kind) => {
      this.refresh();
      // So that a run takes the same course whenever it starts.
      if (kind === 'power-on') clocks.main.restartPeriod();
      for (const clock of [clocks.bclk, clocks.f8, clocks.f32, clocks.fC32]) clock.restartPeriod();
    });
  }

  get crystalRunning(): boolean {
    return this.crystal.running;
  }

  get peripheralSource(): SourceName {
    const { CM1, CM2 } = this.registers;
    if (CM2.is('CM21')) return 'on-chip oscillator';
    return CM1.is('CM17') ? 'PLL' : 'main clock';
  }

  /** Table 9.4. A value of MCD that the manual forbids divides by 16. */
  get cpuClock(): { source: SourceName; divisor: number } {
    const { CM0, MCD, PM2 } = this.registers;
    if (PM2.is('PM24')) return { source: 'main clock', divisor: 1 };
    if (CM0.is('CM07')) return { source: 'sub clock', divisor: 1 };
    return { source: this.peripheralSource, divisor: MCD_DIVISORS[MCD.value] ?? 16 };
  }

  /** Takes effect at the next `refresh`. */
  setCrystal(running: boolean): void {
    this.crystal.running = running;
  }

  /** What CM02 does in wait mode. */
  stopPeripherals(stopped: boolean): void {
    if (stopped === this.gate.peripheralsStopped) return;
    this.gate.peripheralsStopped = stopped;
    this.refresh();
  }

  /** Brings every clock into line with the registers. Those that need no change keep their phase. */
  refresh(): void {
    this.runOscillators();
    this.route();
    this.changed.emit();
  }

  private runOscillators(): void {
    const { CM0, CM1, CM2, PM2, PLC0, PLC1, pllMultiplier } = this.registers;
    const { sources } = this;
    const run = (clock: Clock, enabled: boolean, hz: number, divisor: number = 1): void =>
      enabled && hz > 0 && !CM1.is('CM10') ? clock.oscillate(hz, divisor) : clock.stop();
    const mainRuns = this.crystal.running && !CM0.is('CM05');
    const pllDivisor = PLC1.is('PLC12') ? 3 : 2;
    run(sources['main clock'], mainRuns, this.xtalHz);
    run(sources.PLL, mainRuns && PLC0.is('PLC07'), this.xtalHz * pllMultiplier, pllDivisor);
    const onChipInUse = CM2.is('CM21') || PM2.is('PM22') || PM2.is('PM27');
    run(sources['on-chip oscillator'], onChipInUse, ON_CHIP_HZ);
    run(sources['sub clock'], CM0.is('CM04'), SUB_CLOCK_HZ);
    CM2.set('CM23', !mainRuns);
  }

  private route(): void {
    const { PM2, TCSPR } = this.registers;
    const { clocks, sources, cpuClock } = this;
    const { peripheralsStopped } = this.gate;
    clocks.bclk.follow(sources[cpuClock.source], cpuClock.divisor);
    if (peripheralsStopped) clocks.f1.stop();
    else clocks.f1.follow(sources[this.peripheralSource]);
    clocks.f8.follow(clocks.f1, 8);
    clocks.f32.follow(clocks.f1, 32);
    clocks.fAD.follow(clocks.f1);
    clocks.fC32.follow(sources['sub clock'], 32);
    clocks.can.follow(PM2.is('PM25') ? clocks.main : clocks.f1);

    const ownSource = PM2.is('PM27') ? clocks.onChip : PM2.is('PM26') ? clocks.main : undefined;
    if (!TCSPR.is('CST') || (ownSource && peripheralsStopped)) clocks.f2n.stop();
    else clocks.f2n.follow(ownSource ?? clocks.f1, 2 * TCSPR.get('CNT') || 1);
  }
}
