import { z } from 'zod';
import { formatAddress } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import { findSymbol } from '../../session/conditions';
import { describeRange, isIn, rangeOf } from '../range';
import { expectState, TIMING_KEYS } from './state';
import { defineStep, type StepContext, type StepTypes } from './step';

const TYPES = ['u8', 'i8', 'u16', 'i16', 'u24', 'u32', 'i32', 'f32'] as const;
const LARGEST_BYTES = 4;

const PLACE_KEYS = {
  name: z
    .union([z.string(), z.int().min(0)], { error: 'expected a symbol, a register or an address' })
    .describe('A symbol, a register such as TA0MR, or an address'),
  offset: z.int().min(0).optional().describe('In bytes, into an array or a structure'),
  type: z.enum(TYPES).optional().describe("By default an integer of the symbol's size"),
};
type Place = z.output<z.ZodObject<typeof PLACE_KEYS>>;

interface Variable {
  readonly label: string;
  readonly address: number;
  readonly size: number;
  /** The first letter of its type, if that was given. */
  readonly kind: string | undefined;
}

function locate(
  name: string | number,
  { session, chip }: StepContext,
): { address: number; size: number } {
  if (typeof name === 'number') return { address: name, size: 0 };
  const register = chip.gnuSim ? undefined : chip.registers.find(name);
  return session.symbols.find(name) ?? register ?? findSymbol(session.symbols, name);
}

function findVariable({ name, offset = 0, type }: Place, context: StepContext): Variable {
  const whole = context.at('name', () => locate(name, context));
  const base = typeof name === 'number' ? formatAddress(name) : name;
  const address = whole.address + offset;
  const size = type ? Number(type.slice(1)) / 8 : whole.size;
  if (size === 0 || size > LARGEST_BYTES) {
    throw new UserError(`${base} is not a single number; give a type, such as u16`);
  }
  if (whole.size > 0 && offset + size > whole.size) {
    throw new UserError(`${base} has ${whole.size} bytes, too few for ${size} at offset ${offset}`);
  }
  if (!context.chip.probe.isMapped(address, size)) {
    throw new UserError(`There is no memory at ${formatAddress(address)}`);
  }
  return { label: offset > 0 ? `${base}+${offset}` : base, address, size, kind: type?.[0] };
}

function encode({ label, size, kind }: Variable, value: number): Buffer {
  const data = Buffer.alloc(size);
  const count = 2 ** (8 * size);
  const [lowest, end] = [kind === 'u' ? 0 : -count / 2, kind === 'i' ? count / 2 : count];
  if (kind === 'f') data.writeFloatLE(value);
  else if (Number.isInteger(value) && value >= lowest && value < end) {
    data.writeUIntLE((value + count) % count, 0, size);
  } else throw new UserError(`${label} holds whole numbers from ${lowest} to ${end - 1}`);
  return data;
}

export const VARIABLE_STEPS: StepTypes = {
  'set-variable': defineStep(
    'Writes a variable or a register',
    z.strictObject({ ...PLACE_KEYS, value: z.number() }),
    (args, context) => {
      const variable = findVariable(args, context);
      const data = context.at('value', () => encode(variable, args.value));
      return { run: () => context.chip.probe.writeMemory(variable.address, data) };
    },
  ),

  'expect-variable': defineStep(
    'Checks a variable or a register, with no side effects',
    z.strictObject({
      ...PLACE_KEYS,
      value: rangeOf(z.number(), 0),
      mask: z.int().min(1).max(0xffff_ffff).optional().describe('The bits that count'),
      ...TIMING_KEYS,
    }),
    (args, context) => {
      const { label, address, size, kind } = findVariable(args, context);
      const { value: given, mask } = args;
      const range =
        kind === 'f' ? { min: Math.fround(given.min), max: Math.fround(given.max) } : given;
      // A symbol does not say whether it is signed, but a negative expectation does.
      const signed = kind
        ? kind === 'i'
        : [range.min, range.max].some((end) => end < 0 && end > -Infinity);
      return expectState(context.timeline, args, {
        expected: `${label} to be ${describeRange(given, String)}`,
        read: () => {
          const data = Buffer.from(context.chip.probe.readMemory(address, size));
          if (kind === 'f') return data.readFloatLE();
          const value = signed ? data.readIntLE(0, size) : data.readUIntLE(0, size);
          return mask === undefined ? value : (value & mask) >>> 0;
        },
        fits: (value) => isIn(range, value),
        show: (value) => `${label} is ${value}`,
      });
    },
  ),
};
