import { formatFrequency } from '../../core/format';
import type { ProcessorMode } from '../memory/processor-mode';
import type { Ports } from '../ports';
import type { Needs } from '../services';
import type { ClockGenerator } from './generator';
import type { ClockRegisters, ClockWrite } from './registers';

export const SUB_CLOCK_PINS = ['P8_6', 'P8_7'];

const RATED_HZ = 32_000_000;
/** Below `FULL_SPEED_VOLTS`, and for the main clock of the T versions. */
const DERATED_HZ = 24_000_000;
const FULL_SPEED_VOLTS = 4.2;
const PLL_MULTIPLIERS = [6, 8];

export interface RuleContext extends Needs<'config' | 'clocks' | 'pins'> {
  readonly clockRegisters: ClockRegisters;
  readonly generator: ClockGenerator;
  readonly mode: ProcessorMode;
  readonly ports: Ports;
}

/** Warns of a write that the notes of chapter 9 forbid. Call it before the write takes effect. */
export function checkWrite(context: RuleContext, { register, previous }: ClockWrite): void {
  const { CM0, CM2, MCD, PM2, PLC0, PLC1, TCSPR, pllMultiplier } = context.clockRegisters;
  const changed = (field: string): boolean => register.is(field, previous ^ register.value);
  const rose = (field: string): boolean => changed(field) && register.is(field);
  const warnIf = (broken: boolean, message: string, section?: string): void => {
    if (broken) register.warn(message, section);
  };

  if (register === CM0) {
    const together = changed('CM07') && (changed('CM04') || changed('CM05'));
    warnIf(together, 'Do not change CM07 in the same write as CM04 or CM05');
    warnIf(rose('CM05') && CM2.is('CM20'), 'Clear CM20 before stopping the main clock');
    const pinsBusy = (): boolean =>
      SUB_CLOCK_PINS.map((pin) => context.ports.describe(pin)).some(
        ({ direction, pullUp }) => direction === 'out' || pullUp,
      );
    warnIf(rose('CM04') && pinsBusy(), 'Make P8_6 and P8_7 inputs with no pull-up first', '9.1.2');
  } else if (register === CM2) {
    const leavesOnChip = changed('CM21') && !CM2.is('CM21');
    warnIf(leavesOnChip && CM2.is('CM20') && CM2.is('CM22'), 'Clear CM22 before CM21');
  } else if (register === MCD) {
    warnIf(changed('MCD') && context.mode.PM1.is('PM12'), 'Clear PM12 to change MCD', '27.5.5');
  } else if (register === PM2) {
    warnIf(rose('PM21') && CM0.is('CM07'), 'Clear CM07 before setting PM21', '9.6');
    warnIf(PM2.is('PM26') && PM2.is('PM27'), 'PM27 and PM26 must not both be 1');
  } else if (register === PLC0) {
    const unlisted = PLC0.is('PLC07') && !PLL_MULTIPLIERS.includes(pllMultiplier);
    warnIf(unlisted, `The PLL multiplies by 6 or 8, not by ${pllMultiplier}`);
  } else if (register === PLC1) {
    warnIf(changed('PLC12') && PLC0.is('PLC07'), 'Set PLC1 while the PLL is off');
  } else if (register === TCSPR) {
    warnIf(
      changed('CNT') && TCSPR.is('CST', previous & TCSPR.value),
      'Clear CST before changing CNT',
    );
  }
}

/** Warns of clocks that the chip cannot run on, once a write has taken effect. */
export function checkClocks(context: RuleContext, { register }: ClockWrite): void {
  const { clocks, config, generator, pins } = context;
  if (clocks.bclk.hz === 0) {
    const { source } = generator.cpuClock;
    register.warn(`The CPU has stopped: its clock is the ${source}, which is off`, '9.2');
  }
  const limit = (name: string, hz: number, ratedHz: number, section: string): void => {
    if (hz <= ratedHz) return;
    const [actual, rated, crystal] = [hz, ratedHz, config.xtalHz].map(formatFrequency);
    const message = `The ${name} of ${actual} is above the rated ${rated}`;
    register.warn(`${message}, with a crystal of ${crystal} (see --xtal)`, section);
  };
  const fullSupply = pins.pad('VCC1').analog.volts >= FULL_SPEED_VOLTS;
  const ratedHz = fullSupply ? RATED_HZ : DERATED_HZ;
  if (clocks.bclk.hz > ratedHz) limit('CPU clock', clocks.bclk.hz, ratedHz, '1.2');
  else limit('peripheral clock', clocks.f1.hz, RATED_HZ, '1.2');
  if (config.part.highReliability) limit('main clock', clocks.main.hz, DERATED_HZ, '27.5.1');
}
