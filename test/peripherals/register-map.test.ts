import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Chip } from '../../peripherals/chip';

/** The blocks that give a group's registers their behaviour, where no block has the group's name. */
const OWNERS: Record<string, RegExp> = {
  'address-match': /^interrupts$/,
  bus: /^external-bus$/,
  clock: /^clocks$/,
  'intelligent-io': /^iio(-unit[01])?$/,
  interrupt: /^interrupts$/,
  'pin-select': /^ports$/,
  port: /^ports$/,
  'timer-a': /^(timers|timer-a[0-4])$/,
  'timer-ab': /^timers$/,
  'timer-b': /^(timers|timer-b[0-5])$/,
  'voltage-detect': /^voltage-detection$/,
};

function parseFact(line: string) {
  const [name, address, size, reset, ...rest] = line.split(' ');
  return {
    name,
    address: parseInt(address, 16),
    size: Number(size),
    reset: new RegExp(reset === '-' ? '' : `^${reset.replaceAll('x', '.')}$`),
    protect: rest.find((word) => !word.includes('@')),
    fields: rest.filter((word) => word.includes('@')),
  };
}

const groups = readFileSync(join(__dirname, 'register-facts.txt'), 'utf8')
  .split(/^\[/m)
  .slice(1)
  .map((section) => {
    const [heading, ...lines] = section.trim().split('\n');
    return [heading.slice(0, -1), lines.map(parseFact)] as const;
  });

const { registers } = new Chip();

test('the facts cover 462 registers', () => {
  expect(new Set(groups.flatMap(([, facts]) => facts.map(({ name }) => name))).size).toBe(462);
});

test.each(groups)(
  'the %s registers are declared as documented, by their own block',
  (group, facts) => {
    const declared = facts.map(({ name }) => {
      const register = registers.find(name);
      if (!register) return { name };
      const { address, size, block, spec, fields } = register;
      return {
        name,
        address,
        size,
        block,
        reset: register
          .peek()
          .toString(2)
          .padStart(8 * size, '0'),
        protect: spec.protect,
        fields: fields.map(
          ({ name, lsb, width }) => `${name}@${lsb}${width > 1 ? `:${width}` : ''}`,
        ),
      };
    });
    expect(declared).toEqual(
      facts.map((fact) => ({
        ...fact,
        block: OWNERS[group] ? expect.stringMatching(OWNERS[group]) : group,
        reset: expect.stringMatching(fact.reset),
        fields: expect.arrayContaining(fact.fields),
      })),
    );
  },
);
