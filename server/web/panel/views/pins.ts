import { button, el, emptyNote, onKeys, pane, setAttributes, setText } from '../dom';
import { clamp } from '../format';
import type { Greeting, PinState, Target } from '../target';
import type { Capture } from '../trace/capture';

type Level = PinState['level'];

const BITS = [7, 6, 5, 4, 3, 2, 1, 0];
const LEVEL_NAMES = { 0: 'low', 1: 'high', z: 'floating' } as const;
const NEXT_DRIVE = { z: 0, 0: 1, 1: 'z' } as const;
const DRIVES = [
  [0, 'Low', '0'],
  [1, 'High', '1'],
  ['z', 'Release', 'Z'],
] as const;

interface Cell {
  readonly element: HTMLElement;
  readonly level: HTMLElement;
  readonly use: HTMLElement;
  readonly row: number;
  readonly column: number;
  state: PinState;
  /** What this page puts on the pin. */
  drive: Level;
}

function nameOf({ pin, label }: PinState): string {
  return label === undefined ? pin : `${pin} ${label}`;
}

function describe(state: PinState): string {
  const { direction, level, pullUp, driven } = state;
  return [
    state.function,
    `${direction}put`,
    LEVEL_NAMES[level],
    pullUp && 'pull-up',
    driven && 'driven',
  ]
    .filter(Boolean)
    .join(', ');
}

function legend(): HTMLElement {
  const kinds = ['input', 'output', 'high', 'driven'];
  return el(
    'p',
    { class: 'legend', 'aria-hidden': 'true' },
    ...kinds.map((kind) => el('span', { class: kind }, kind)),
  );
}

/** Every port as a row of pins. The grid is one tab stop, and the arrow keys move within it. */
export class PinsView {
  readonly element: HTMLElement;
  private readonly grid = el('div', {
    role: 'grid',
    'aria-label': 'Ports',
    'aria-describedby': 'pin-keys',
  });

  private readonly name = el('strong');
  private readonly details = el('span');
  private readonly drives = DRIVES.map(([level, text, key]) =>
    button(text, () => this.drive(level), { title: `Key: ${key}` }),
  );
  private readonly trace = button('Trace', () => this.toggleTrace(), { title: 'Key: T' });
  private readonly cells = new Map<string, Cell>();
  private rows: Cell[][] = [];
  private selected: Cell | undefined = undefined;

  constructor(
    private readonly target: Target,
    private readonly capture: Capture,
  ) {
    this.element = pane(
      'pins',
      'Pins',
      [legend()],
      this.grid,
      emptyNote('This chip has no pins.'),
      el('p', { id: 'pin-keys', hidden: '' }, '0 drives low, 1 drives high, Z releases, T traces.'),
      el(
        'div',
        { class: 'pane-foot', role: 'group', 'aria-label': 'Selected pin' },
        el('p', {}, this.name, this.details),
        el('div', { class: 'joined' }, ...this.drives),
        this.trace,
      ),
    );
    onKeys(this.grid, {
      ArrowUp: () => this.move(-1, 0),
      ArrowDown: () => this.move(1, 0),
      ArrowLeft: () => this.move(0, -1),
      ArrowRight: () => this.move(0, 1),
      Home: () => this.move(0, -Infinity),
      End: () => this.move(0, Infinity),
      PageUp: () => this.move(-Infinity, 0),
      PageDown: () => this.move(Infinity, 0),
      Enter: () => this.cycle(),
      ' ': () => this.cycle(),
      0: () => this.drive(0),
      1: () => this.drive(1),
      z: () => this.drive('z'),
      t: () => this.toggleTrace(),
    });
    target.greeted.watch((greeting) => this.build(greeting));
    target.sampled.watch(({ pins }) => {
      for (const state of pins) this.show(state);
      this.showSelected();
    });
  }

  private build({ pins }: Greeting): void {
    const hadFocus = this.grid.contains(document.activeElement);
    const byName = new Map(pins.map((state) => [state.pin, state]));
    const ports = [...new Set(pins.map(({ pin }) => pin.split('_')[0]))];
    const heads = ['', ...BITS].map((bit) => el('span', { role: 'columnheader' }, String(bit)));
    this.cells.clear();
    this.rows = ports.map(() => []);
    this.grid.replaceChildren(
      el('div', { role: 'row' }, ...heads),
      ...ports.map((port, row) =>
        el(
          'div',
          { role: 'row' },
          el('span', { role: 'rowheader' }, port),
          ...BITS.map((bit, column) => {
            const state = byName.get(`${port}_${bit}`);
            return state ? this.addCell(state, row, column) : el('span', { role: 'gridcell' });
          }),
        ),
      ),
    );
    this.element.classList.toggle('pinless', pins.length === 0);
    const cell = this.cells.get(this.selected?.state.pin ?? '') ?? this.cells.get(pins[0]?.pin);
    if (cell) this.select(cell);
    if (hadFocus) cell?.element.focus();
  }

  private addCell(state: PinState, row: number, column: number): HTMLElement {
    const [level, use] = [el('b'), el('small')];
    const element = el(
      'div',
      { role: 'gridcell', class: 'pin', tabindex: -1, 'aria-selected': 'false' },
      level,
      use,
    );
    const cell: Cell = { element, level, use, row, column, state, drive: 'z' };
    element.addEventListener('focus', () => this.select(cell));
    element.addEventListener('click', () => {
      this.select(cell);
      this.cycle();
    });
    this.cells.set(state.pin, cell);
    this.rows[row].push(cell);
    return element;
  }

  private show(state: PinState): void {
    const cell = this.cells.get(state.pin);
    if (!cell) return;
    cell.state = state;
    const text = `${nameOf(state)}: ${describe(state)}`;
    if (cell.element.title === text) return;
    // Another client has let go of it.
    if (!state.driven) cell.drive = 'z';
    setAttributes(cell.element, {
      title: text,
      'aria-label': text,
      'data-level': state.level,
      'data-direction': state.direction,
      'data-driven': state.driven,
    });
    setText(cell.level, String(state.level));
    setText(cell.use, state.label ?? state.function ?? '');
  }

  private showSelected(): void {
    if (!this.selected) return;
    const { state, drive } = this.selected;
    setText(this.name, nameOf(state));
    setText(this.details, describe(state));
    this.drives.forEach((choice, i) =>
      setAttributes(choice, { 'aria-pressed': DRIVES[i][0] === drive }),
    );
    setAttributes(this.trace, { 'aria-pressed': this.capture.has(state.pin) });
  }

  private select(cell: Cell): void {
    if (this.selected)
      setAttributes(this.selected.element, { tabindex: -1, 'aria-selected': false });
    setAttributes(cell.element, { tabindex: 0, 'aria-selected': true });
    this.selected = cell;
    this.showSelected();
  }

  private move(down: number, right: number): void {
    if (!this.selected) return;
    const row = this.rows[clamp(this.selected.row + down, 0, this.rows.length - 1)];
    // A short port lacks its high bits, which are on the left.
    row[clamp(this.selected.column + right - row[0].column, 0, row.length - 1)].element.focus();
  }

  /** A click does not begin a fight with one of the chip's outputs; Low and High can. */
  private cycle(): void {
    const cell = this.selected;
    if (cell && (cell.state.direction === 'in' || cell.drive !== 'z'))
      this.drive(NEXT_DRIVE[cell.drive]);
  }

  private drive(level: Level): void {
    if (!this.selected) return;
    this.selected.drive = level;
    this.target.link.send('pin.set', { pin: this.selected.state.pin, level });
  }

  private toggleTrace(): void {
    const pin = this.selected?.state.pin;
    if (pin === undefined) return;
    if (this.capture.has(pin)) this.capture.remove(pin);
    else this.capture.add(pin);
  }
}
