import { UserError } from '../../../../core/user-error';
import { el, form, textInput } from '../dom';
import type { Target } from '../target';
import type { Capture } from './capture';

/** A field that adds a pin to the trace, by port, function or label. */
export function pinPicker(target: Target, capture: Capture): HTMLElement {
  const { link } = target;
  const choices = el('datalist', { id: 'pin-names' });
  const field = textInput({
    list: choices.id,
    size: 12,
    placeholder: 'Add a pin',
    'aria-label': 'Add a pin',
  });
  /** Each name with its pin, by the name in upper case. */
  let known = new Map<string, string[]>();

  async function add(name: string): Promise<void> {
    if (name === '') return;
    const found = known.get(name.toUpperCase().replace('.', '_'));
    if (!found) {
      // The server's refusal gives the nearest name.
      await link.call('pin.get', { pin: name });
      throw new UserError(`${name} cannot be traced; give a port pin, such as P8_2 or INT0`);
    }
    const [spelling, pin] = found;
    if (spelling !== pin) capture.aliases.set(pin, spelling);
    capture.add(pin);
    field.value = '';
  }

  target.greeted.watch(({ pins, functions }) => {
    const names = [
      ...pins.flatMap(({ pin, label }) => (label === undefined ? [] : [[label, pin]])),
      ...pins.map(({ pin }) => [pin, pin]),
      ...Object.entries(functions),
    ];
    known = new Map(names.map((entry) => [entry[0].toUpperCase(), entry]));
    choices.replaceChildren(
      ...names.map(([name, pin]) => new Option(name === pin ? '' : pin, name)),
    );
  });
  return form(
    () => void link.attempt(() => add(field.value.trim())),
    el('div', { class: 'joined' }, field, el('button', {}, 'Add')),
    choices,
  );
}
