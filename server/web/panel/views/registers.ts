import { formatAddress, hex } from '../../../../core/format';
import { el, emptyNote, onKeys, pane, setAttributes, setText, textInput } from '../dom';
import { clamp } from '../format';
import type { Target } from '../target';
import { RegisterDetail, type RegisterSpec } from './register-detail';

const POLL_PAUSE_MS = 200;
const ROWS_A_PAGE = 8;

interface Row {
  readonly spec: RegisterSpec;
  readonly element: HTMLElement;
  readonly value: HTMLElement;
  /** All that a search looks at, in lower case. */
  readonly text: string;
}

/** Lower is better: the name itself, a name that begins so, anything else. */
function rank({ spec }: Row, query: string): number {
  const name = spec.name.toLowerCase();
  return name === query ? 0 : name.startsWith(query) ? 1 : 2;
}

/** A searchable list of the registers over the chosen one's fields. Only rows in sight are read. */
export class RegistersView {
  readonly element: HTMLElement;
  private readonly search = textInput({
    type: 'search',
    'aria-label': 'Search registers',
    placeholder: 'Name, field, address or words',
  });
  private readonly list = el('div', {
    class: 'scroll',
    role: 'listbox',
    tabindex: 0,
    'aria-label': 'Registers',
  });
  private readonly holder = el('div', {
    class: 'scroll detail',
    role: 'group',
    tabindex: 0,
    'aria-label': 'Fields',
  });
  private rows: Row[] = [];
  private found: Row[] = [];
  private selected: { row: Row; detail: RegisterDetail } | undefined = undefined;

  constructor(private readonly target: Target) {
    this.element = pane('registers', 'Registers', [this.search], this.list, this.holder);
    this.search.addEventListener('input', () => this.filter());
    const steps = {
      ArrowUp: () => this.move(-1),
      ArrowDown: () => this.move(1),
      PageUp: () => this.move(-ROWS_A_PAGE),
      PageDown: () => this.move(ROWS_A_PAGE),
    };
    onKeys(this.search, steps);
    onKeys(this.list, {
      ...steps,
      Home: () => this.move(-Infinity),
      End: () => this.move(Infinity),
    });
    target.greeted.watch(() => void target.link.attempt(() => this.load()));
    target.link.closed.watch(() => (this.rows = []));
    target.poll(POLL_PAUSE_MS, () => this.refresh());
  }

  private async load(): Promise<void> {
    const { registers } = await this.target.link.call('register.list');
    this.rows = registers
      .toSorted((a, b) => a.address - b.address)
      .map((spec) => this.createRow(spec));
    this.filter(this.selected?.row.spec.name);
  }

  private createRow(spec: RegisterSpec): Row {
    const { name, address, about, block, fields } = spec;
    const value = el('span', { class: 'value' });
    const element = el(
      'div',
      { role: 'option', id: `register-${name}`, title: about, 'aria-selected': 'false' },
      el('b', {}, name),
      el('span', {}, about),
      value,
    );
    const words = [name, formatAddress(address), `0x${hex(address, 1)}`, about, block];
    const text = [...words, ...fields.map((field) => field.name)].join(' ').toLowerCase();
    const row = { spec, element, value, text };
    element.addEventListener('click', () => this.select(row));
    return row;
  }

  private filter(keepSelected?: string): void {
    if (this.rows.length === 0) return;
    const query = this.search.value.trim().toLowerCase();
    const words = query.split(/\s+/);
    this.found = this.rows
      .filter(({ text }) => words.every((word) => text.includes(word)))
      .sort((a, b) => rank(a, query) - rank(b, query));
    this.list.replaceChildren(...this.found.map(({ element }) => element));
    this.select(this.found.find(({ spec }) => spec.name === keepSelected) ?? this.found[0]);
  }

  private move(rows: number): void {
    if (!this.selected) return;
    this.select(
      this.found[clamp(this.found.indexOf(this.selected.row) + rows, 0, this.found.length - 1)],
    );
  }

  private select(row: Row | undefined): void {
    const { list } = this;
    if (this.selected) this.selected.row.element.ariaSelected = 'false';
    this.selected = row && { row, detail: new RegisterDetail(row.spec) };
    this.holder.replaceChildren(this.selected?.detail.element ?? emptyNote('No register matches.'));
    setAttributes(list, { 'aria-activedescendant': row?.element.id ?? '' });
    if (!row) return;
    row.element.ariaSelected = 'true';
    // Not scrollIntoView, which in a narrow window would move the whole page.
    const { offsetTop, offsetHeight } = row.element;
    list.scrollTop = clamp(list.scrollTop, offsetTop + offsetHeight - list.clientHeight, offsetTop);
    void this.target.link.attempt(() => this.refresh());
  }

  private async refresh(): Promise<void> {
    const { selected, list } = this;
    if (!selected || this.rows.length === 0) return;
    const rowHeight = selected.row.element.offsetHeight;
    const inSight = this.found.slice(
      Math.floor(list.scrollTop / rowHeight),
      Math.ceil((list.scrollTop + list.clientHeight) / rowHeight),
    );
    const rows = [...new Set([selected.row, ...inSight])];
    const names = rows.map(({ spec }) => spec.name);
    const { registers } = await this.target.link.call('register.get', { names });
    selected.detail.show(registers[0]);
    rows.forEach(({ spec, value }, i) => {
      const text = hex(registers[i].value, 2 * spec.size);
      value.classList.toggle('changed', value.textContent !== '' && value.textContent !== text);
      setText(value, text);
    });
  }
}
