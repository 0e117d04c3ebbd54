import { el, emptyNote, pane } from '../dom';
import type { Target } from '../target';
import { createWidget, type Widget } from './devices';

/** A card for each device of the board file. */
export function boardView(target: Target): HTMLElement {
  const cards = el('div', { class: 'devices' });
  const none = emptyNote(
    'No devices. Describe LEDs, buttons, displays and memories with --board FILE.',
  );
  const widgets = new Map<string, Widget>();

  target.greeted.watch(({ devices }) => {
    widgets.clear();
    none.hidden = devices.length > 0;
    cards.replaceChildren(
      ...devices.map(({ name, type }) => {
        const widget = createWidget(type, name, (action, value) =>
          target.link.send('device.act', { device: name, action, value }),
        );
        widgets.set(name, widget);
        return el(
          'div',
          { class: 'device', role: 'group', 'aria-label': name },
          el('h3', {}, name, el('small', {}, type === name ? '' : type)),
          el('div', { class: 'face' }, ...widget.parts),
        );
      }),
    );
  });
  target.sampled.watch(({ devices }) => {
    for (const { name, view } of devices) widgets.get(name)?.show(view);
  });
  return pane('board', 'Board', [], cards, none);
}
