import { el, setAttributes } from '../dom';

/** Long enough for the chip's answer to catch up with the user's hand. */
const SETTLE_MS = 500;

/** A slider from 0 up, which follows the chip except while the user is moving it. */
export class Slider {
  readonly element: HTMLInputElement;
  private movedMs = -Infinity;

  constructor(name: string, highest: number, move: (value: number) => void) {
    this.element = el('input', {
      type: 'range',
      min: 0,
      max: highest,
      step: 0.01,
      'aria-label': name,
    });
    this.element.addEventListener('input', () => {
      this.movedMs = performance.now();
      move(this.element.valueAsNumber);
    });
  }

  show(value: number, text: string): void {
    if (performance.now() - this.movedMs > SETTLE_MS) this.element.valueAsNumber = value;
    setAttributes(this.element, { 'aria-valuetext': text });
  }
}
