import { formatFrequency } from '../../core/format';
import { MCD_UNDIVIDED } from '../clocks/registers';
import type { Needs } from '../services';
import type { Plan } from './adc-plan';
import { type AdcControls, GROUP, MD, OPA } from './adc-registers';
import { isOutputPin } from './pin-direction';

export type AdcRuleNeeds = Needs<'clocks' | 'config' | 'registers'>;

const FASTEST_HZ = 16e6;
const SLOWEST_HZ = 250e3;
const SLOWEST_WITH_HOLD_HZ = 1e6;
const SCAN_ALL = 3;
/** PM01 and PM00, which are 0 in single-chip mode. */
const PROCESSOR_MODE = 0x03;

/** Warns of settings that chapter 18 and 27.11 forbid. They matter only once ADST is set. */
export function checkAdcSettings(controls: AdcControls, plan: Plan, needs: AdcRuleNeeds): void {
  checkClock(controls, plan, needs);
  checkMode(controls);
  checkInputs(controls, plan, needs);
}

function checkClock(controls: AdcControls, plan: Plan, { clocks, registers }: AdcRuleNeeds): void {
  const { con0, con2, con3 } = controls;
  if (con3.is('CKS2') && con0.is('CKS0')) con0.warn('CKS0 must be 0 while CKS2 is 1');
  const hz = clocks.fAD.hz / plan.divisor;
  const slowestHz = con2.is('SMP') ? SLOWEST_WITH_HOLD_HZ : SLOWEST_HZ;
  if (hz > FASTEST_HZ || hz < slowestHz) {
    const range = `${formatFrequency(slowestHz)} to ${formatFrequency(FASTEST_HZ)}`;
    con0.warn(`The A/D clock is ${formatFrequency(hz)}; it must be ${range}`, '27.11', 'clock');
  }
  if (con2.is('SMP') && registers.find('MCD')?.value !== MCD_UNDIVIDED) {
    con2.warn('Sample and hold needs MCD set for no division', '27.11');
  }
}

function checkMode({ con0, con1, con2, con3, con4 }: AdcControls): void {
  const sweeps = con0.get('MD') >= MD.singleSweep;
  const opa = con1.get('OPA');
  if (sweeps && (opa === OPA.anex0 || opa === OPA.anex1)) {
    con1.warn('ANEX0 and ANEX1 can be converted only in one-shot and repeat mode', '18.2.5');
  }
  if (opa !== OPA.unused && con2.get('APS') !== GROUP.AN) {
    con2.warn('APS must be 00b while the ANEX pins are in use', '18.2.5');
  }
  if (con3.is('DUS') && con0.is('TRG') && !con2.is('TRG0')) {
    con3.warn('The ADTRG pin cannot be the trigger in DMAC operating mode', '27.11');
  }
  if (con3.is('MSS') !== con4.is('MPS1')) con4.warn('MPS1 must be 00b exactly when MSS is 0');
  const fitsMultiPort =
    sweeps &&
    con3.is('DUS') &&
    !con1.is('MD2') &&
    con1.get('SCAN') === SCAN_ALL &&
    con2.get('APS') === GROUP.AN15;
  if (con3.is('MSS') && !fitsMultiPort) {
    con3.warn('A multi-port sweep needs MD1 = 1, MD2 = 0, SCAN = 11b, APS = 01b and DUS = 1');
  }
}

function checkInputs({ con0 }: AdcControls, plan: Plan, { config, registers }: AdcRuleNeeds): void {
  const usesBus = ((registers.find('PM0')?.value ?? 0) & PROCESSOR_MODE) !== 0;
  for (const { input, pin, group } of plan.steps) {
    if (group === GROUP.AN15 && config.part.pinCount !== 144) {
      con0.warn('100-pin parts lack AN15_0 to AN15_7');
    } else if (usesBus && (group === GROUP.AN0 || group === GROUP.AN2)) {
      con0.warn('Ports P0 and P2 are analog inputs in single-chip mode only');
    } else if (isOutputPin(registers, pin)) {
      con0.warn(`${pin.name} must be in input mode to be ${input}`, '27.11');
    }
  }
}
