import type { Viewport } from './viewport';

const WHEEL_PX_TO_DOUBLE = 240;
const WHEEL_LINE_PX = 16;

interface Listener {
  /** Where the pointer is, from 0 (left) to 1, if it is over the plot. */
  hover(part: number | undefined): void;
  /** Whether the picture is moving, so that there is no point in zooming about the pointer. */
  scrolling(): boolean;
  moved(): void;
}

/** Dragging pans. The wheel zooms, or pans when it goes sideways or Shift is down. */
export function attachGestures(surface: HTMLElement, viewport: Viewport, listener: Listener): void {
  const partAt = ({ clientX }: MouseEvent): number =>
    (clientX - surface.getBoundingClientRect().left) / surface.clientWidth;
  let grabbed = 0;

  surface.addEventListener('pointerdown', (event) => {
    if (event.button === 0) surface.setPointerCapture(event.pointerId);
    grabbed = partAt(event);
  });
  surface.addEventListener('pointermove', (event) => {
    const part = partAt(event);
    if (surface.hasPointerCapture(event.pointerId) && part !== grabbed)
      viewport.pan(grabbed - part);
    grabbed = part;
    listener.hover(part);
  });
  surface.addEventListener('pointerleave', () => listener.hover(undefined));
  surface.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const unitPx = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PX;
      const [xPx, yPx] = [event.deltaX * unitPx, event.deltaY * unitPx];
      if (event.shiftKey || Math.abs(xPx) > Math.abs(yPx))
        viewport.pan((xPx || yPx) / surface.clientWidth);
      else
        viewport.zoom(
          2 ** (yPx / WHEEL_PX_TO_DOUBLE),
          listener.scrolling() ? undefined : partAt(event),
        );
      listener.moved();
    },
    { passive: false },
  );
}
