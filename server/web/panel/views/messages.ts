import { button, el, named, setText } from '../dom';
import type { Target } from '../target';

const MOST_WARNINGS = 100;
const FAILURE_SHOWN_MS = 8000;

/** The line along the bottom: the emulator's warnings, and why a command failed. */
export function messagesView(target: Target): HTMLElement {
  const { link } = target;
  const count = el('strong');
  const latest = el('span', { 'aria-live': 'polite' });
  const list = el('ol', { tabindex: 0, 'aria-label': 'Warnings' });
  const warnings = el('details', {}, el('summary', {}, count, latest), list);
  const failure = el('span', { role: 'alert' });
  const dismiss = (): void => setText(failure, '');
  let timer: number | undefined;

  function add(texts: readonly string[]): void {
    list.append(...texts.slice(-MOST_WARNINGS).map((text) => el('li', {}, text)));
    while (list.children.length > MOST_WARNINGS) list.children[0].remove();
    const { length } = list.children;
    warnings.classList.toggle('warned', length > 0);
    setText(count, `${length || 'No'} warning${length === 1 ? '' : 's'}`);
    setText(latest, list.lastChild?.textContent ?? '');
  }

  target.greeted.watch(() => {
    list.replaceChildren();
    void link.attempt(async () => add((await target.join(['warning'])).warnings));
  });
  link.events.watch((events) => {
    const texts = events
      .filter(({ topic }) => topic === 'warning')
      .map(({ value }) => String(value));
    if (texts.length > 0) add(texts);
  });
  target.simChanged.watch((event) => {
    if ('message' in event && event.message) add([event.message]);
  });
  link.failed.watch((message) => {
    setText(failure, message);
    clearTimeout(timer);
    timer = window.setTimeout(dismiss, FAILURE_SHOWN_MS);
  });
  add([]);
  return el(
    'footer',
    {},
    warnings,
    el(
      'div',
      { class: 'failure' },
      failure,
      button('×', dismiss, { class: 'quiet', ...named('Dismiss') }),
    ),
  );
}
