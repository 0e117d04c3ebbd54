import { BUS_STEPS } from './buses';
import { DEVICE_STEPS } from './devices';
import { EXECUTION_STEPS } from './execution';
import { PIN_STEPS } from './pins';
import { POWER_STEPS } from './power';
import { SERIAL_STEPS } from './serial';
import type { StepTypes } from './step';
import { VARIABLE_STEPS } from './variables';
import { WAVEFORM_STEPS } from './waveforms';

/** Every step by its name. The zod schema and the published JSON Schema derive from this. */
export const STEPS: StepTypes = {
  ...PIN_STEPS,
  ...WAVEFORM_STEPS,
  ...SERIAL_STEPS,
  ...BUS_STEPS,
  ...DEVICE_STEPS,
  ...VARIABLE_STEPS,
  ...EXECUTION_STEPS,
  ...POWER_STEPS,
};
