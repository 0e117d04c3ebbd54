import { stackBounds } from '../../../core/checks';
import { formatAddress } from '../../../core/format';
import { UserError } from '../../../core/user-error';
import type { Session } from '../../session/session';
import { columns } from '../columns';
import { addressOf, type MonitorCommand } from '../command';
import { measureStacks, type StackUse } from '../stack-use';

const MOST_STACKS = 256;

function stackRow({ chip }: Session, { pointers, bounds, top, lowest }: StackUse): string[] {
  const now = pointers.map((pointer) => formatAddress(chip.cpu.readRegister(pointer)));
  const size = bounds && top - bounds.start;
  const share = size ? ` of ${size} (${Math.round((100 * (top - lowest)) / size)}%)` : '';
  const isStated = chip.checks.stacks.some((stated) => stated === bounds);
  return [
    pointers.join(', ').toUpperCase() || '-',
    now.join(', ') || '-',
    formatAddress(top),
    formatAddress(lowest),
    `${top - lowest} bytes${share}${isStated ? ', guarded' : ''}`,
  ];
}

function describeStacks(session: Session): string[] {
  const { stacks, isExact } = measureStacks(session);
  const unset = (['isp', 'usp'] as const)
    .filter((pointer) => session.chip.cpu.readRegister(pointer) === 0)
    .map((pointer) => `${pointer.toUpperCase()} is not set.`);
  if (stacks.length === 0) return unset;
  const heading = ['stack', 'now', 'top', 'lowest', 'high-water mark'];
  return [
    ...columns([heading, ...stacks.map((stack) => stackRow(session, stack))]),
    ...unset,
    ...(isExact ? [] : ['Estimated from what has been written to RAM.']),
  ];
}

function state(session: Session, text: string): void {
  const { checks } = session.chip;
  const ends = text.split(/[:\s]+/);
  const array = ends.length === 1 ? session.symbols.find(text) : undefined;
  if (ends.length !== 2 && !array?.size) {
    throw new UserError('Give START:END, such as 0x2800:0x2C00, or the name of an array');
  }
  const [start, end] = array
    ? [array.address, array.address + array.size]
    : ends.map((word) => addressOf(session, word));
  const bounds = stackBounds(start, end);
  const apart = checks.stacks.filter((other) => other.end <= start || other.start >= bounds.end);
  if (apart.length >= MOST_STACKS) throw new UserError(`There are already ${MOST_STACKS} stacks`);
  checks.stacks = [...apart, bounds];
}

export const STACK_COMMAND: MonitorCommand = {
  name: 'stack',
  usage: '[START:END|ARRAY|clear]',
  about: 'Show the high-water marks of the stacks, or state the bounds of one',
  details: [
    'END is SP of the empty stack. SP leaving stated bounds is the "stack" catch point.',
    'State each stack in turn. New bounds replace those that they overlap.',
  ],
  words: [0, 2],
  run: (session, _, text) => {
    if (text.toLowerCase() === 'clear') session.chip.checks.stacks = [];
    else if (text !== '') state(session, text);
    return describeStacks(session);
  },
};
