import { hex } from '../../../../core/format';
import { UserError } from '../../../../core/user-error';
import type { CanFrame } from '../../../../peripherals/can';
import type { Params } from '../../../pins/protocol';
import { button, el, emptyNote, form, pane, tableHead, tableRow, textInput } from '../dom';
import { formatBytes, formatTime } from '../format';
import type { Events, Link } from '../link';
import type { Target } from '../target';

const MOST_ROWS = 200;
const NS_PER_US = 1000;

function frameRow(timeNs: number, { id, data, extended, remote, dlc }: CanFrame): HTMLElement {
  return tableRow(
    formatTime(timeNs, NS_PER_US),
    hex(id, extended ? 8 : 3),
    String(dlc ?? data.length),
    remote ? 'remote' : formatBytes(data),
  );
}

function parseId(text: string): number {
  const digits = /^\s*(?:0x)?([\da-f]{1,8})\s*$/i.exec(text)?.[1];
  if (digits === undefined) throw new UserError('A CAN identifier is in hexadecimal, such as 7E0');
  return parseInt(digits, 16);
}

function parseData(text: string): number[] {
  const words = text
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => word.replace(/^0x/i, ''));
  if (!words.every((word) => /^([\da-f]|([\da-f]{2})+)$/i.test(word))) {
    throw new UserError('CAN data is bytes in hexadecimal, such as 01 A2 FF');
  }
  return words.flatMap((word) => word.match(/..?/g) ?? []).map((byte) => parseInt(byte, 16));
}

function parseLength(text: string): number {
  if (!/^\s*\d*\s*$/.test(text)) throw new UserError('A remote frame takes a length, such as 8');
  return Number(text);
}

function sendForm(link: Link): HTMLElement {
  const id = textInput({ 'aria-label': 'Identifier', placeholder: 'ID (hex)', size: 8 });
  const data = textInput({
    class: 'wide',
    'aria-label': 'Data',
    placeholder: 'Data (hex)',
    size: 8,
  });
  const extended = el('input', { type: 'checkbox' });
  const remote = el('input', { type: 'checkbox' });
  remote.addEventListener('change', () => {
    data.ariaLabel = remote.checked ? 'Length' : 'Data';
    data.placeholder = remote.checked ? 'Length' : 'Data (hex)';
  });
  const frame = (): Params<'can.send'> => ({
    id: parseId(id.value),
    extended: extended.checked,
    ...(remote.checked
      ? { remote: true, dlc: parseLength(data.value) }
      : { data: parseData(data.value) }),
  });
  const element = form(
    () => void link.attempt(() => link.call('can.send', frame())),
    id,
    data,
    el('label', {}, extended, '29-bit'),
    el('label', {}, remote, 'Remote'),
    el('button', {}, 'Send'),
  );
  element.className = 'pane-foot';
  return element;
}

/** The latest frames on the bus, newest first, and a form that sends one. */
export function canView(target: Target): HTMLElement {
  const { link } = target;
  const rows = el('tbody');
  const none = emptyNote('No frames yet. They pass once the firmware starts its CAN module.');
  const count = el('span', { class: 'note' });
  let total = 0;
  /** A busy bus carries more frames between two samples than there are rows. */
  let unshown: Events = [];

  function show(): void {
    for (const { t, value } of unshown.splice(0)) rows.prepend(frameRow(t, value as CanFrame));
    while (rows.children.length > MOST_ROWS) rows.children[MOST_ROWS].remove();
    none.hidden = total > 0;
    count.textContent = total > 0 ? `${total} frame${total === 1 ? '' : 's'}` : '';
  }

  function clear(): void {
    total = 0;
    unshown = [];
    rows.replaceChildren();
    show();
  }

  target.greeted.watch(() => link.send('subscribe', { topics: ['can'] }));
  target.sampled.watch(() => unshown.length > 0 && show());
  link.events.watch((events) => {
    const frames = events.filter(({ topic }) => topic === 'can');
    total += frames.length;
    unshown = [...unshown, ...frames].slice(-MOST_ROWS);
  });
  const table = el('table', {}, tableHead('Time', 'ID', 'DLC', 'Data'), rows);
  return pane(
    'can',
    'CAN',
    [count, button('Clear', clear)],
    el('div', { class: 'scroll', role: 'group', tabindex: 0, 'aria-label': 'Frames' }, table, none),
    sendForm(link),
  );
}
