import { button, el, setAttributes } from '../dom';

/** A click can be over at once, and firmware that polls or debounces would miss it. */
const SHORTEST_PRESS_MS = 100;
const PRESS_KEYS = [' ', 'Enter'];

/** A button that is down for as long as the pointer or the key is, and a latch that keeps it down. */
export class PushButton {
  readonly key = el('button', { type: 'button', class: 'push' }, 'Press');
  readonly latch = button('Hold', () => this.toggleLatch(), { 'aria-pressed': 'false' });
  private latched = false;
  private downMs: number | undefined = undefined;
  private releasing: number | undefined = undefined;

  constructor(private readonly act: (action: 'press' | 'release') => void) {
    const { key } = this;
    key.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      key.setPointerCapture(event.pointerId);
      this.down();
    });
    key.addEventListener('keydown', (event) => {
      if (!PRESS_KEYS.includes(event.key)) return;
      event.preventDefault();
      this.down();
    });
    key.addEventListener('keyup', (event) => {
      if (!PRESS_KEYS.includes(event.key)) return;
      event.preventDefault();
      this.up();
    });
    key.addEventListener('lostpointercapture', () => this.up());
    key.addEventListener('blur', () => this.up());
    // Assistive technology clicks with neither a pointer nor a key.
    key.addEventListener('click', ({ detail }) => {
      if (detail !== 0) return;
      this.down();
      this.up();
    });
  }

  show(pressed: boolean): void {
    this.latched = pressed && this.downMs === undefined && this.releasing === undefined;
    setAttributes(this.key, { 'aria-pressed': pressed });
    setAttributes(this.latch, { 'aria-pressed': this.latched });
  }

  private toggleLatch(): void {
    this.latched = !this.latched;
    this.act(this.latched ? 'press' : 'release');
  }

  private down(): void {
    if (this.downMs !== undefined) return;
    if (this.releasing !== undefined) this.release();
    this.downMs = performance.now();
    this.act('press');
  }

  private up(): void {
    if (this.downMs === undefined) return;
    const leftMs = this.downMs + SHORTEST_PRESS_MS - performance.now();
    this.downMs = undefined;
    this.releasing = window.setTimeout(() => this.release(), leftMs);
  }

  private release(): void {
    clearTimeout(this.releasing);
    this.releasing = undefined;
    this.act('release');
  }
}
