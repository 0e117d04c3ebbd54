import { Emitter } from '../../core/signal/outlet';
import { Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { Needs } from '../services';
import type { ClockGenerator } from './generator';
import { type ClockRegisters, MCD_BY_8 } from './registers';

export type PowerNeeds = Needs<'clocks' | 'cpu' | 'cycles' | 'interrupts' | 'pins'>;
type PowerMode = 'run' | 'wait' | 'stop';

const FASTEST_GATED_WAIT_HZ = 10_000_000;

/**
 * Wait and stop mode (9.5). An idle loop enters wait mode a million times a second, so there BCLK
 * goes on counting, and the few blocks that should stand still listen to `changed`.
 */
export class PowerControl {
  /** Listeners read `mode`, since an earlier listener may already have woken the chip. */
  readonly changed = new Emitter<void>();
  private readonly state: { mode: PowerMode };
  /** What WAIT does with the present settings, worked out at the first one. */
  private waitEffect: 'none' | 'cpu' | 'peripherals' | undefined = undefined;

  constructor(
    block: Block,
    private readonly needs: PowerNeeds,
    private readonly registers: ClockRegisters,
    private readonly generator: ClockGenerator,
  ) {
    this.state = block.state<typeof this.state>({ mode: 'run' }, 'power');
    needs.cpu.wiring.onWait = () => this.enterWait();
    needs.interrupts.onWake(() => this.wake());
    const forgetWaitEffect = (): void => (this.waitEffect = undefined);
    registers.written.watch(forgetWaitEffect);
    block.scope.afterRestore(forgetWaitEffect);
    block.onReset(() => {
      forgetWaitEffect();
      needs.cycles.release(Hold.Wait);
      needs.cycles.release(Hold.Stop);
    });
  }

  get mode(): PowerMode {
    return this.state.mode;
  }

  /** Firmware set CM10. */
  enterStop(): void {
    const { CM0, CM1, CM2, MCD, PLC0 } = this.registers;
    if (this.needs.pins.pad('NMI').net.level === 0) {
      CM1.set('CM10', 0);
      return CM1.warn('Stop mode is not entered while NMI is low', '27.5.6.2');
    }
    if (CM2.is('CM20') || CM2.is('CM21')) CM1.warn('Clear CM20 and CM21 before stop mode');
    if (PLC0.is('PLC07')) CM1.warn('Turn the PLL off before stop mode', '27.5.6.2');
    MCD.set('MCD', MCD_BY_8);
    CM0.set('CM03', 1);
    this.needs.cycles.hold(Hold.Stop);
    this.generator.refresh();
    this.setMode('stop');
    if (this.needs.interrupts.wakePending) this.wake();
  }

  private enterWait(): void {
    const effect = (this.waitEffect ??= this.examineWait());
    if (effect === 'none' || this.needs.interrupts.wakePending) {
      return this.needs.cycles.release(Hold.Wait);
    }
    if (effect === 'peripherals') this.generator.stopPeripherals(true);
    this.setMode('wait');
  }

  private examineWait(): typeof this.waitEffect {
    const { CM0, PM2, PLC0 } = this.registers;
    if (PM2.is('PM21')) {
      PM2.warn('WAIT must not be used while PM21 is 1; the CPU keeps running', '9.6');
      return 'none';
    }
    if (PLC0.is('PLC07')) PLC0.warn('Turn the PLL off before wait mode', '9.5');
    if (!CM0.is('CM02')) return 'cpu';
    if (CM0.is('CM07')) CM0.warn('Clear CM02 before waiting on the sub clock', '27.5.6.3');
    if (this.needs.clocks.bclk.hz > FASTEST_GATED_WAIT_HZ) {
      CM0.warn('With CM02 set, slow the CPU to 10 MHz or less before wait mode', '27.5.6.1');
    }
    return 'peripherals';
  }

  private wake(): void {
    const { cpu, cycles } = this.needs;
    if (this.state.mode === 'stop') {
      this.registers.CM1.set('CM10', 0);
      this.generator.refresh();
      cycles.release(Hold.Stop);
      // What was in the instruction queue runs before the handler (27.5.6.2), if the CPU did stop.
      if (!cycles.executing) cpu.deferInterrupts();
    } else {
      this.generator.stopPeripherals(false);
      cycles.release(Hold.Wait);
    }
    this.setMode('run');
  }

  private setMode(mode: PowerMode): void {
    this.state.mode = mode;
    this.changed.emit();
  }
}
