import type { Pin, Pins } from '../pins/pins';
import { type AdcControls, GROUP, MD, OPA } from './adc-registers';

const CHANNELS = [0, 1, 2, 3, 4, 5, 6, 7];
const PIN_PREFIXES = ['AN', 'AN15_', 'AN0_', 'AN2_'];
/** By CKS2, CKS1 and CKS0. The manual has no setting with both CKS2 and CKS0 at 1. */
const CLOCK_DIVISORS = [4, 2, 3, 1, 8, 8, 6, 6];

/** One conversion of a sequence. */
export interface Step {
  /** The input's function name, such as `AN3`. */
  readonly input: string;
  readonly pin: Pin;
  readonly group: number;
  /** The i of the AD0i register that takes the result. */
  readonly result: number;
}

/** What the control registers ask for. */
export interface Plan {
  readonly mode: string;
  readonly steps: readonly Step[];
  readonly repeats: boolean;
  /** Repeat sweep mode 1 takes no trigger while it converts (Table 18.6). */
  readonly retriggers: boolean;
  /** DMAC operating mode: every result goes to AD00 and makes a request. */
  readonly forDma: boolean;
  readonly throughOpAmp: boolean;
  readonly bits: 8 | 10;
  /** From fAD to the converter's own clock. */
  readonly divisor: number;
  /** The length of one conversion, in ticks of fAD. */
  readonly ticks: number;
}

export function planOf(controls: AdcControls, pins: Pins): Plan {
  const { con0, con1, con2, con3 } = controls;
  const md = con0.get('MD');
  const forDma = con3.is('DUS');
  const bits = con1.is('BITS') ? 10 : 8;
  const divisor = CLOCK_DIVISORS[4 * con3.get('CKS2') + 2 * con1.get('CKS1') + con0.get('CKS0')];
  const { mode, inputs } = sequenceOf(controls);
  return {
    mode,
    steps: inputs.map(({ input, group, result }) => ({
      input,
      group,
      pin: pins.pad(input),
      result: forDma ? 0 : result,
    })),
    repeats: md === MD.repeat || md === MD.repeatSweep,
    retriggers: !(md === MD.repeatSweep && con1.is('MD2')),
    forDma,
    throughOpAmp: con1.get('OPA') === OPA.opAmp,
    bits,
    divisor,
    ticks: divisor * conversionCycles(bits, con2.is('SMP')),
  };
}

/** 18.2.2. */
function conversionCycles(bits: 8 | 10, sampleAndHold: boolean): number {
  if (sampleAndHold) return bits === 8 ? 28 : 33;
  return bits === 8 ? 49 : 59;
}

type Input = Omit<Step, 'pin'>;

function inputsOf(group: number, channels: readonly number[]): Input[] {
  return channels.map((result) => ({ input: `${PIN_PREFIXES[group]}${result}`, group, result }));
}

/** The seven modes of 18.1. */
function sequenceOf({ con0, con1, con2, con3, con4 }: AdcControls): {
  mode: string;
  inputs: Input[];
} {
  const [md, group, scan, opa] = [
    con0.get('MD'),
    con2.get('APS'),
    con1.get('SCAN'),
    con1.get('OPA'),
  ];
  if (md === MD.oneShot || md === MD.repeat) {
    const mode = md === MD.repeat ? 'repeat' : 'one-shot';
    if (opa !== OPA.anex0 && opa !== OPA.anex1) {
      return { mode, inputs: inputsOf(group, [con0.get('CH')]) };
    }
    const result = opa - OPA.anex0;
    return { mode, inputs: [{ input: `ANEX${result}`, group, result }] };
  }
  const mode = md === MD.singleSweep ? 'single sweep' : 'repeat sweep 0';
  if (con3.is('MSS')) {
    const inputs = [...inputsOf(GROUP.AN, CHANNELS), ...inputsOf(con4.get('MPS1'), CHANNELS)];
    return { mode: `multi-port ${mode}`, inputs };
  }
  if (md === MD.repeatSweep && con1.is('MD2')) {
    const favoured = CHANNELS.slice(0, scan + 1);
    const order = CHANNELS.slice(scan + 1).flatMap((other) => [...favoured, other]);
    return { mode: 'repeat sweep 1', inputs: inputsOf(group, order) };
  }
  return { mode, inputs: inputsOf(group, CHANNELS.slice(0, 2 * (scan + 1))) };
}
