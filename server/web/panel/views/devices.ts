import { hex } from '../../../../core/format';
import type * as parts from '../../../../peripherals/devices';
import { button, el, named, setAttributes, setText } from '../dom';
import { formatBytes, formatVolts } from '../format';
import type { DeviceState } from '../target';
import { PushButton } from './push-button';
import { Slider } from './slider';

/** The face of one board device. */
export interface Widget<View = DeviceState['view']> {
  readonly parts: readonly HTMLElement[];
  show(view: View): void;
}

type WidgetOf<Part extends parts.Device> = Widget<ReturnType<Part['view']>>;
type Act = (action: string, value?: number) => void;

const BYTES_A_ROW = 16;
const KIB = 1024;

function led(): WidgetOf<parts.Led> {
  const lamp = el('span', { class: 'lamp' });
  const state = el('span', { class: 'value' });
  return {
    parts: [lamp, state],
    show: ({ on }) => {
      lamp.classList.toggle('lit', on);
      setText(state, on ? 'on' : 'off');
    },
  };
}

function pushButton(_name: string, act: Act): WidgetOf<parts.Button> {
  const control = new PushButton(act);
  return { parts: [control.key, control.latch], show: ({ pressed }) => control.show(pressed) };
}

function potentiometer(name: string, act: Act): WidgetOf<parts.Potentiometer> {
  const slider = new Slider(name, 1, (position) => act('set', position));
  const reading = el('span', { class: 'value' });
  return {
    parts: [slider.element, reading],
    show: ({ position, volts }) => {
      slider.show(position, formatVolts(volts));
      setText(reading, formatVolts(volts));
    },
  };
}

function encoder(_name: string, act: Act): WidgetOf<parts.Encoder> {
  const reading = el('span', { class: 'value count' });
  return {
    parts: [
      button('−', () => act('turn', -1), named('Turn down')),
      reading,
      button('+', () => act('turn', 1), named('Turn up')),
    ],
    show: ({ position }) => setText(reading, String(position)),
  };
}

function memory(): WidgetOf<parts.I2cEeprom> {
  const summary = el('summary');
  const dump = el('pre');
  return {
    parts: [el('details', {}, summary, dump)],
    show: ({ sizeBytes, writes, busy, head }) => {
      const size = sizeBytes < KIB ? `${sizeBytes} B` : `${sizeBytes / KIB} KB`;
      setText(
        summary,
        `${size}, ${writes} write${writes === 1 ? '' : 's'}, ${busy ? 'busy' : 'idle'}`,
      );
      const rows = Array.from({ length: Math.ceil(head.length / BYTES_A_ROW) }, (_, row) => {
        const start = row * BYTES_A_ROW;
        return `${hex(start, 2)}: ${formatBytes(head.slice(start, start + BYTES_A_ROW))}`;
      });
      setText(dump, rows.join('\n'));
    },
  };
}

function display(): WidgetOf<parts.Hd44780> {
  const glass = el('div', { class: 'lcd', role: 'img' });
  const missed = el('small', { class: 'caution' });
  let shown = '';
  return {
    parts: [el('div', {}, glass, missed)],
    show: (view) => {
      if (JSON.stringify(view) === shown) return;
      shown = JSON.stringify(view);
      const { on, lines, cursor, missedWrites } = view;
      const cell = (character: string, row: number, column: number): HTMLElement =>
        el(
          'span',
          cursor?.row === row && cursor.column === column ? { class: 'cursor' } : {},
          character,
        );
      glass.replaceChildren(
        ...lines.map((line, row) =>
          el('div', {}, ...[...line].map((character, column) => cell(character, row, column))),
        ),
      );
      setAttributes(glass, { 'data-on': on, 'aria-label': on ? lines.join('\n') : 'Display off' });
      setText(missed, missedWrites > 0 ? `Writes missed while busy: ${missedWrites}` : '');
    },
  };
}

const WIDGETS: Readonly<Record<string, (name: string, act: Act) => Widget<never>>> = {
  led,
  button: pushButton,
  potentiometer,
  encoder,
  'i2c-eeprom': memory,
  'spi-memory': memory,
  hd44780: display,
};

/** A type with no face of its own shows its view as JSON. */
export function createWidget(type: string, name: string, act: Act): Widget {
  if (Object.hasOwn(WIDGETS, type)) return WIDGETS[type](name, act) as Widget;
  const text = el('code');
  return { parts: [text], show: (view) => setText(text, JSON.stringify(view)) };
}
