/** The page is built only from these, and strings always become text nodes, never markup. */

type Child = Node | string;
type Attributes = Readonly<Record<string, string | number>>;

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

/** This and `setText` leave alone what is the same, which keeps selections and screen readers calm. */
export function setAttributes(
  element: Element,
  attributes: Readonly<Record<string, string | number | boolean>>,
): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function button(
  text: string,
  press: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const element = el('button', { type: 'button', ...attributes }, text);
  element.addEventListener('click', press);
  return element;
}

/** For a control whose face is a sign, or that has no visible label. */
export function named(name: string): Attributes {
  return { 'aria-label': name, title: name };
}

export function textInput(attributes: Attributes): HTMLInputElement {
  return el('input', { type: 'text', autocomplete: 'off', spellcheck: 'false', ...attributes });
}

export function form(submit: () => void, ...children: Child[]): HTMLFormElement {
  const element = el('form', {}, ...children);
  element.addEventListener('submit', (event) => {
    event.preventDefault();
    submit();
  });
  return element;
}

export function tableHead(...titles: string[]): HTMLElement {
  return el('thead', {}, el('tr', {}, ...titles.map((title) => el('th', { scope: 'col' }, title))));
}

export function tableRow(...cells: Child[]): HTMLElement {
  return el('tr', {}, ...cells.map((cell) => el('td', {}, cell)));
}

/** What stands in for content that is not there yet. */
export function emptyNote(text: string): HTMLElement {
  return el('p', { class: 'empty' }, text);
}

/** A titled region of the page, with `tools` beside the title. */
export function pane(id: string, title: string, tools: Child[], ...body: Child[]): HTMLElement {
  const heading = el('h2', { id: `${id}-title` }, title);
  return el(
    'section',
    { id, class: 'pane', 'aria-labelledby': heading.id },
    el('div', { class: 'pane-head' }, heading, ...tools),
    ...body,
  );
}

/** Calls the action for a plain key press, and keeps the browser from acting on it too. */
export function onKeys(element: HTMLElement, actions: Readonly<Record<string, () => void>>): void {
  element.addEventListener('keydown', (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, key)) return;
    event.preventDefault();
    actions[key]();
  });
}
