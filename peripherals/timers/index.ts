import type { Ports } from '../ports';
import { TimerControl, type TimerNeeds } from './control';
import { ThreePhase } from './three-phase';

export interface Timers {
  /** Called each time the ICTB2 counter of three-phase control completes, which starts the A/D converter. */
  onAdTrigger(listener: () => void): void;
  /** Called each time a one-shot of this timer A ends, which times conflict detection in IE mode. */
  onUnderflow(timerA: number, listener: () => void): void;
}

/** Timers A and B (chapter 15) and three-phase motor control (chapter 16). */
export function createTimers(needs: TimerNeeds, ports: Ports): Timers {
  const control = new TimerControl(needs);
  const { carrierInterrupt } = new ThreePhase(needs, control, ports);
  return {
    onAdTrigger: (listener) => carrierInterrupt.watch(listener),
    onUnderflow: (timerA, listener) => control.a[timerA].oneShotEnded.watch(listener),
  };
}
