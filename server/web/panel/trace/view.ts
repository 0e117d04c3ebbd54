import { button, el, emptyNote, named, onKeys, pane, setAttributes, setText } from '../dom';
import { formatTime, roughDuration } from '../format';
import type { Sample, Target } from '../target';
import type { Capture } from './capture';
import { attachGestures } from './gestures';
import { LaneHead } from './lane-head';
import { pinPicker } from './picker';
import { AXIS_HEIGHT_PX, laneColour, Plot } from './plot';
import { Viewport } from './viewport';

const ZOOM_STEP = 2;
const PAN_STEP = 0.1;
const HELP =
  'Left and Right pan, + and - zoom, [ and ] go from edge to edge, Home fits, End follows.';

/** The logic trace: its lanes, the plot beside them, and the ways to move about in it. */
export class TraceView {
  readonly element: HTMLElement;
  private readonly viewport: Viewport;
  private readonly list = el('ul', { 'aria-label': 'Traced pins' });
  private readonly marker = el('div', { class: 'marker', hidden: '' });
  private readonly surface = el(
    'div',
    {
      class: 'plot',
      role: 'application',
      tabindex: 0,
      'aria-label': 'Waveforms',
      'aria-description': HELP,
    },
    this.marker,
  );
  private readonly cursor = el('span', { class: 'cursor-time' });
  private readonly lanes = el('div', { class: 'lanes' }, this.list, this.surface, this.cursor);
  private readonly none = emptyNote(
    'No pins are traced. Add one above, or select one and press T.',
  );
  private readonly lost = el('span', { class: 'caution' });

  private readonly span = el('span', { class: 'value span', title: 'Time in sight' });
  private readonly live = button('Live', () => this.viewport.follow(!this.viewport.live));
  private heads: LaneHead[] = [];
  private plot: Plot | undefined = undefined;
  private sample: Sample | undefined = undefined;
  private hoverPart: number | undefined = undefined;
  /** The edge that was last gone to. */
  private markNs: number | undefined = undefined;
  private drawDue = false;

  constructor(
    target: Target,
    private readonly capture: Capture,
  ) {
    const viewport = (this.viewport = new Viewport(capture));
    const zoomIn = (): void => viewport.zoom(1 / ZOOM_STEP);
    const zoomOut = (): void => viewport.zoom(ZOOM_STEP);
    const [previous, next] = [(): void => this.goToEdge(-1), (): void => this.goToEdge(1)];
    const tools = [
      this.lost,
      pinPicker(target, capture),
      el(
        'div',
        { class: 'joined' },
        button('‹', previous, named('Previous edge')),
        button('›', next, named('Next edge')),
      ),
      el(
        'div',
        { class: 'joined' },
        button('−', zoomOut, named('Zoom out')),
        this.span,
        button('+', zoomIn, named('Zoom in')),
      ),
      button('Fit', () => this.fit()),
      this.live,
    ];
    this.element = pane(
      'trace',
      'Trace',
      tools,
      el('div', { class: 'scroll' }, this.lanes, this.none),
    );
    this.lanes.style.setProperty('--axis', `${AXIS_HEIGHT_PX}px`);
    onKeys(this.surface, {
      ArrowLeft: () => viewport.pan(-PAN_STEP),
      ArrowRight: () => viewport.pan(PAN_STEP),
      '+': zoomIn,
      '=': zoomIn,
      '-': zoomOut,
      '[': previous,
      ']': next,
      Home: () => this.fit(),
      End: () => viewport.follow(true),
    });
    attachGestures(this.surface, viewport, {
      hover: (part) => {
        this.hoverPart = part;
        this.drawSoon();
      },
      scrolling: () => viewport.live && this.sample?.running === true,
      moved: () => this.drawSoon(),
    });
    for (const type of ['click', 'keydown'])
      this.element.addEventListener(type, () => this.drawSoon());
    new ResizeObserver(() => this.drawSoon()).observe(this.surface);
    capture.lanesChanged.watch(() => this.build());
    target.greeted.watch(() => viewport.follow(true));
    target.sampled.watch((sample) => (this.sample = sample));
    capture.advanced.watch(() => this.drawSoon());
    this.build();
  }

  private build(): void {
    const { lanes } = this.capture;
    const hadFocus = this.list.contains(document.activeElement);
    this.heads = lanes.map(
      (lane, i) => new LaneHead(lane, laneColour(i), () => this.capture.remove(lane.pin)),
    );
    this.list.replaceChildren(...this.heads.map(({ element }) => element));
    this.plot?.destroy();
    this.plot = lanes.length > 0 ? new Plot(this.surface, lanes, this.viewport) : undefined;
    this.lanes.hidden = lanes.length === 0;
    this.none.hidden = lanes.length > 0;
    if (hadFocus) (this.plot ? this.surface : this.live).focus();
    this.drawSoon();
  }

  private fit(): void {
    const starts = this.capture.lanes
      .filter(({ edges }) => edges.length > 0)
      .map(({ edges }) => edges.timeOf(0));
    if (starts.length > 0) this.viewport.fit(Math.min(...starts));
  }

  /** From the mark if there is one, else from the present or the middle of what is in sight. */
  private goToEdge(direction: 1 | -1): void {
    const { viewport, capture } = this;
    const fromNs =
      this.markNs ??
      (viewport.live ? capture.nowNs + 1 : Math.round(viewport.fromNs + viewport.spanNs / 2));
    const times = capture.lanes.flatMap(({ edges }) => {
      const index = direction > 0 ? edges.indexAt(fromNs) + 1 : edges.indexAt(fromNs - 1);
      return index > 0 && index < edges.length ? [edges.timeOf(index)] : [];
    });
    if (times.length === 0) return;
    this.markNs = direction > 0 ? Math.min(...times) : Math.max(...times);
    viewport.centreOn(this.markNs);
  }

  private drawSoon(): void {
    if (this.drawDue) return;
    this.drawDue = true;
    requestAnimationFrame(() => {
      this.drawDue = false;
      this.draw();
    });
  }

  private draw(): void {
    const { capture, viewport, surface, hoverPart } = this;
    const { fromNs, spanNs } = viewport;
    if (surface.clientWidth > 0)
      this.plot?.draw(capture.nowNs, surface.clientWidth, surface.clientHeight);
    this.placeMarker();
    const cursorNs =
      hoverPart === undefined ? this.markNs : Math.max(0, fromNs + hoverPart * spanNs);
    const readNs = Math.min(cursorNs ?? fromNs + spanNs, capture.nowNs);
    for (const head of this.heads) {
      head.show(readNs, this.sample?.pins ?? [], capture.aliases.get(head.lane.pin));
    }
    setText(this.cursor, cursorNs === undefined ? '' : this.describeCursor(cursorNs));
    setText(this.span, roughDuration(spanNs));
    setText(this.lost, capture.lostEvents > 0 ? `${capture.lostEvents} events lost` : '');
    setAttributes(this.live, { 'aria-pressed': viewport.live });
  }

  /** The mark goes once it is out of sight. */
  private placeMarker(): void {
    const { fromNs, spanNs, live } = this.viewport;
    const part = ((this.markNs ?? -Infinity) - fromNs) / spanNs;
    if (live || part < 0 || part > 1) this.markNs = undefined;
    else this.marker.style.left = `${100 * part}%`;
    this.marker.hidden = this.markNs === undefined;
  }

  private describeCursor(cursorNs: number): string {
    const { markNs } = this;
    if (cursorNs === markNs) return formatTime(markNs);
    const time = formatTime(cursorNs, this.viewport.spanNs / this.surface.clientWidth);
    return markNs === undefined ? time : `${time}, Δ ${roughDuration(Math.abs(cursorNs - markNs))}`;
  }
}
