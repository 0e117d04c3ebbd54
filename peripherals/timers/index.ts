import type { Ports } from '../ports';
import { TimerControl, type TimerNeeds } from './control';
import { ThreePhase } from './three-phase';

export interface Timers {
  /** Called each time the ICTB2 counter of three-phase control completes, which starts the A/D converter. */
  onAdTrigger(listener: () => void): void;
}

/** Timers A and B (chapter 15) and three-phase motor control (chapter 16). */
export function createTimers(needs: TimerNeeds, ports: Ports): Timers {
  const { carrierInterrupt } = new ThreePhase(needs, new TimerControl(needs), ports);
  return { onAdTrigger: (listener) => carrierInterrupt.watch(listener) };
}
