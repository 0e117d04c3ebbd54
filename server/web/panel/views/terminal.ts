import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import { button, el, emptyNote, pane } from '../dom';
import type { Events } from '../link';
import type { Target } from '../target';
import { themeValue } from '../theme';

const UARTS = [0, 1, 2, 3, 4];
const SCROLLBACK_LINES = 5000;
const FULL_RESET = '\x1bc';
/** Past this much that the terminal has yet to draw, output is dropped. */
const MOST_UNDRAWN_BYTES = 1024 * 1024;

function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

/** One channel's screen. */
class Screen {
  private readonly none = emptyNote('Nothing received yet. Type here to send.');
  readonly element = el('div', { class: 'screen' }, this.none);
  readonly terminal = new Terminal({
    fontFamily: themeValue('mono'),
    fontSize: 12,
    lineHeight: 1.15,
    scrollback: SCROLLBACK_LINES,
    convertEol: true,
    screenReaderMode: true,
    // Firmware does not get to open links.
    linkHandler: { activate: () => undefined },
    theme: {
      background: themeValue('well'),
      foreground: themeValue('text'),
      cursor: themeValue('high'),
    },
  });
  private undrawnBytes = 0;
  private replaying = false;

  constructor(parent: HTMLElement, send: (data: string) => void) {
    const { terminal, element } = this;
    const fit = new FitAddon();
    terminal.loadAddon(fit);
    // Tab has to lead out of the terminal. Ctrl-I sends that character.
    terminal.attachCustomKeyEventHandler(({ key }) => key !== 'Tab');
    terminal.onData((text) => {
      if (!this.replaying) send(toBase64(new TextEncoder().encode(text)));
    });
    parent.append(element);
    new ResizeObserver(() => {
      if (element.clientWidth === 0) return;
      if (!terminal.element) terminal.open(element);
      fit.fit();
    }).observe(element);
  }

  /** Old output may hold queries to the terminal, which are not answered now. */
  startWith(past: string): void {
    this.replaying = true;
    this.terminal.write(FULL_RESET);
    this.write([past]);
    this.terminal.write('', () => (this.replaying = false));
  }

  write(chunks: readonly string[]): void {
    const bytes = Uint8Array.from(chunks.map(atob).join(''), (character) =>
      character.charCodeAt(0),
    );
    if (bytes.length === 0 || this.undrawnBytes > MOST_UNDRAWN_BYTES) return;
    this.none.hidden = true;
    this.undrawnBytes += bytes.length;
    this.terminal.write(bytes, () => (this.undrawnBytes -= bytes.length));
  }
}

/** A terminal on the console or on any UART. A channel keeps listening once it has been chosen. */
export class TerminalView {
  readonly element: HTMLElement;
  private readonly channel = el(
    'select',
    { 'aria-label': 'Terminal channel' },
    new Option('Console', 'console'),
    ...UARTS.map((uart) => new Option(`UART${uart}`, `uart:${uart}`)),
  );
  private readonly body = el('div', { class: 'screens' });
  /** By topic. */
  private readonly screens = new Map<string, Screen>();

  constructor(private readonly target: Target) {
    const { link } = target;
    const clear = button('Clear', () => this.screens.get(this.channel.value)?.terminal.clear());
    this.element = pane('terminal', 'Terminal', [this.channel, clear], this.body);
    this.channel.addEventListener('change', () => this.choose(this.channel.value));
    target.greeted.watch(() => void link.attempt(() => this.join()));
    link.events.watch((events) => this.receive(events));
    this.choose('console');
  }

  private async join(): Promise<void> {
    const recent = await this.target.join([...this.screens.keys()]);
    this.screens.get('console')?.startWith(recent.console);
  }

  private choose(topic: string): void {
    if (!this.screens.has(topic)) {
      this.screens.set(topic, new Screen(this.body, (data) => this.send(topic, data)));
      this.target.link.send('subscribe', { topics: [topic] });
    }
    for (const [other, { element }] of this.screens) element.hidden = other !== topic;
  }

  private send(topic: string, data: string): void {
    const { link } = this.target;
    if (topic === 'console') link.send('console.write', { data });
    else link.send('uart.write', { uart: Number(topic.split(':')[1]), data });
  }

  private receive(events: Events): void {
    for (const [wanted, screen] of this.screens) {
      screen.write(
        events.filter(({ topic }) => topic === wanted).map(({ value }) => value as string),
      );
    }
  }
}
