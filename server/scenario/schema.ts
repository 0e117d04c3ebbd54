import { z } from 'zod';
import { CATCH_KINDS } from '../../core/machine/diagnostics';
import { addressValue, sizeBytes, xtalHz } from '../files/quantities';
import { duration, isMapping, pin, SHORT_KEY, text, uart } from './fields';
import { SCENARIO_LIMITS } from './limits';
import { STEPS } from './steps';

const MOST_ITEMS = 256;
const STEP_NAMES = Object.keys(STEPS);

const path = z.string().min(1);
const catchKinds = z.array(z.enum(CATCH_KINDS)).optional();

const chipKeys = {
  firmware: z
    .union([path, z.array(path).min(1).max(MOST_ITEMS)], {
      error: 'expected a file or a list of files',
    })
    .describe('Relative to this file'),
  base: addressValue.optional().describe('Load address of a raw binary'),
  chip: z.string().min(1).optional().describe('Part number, or gnu-sim'),
  xtal: xtalHz.optional(),
  ram: sizeBytes.optional(),
  board: path.optional().describe('A board file, relative to this file'),
  console: z
    .union([z.enum(['auto', 'none']), uart], { error: 'expected auto, none or uart0 to uart4' })
    .optional(),
};
const chip = z.strictObject(chipKeys);

const stepKeys = z
  .strictObject({
    ...Object.fromEntries(
      Object.entries(STEPS).map(([name, { about, args }]) => [
        name,
        args.optional().describe(about),
      ]),
    ),
    name: z.string().optional().describe('Shown if the step fails'),
    chip: z.string().optional().describe('Which of the chips; the first by default'),
    within: z
      .never({ error: 'this goes inside the step, as in expect-serial: {text: ready, within: 1s}' })
      .optional(),
  })
  .transform(({ name, chip, ...keys }, context) => {
    const given = Object.entries<unknown>(keys);
    if (given.length === 1) return { kind: given[0][0], args: given[0][1], name, chip };
    const message =
      given.length === 0
        ? 'expected a step, such as wait: 10ms'
        : `${given.map(([kind]) => kind).join(' and ')} are separate steps: start each with a dash`;
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  });

/** A step with no arguments may be written as its name alone. */
const step = z.preprocess(
  (given) => (typeof given === 'string' ? { [given]: null } : isMapping(given) ? given : {}),
  stepKeys,
);

export const scenarioSchema = z
  .strictObject({
    name: z.string().optional().describe('Shown in reports'),
    ...chipKeys,
    firmware: chipKeys.firmware.optional(),
    chips: z
      .record(z.string().regex(/^[A-Za-z][\w-]{0,39}$/), chip, {
        error: ({ code }) =>
          code === 'invalid_key' ? 'a name is a letter, then letters, digits, - and _' : undefined,
      })
      .refine(
        (all) => Object.keys(all).length > 0 && Object.keys(all).length <= SCENARIO_LIMITS.chips,
        `a scenario has 1 to ${SCENARIO_LIMITS.chips} chips`,
      )
      .optional()
      .describe('Several chips by name, on one clock and one CAN bus'),
    wires: z
      .array(z.array(pin).min(2).max(MOST_ITEMS))
      .max(MOST_ITEMS)
      .optional()
      .describe('Each list of pins is joined; with several chips, write CHIP.PIN'),
    timeout: duration.optional().describe('Emulated time for the whole scenario; 10s by default'),
    'fail-on': z
      .union([text, z.array(text).max(MOST_ITEMS)], { error: 'expected a text or a list of texts' })
      .optional()
      .describe('Console text that fails the scenario whenever it appears'),
    strict: z.boolean().optional().describe('Fail at every kind of mistake'),
    catch: catchKinds.describe('Also fail at these kinds of mistake'),
    ignore: catchKinds.describe('Do not fail at these kinds of mistake'),
    steps: z.preprocess(
      (given, context) => {
        // Counted first, since zod would check every step of a list that is too long.
        if (!Array.isArray(given) || given.length <= SCENARIO_LIMITS.steps) return given;
        context.addIssue({
          code: 'custom',
          message: `the limit is ${SCENARIO_LIMITS.steps} steps`,
        });
        return z.NEVER;
      },
      z.array(step).min(1, 'a scenario needs at least one step'),
    ),
  })
  .superRefine((spec, context) => {
    const misplaced = spec.chips && Object.keys(chipKeys).find((key) => key in spec);
    if (misplaced) {
      context.addIssue({
        code: 'custom',
        path: [misplaced],
        message: 'with chips, each chip has its own',
      });
    } else if (!spec.chips && spec.firmware === undefined) {
      context.addIssue({ code: 'custom', path: ['firmware'], message: 'this key is missing' });
    }
  })
  .meta({ title: 'm32c-gdbserver scenario' });

export type ScenarioSpec = z.output<typeof scenarioSchema>;
export type ChipSpec = Partial<z.output<typeof chip>>;

/** For editors. It spells out the short forms, which the zod schema turns into the long ones. */
export function scenarioJsonSchema(): object {
  const bareNames = STEP_NAMES.filter((name) => STEPS[name].args.safeParse(null).success);
  return z.toJSONSchema(scenarioSchema, {
    io: 'input',
    override: ({ zodSchema, jsonSchema }) => {
      const { [SHORT_KEY]: key, ...long } = jsonSchema;
      const short = typeof key === 'string' && long.properties?.[key];
      const other = (zodSchema as unknown) === step ? { enum: bareNames } : short;
      if (typeof other !== 'object') return;
      for (const name of Object.keys(jsonSchema)) delete jsonSchema[name];
      jsonSchema.anyOf = [other, long];
    },
  });
}
