import { z } from 'zod';
import { voltage } from '../../files/quantities';
import { duration } from '../fields';
import { defineStep, type StepTypes } from './step';

const SUPPLY = 'VCC1';

export const POWER_STEPS: StepTypes = {
  reset: defineStep(
    'Resets the chip as its RESET pin does, or as at power-on',
    z.enum(['pin', 'power-on']).nullable(),
    (kind, { chip, timeline }) => ({
      run: () => {
        chip.probe.reset(kind ?? 'pin');
        timeline.exitStatus = undefined;
      },
    }),
  ),

  'set-supply': defineStep('Sets the supply voltage', voltage, (volts, { chip }) => {
    const { name } = chip.pins.find(SUPPLY);
    return { run: () => chip.pins.setVolts(name, volts) };
  }),

  'cut-supply': defineStep(
    'Takes the supply away for a time',
    duration,
    (ns, { chip, timeline }) => {
      const { name, analog } = chip.pins.find(SUPPLY);
      return {
        run: () => {
          const { volts } = analog;
          chip.pins.setVolts(name, 0);
          timeline.pass(ns);
          chip.pins.setVolts(name, volts);
        },
      };
    },
  ),
};
