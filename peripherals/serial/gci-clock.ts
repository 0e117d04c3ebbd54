import type { Sensor } from '../../core/signal/sensor';
import type { Circuit } from './circuit';

/**
 * Stands between CLKi and the shift registers. In GCI mode (17.5) it lets no edge through until a
 * trigger on CTSi, and may divide the clock by 2 from there. In other modes it lets all through.
 */
export class GciClock {
  private readonly state: { triggered: boolean; leading: boolean };
  private readonly trigger: Sensor;

  /** A leading edge leaves the clock's idle level. */
  constructor(
    private readonly circuit: Circuit,
    private readonly onEdge: (leading: boolean) => void,
  ) {
    this.state = circuit.block.state<typeof this.state>(
      { triggered: false, leading: false },
      'gci',
    );
    this.trigger = circuit.input('gci', 'CTS', 0, (level) => {
      if (level === 0) return;
      this.state.triggered = true;
      this.trigger.setEnabled(false);
    });
  }

  get inUse(): boolean {
    const { smr, smr2 } = this.circuit.registers;
    return smr.is('SCLKDIV') || smr2.is('SU1HIM');
  }

  configure(): void {
    if (!this.inUse || !this.circuit.registers.c1.is('SCLKSTPB')) this.stop();
    else this.trigger.setEnabled(!this.state.triggered);
  }

  stop(): void {
    this.state.triggered = this.state.leading = false;
    this.trigger.setEnabled(false);
  }

  /** An edge on the pin. */
  pass(leading: boolean): void {
    const { state } = this;
    if (this.inUse && !state.triggered) return;
    if (!this.circuit.registers.smr.is('SCLKDIV')) return this.onEdge(leading);
    if (!leading) return;
    state.leading = !state.leading;
    this.onEdge(state.leading);
  }
}
