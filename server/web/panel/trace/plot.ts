import uPlot from 'uplot';
import { formatTime } from '../format';
import { themeValue } from '../theme';
import type { Lane } from './capture';
import { FLOATING, HIGH, LOW, UNKNOWN } from './edges';
import type { Viewport } from './viewport';

export const AXIS_HEIGHT_PX = 24;

const TICK_SPACE_PX = 120;
const HALF_CHARACTER_PX = 3.5;
const TICK_STEPS_NS = Array.from({ length: 16 }, (_, power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
).flat();
/** Within a lane, from its foot. */
const HEIGHTS = { [LOW]: 0.22, [HIGH]: 0.78, [FLOATING]: 0.5, [UNKNOWN]: null };
const LANE_COLOURS = 6;
const FILL_ALPHA = '1f';

export function laneColour(index: number): string {
  return themeValue(`lane-${index % LANE_COLOURS}`);
}

function laneSeries(index: number, count: number): uPlot.Series {
  return {
    stroke: laneColour(index),
    fill: laneColour(index) + FILL_ALPHA,
    fillTo: count - 1 - index + HEIGHTS[LOW],
    width: 1,
    paths: uPlot.paths.stepped?.({ align: 1 }),
    points: { show: false },
  };
}

/** The waveforms. uPlot is given two points a pixel column, however many edges are in sight. */
export class Plot {
  private readonly chart: uPlot;

  constructor(
    parent: HTMLElement,
    private readonly lanes: readonly Lane[],
    private readonly viewport: Viewport,
  ) {
    const line = { stroke: themeValue('grid'), width: 1 };
    const options: uPlot.Options = {
      width: 0,
      height: 0,
      padding: [0, 0, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: {
        x: { time: false, range: () => [viewport.fromNs, viewport.fromNs + viewport.spanNs] },
        y: { range: [0, lanes.length] },
      },
      axes: [
        {
          size: AXIS_HEIGHT_PX,
          gap: 2,
          space: TICK_SPACE_PX,
          incrs: TICK_STEPS_NS,
          values: (chart, ticks, _axis, _space, stepNs) =>
            ticks.map((ns) => this.tickLabel(chart, ns, stepNs)),
          font: `11px ${themeValue('mono')}`,
          stroke: themeValue('dim'),
          grid: line,
          ticks: { ...line, size: 4 },
        },
        {
          size: 0,
          splits: () => lanes.map((_, i) => i),
          values: () => [],
          grid: line,
          ticks: { show: false },
        },
      ],
      series: [{}, ...lanes.map((_, i) => laneSeries(i, lanes.length))],
    };
    this.chart = new uPlot(options, [[], ...lanes.map(() => [])], parent);
  }

  draw(nowNs: number, width: number, height: number): void {
    const { chart, lanes, viewport } = this;
    if (chart.width !== width || chart.height !== height) chart.setSize({ width, height });
    const columnNs = viewport.spanNs / width;
    // Columns are fixed in time, not on the screen, or edges would shimmer as they scroll.
    const first = Math.floor(viewport.fromNs / columnNs);
    const count = Math.min(width + 1, Math.ceil(nowNs / columnNs) - first) + 1;
    const endsNs = Array.from({ length: count }, (_, i) => (first + i) * columnNs);
    const heights = lanes.map(({ edges }, i) =>
      edges.columns(endsNs, columnNs).map((state) => {
        const height = HEIGHTS[state];
        return height && lanes.length - 1 - i + height;
      }),
    );
    chart.setData([endsNs.flatMap((ns) => [ns, ns]), ...heights]);
  }

  destroy(): void {
    this.chart.destroy();
  }

  /** Nothing where an edge of the plot would cut the label. */
  private tickLabel(chart: uPlot, ns: number, stepNs: number): string {
    const label = formatTime(ns, stepNs);
    const x = chart.valToPos(ns, 'x');
    return Math.min(x, chart.width - x) < label.length * HALF_CHARACTER_PX ? '' : label;
  }
}
