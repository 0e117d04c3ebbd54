import type { Ports } from '../ports';
import type { Timers } from '../timers';
import { Adc, type AdcNeeds } from './adc';
import { addDac } from './dac';

/** The A/D and D/A converters. Their voltages are on the pins. */
export function createAnalog(
  needs: AdcNeeds,
  timers: Pick<Timers, 'onAdTrigger'>,
  ports: Ports,
): void {
  const adc = new Adc(needs);
  timers.onAdTrigger(() => adc.timerTriggered());
  addDac(needs, ports);
}
