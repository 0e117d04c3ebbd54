import fc from 'fast-check';
import { Emitter } from '../../../core/signal/outlet';
import { formatTime, roughFrequency } from '../../../server/web/panel/format';
import { Capture } from '../../../server/web/panel/trace/capture';
import { Edges, HIGH, LOW, UNKNOWN } from '../../../server/web/panel/trace/edges';
import { Viewport } from '../../../server/web/panel/trace/viewport';

/** Rises at each multiple of the period. */
function square(edges: Edges, cycles: number, periodNs: number, highNs: number) {
  for (let i = 0; i < cycles; i++) {
    edges.record(i * periodNs, HIGH);
    edges.record(i * periodNs + highNs, LOW);
  }
  return edges;
}

const stateAt = (edges: Edges, ns: number) => edges.stateOf(edges.indexAt(ns));

/** A capture of P0_0, on a link whose messages the test writes. */
function captureOfOnePin() {
  const [opened, events, lost, greeted] = Array.from({ length: 4 }, () => new Emitter<unknown>());
  const link = { opened, events, lost, send: () => undefined, poll: () => undefined };
  const capture = new Capture({ greeted } as never, link as never);
  capture.add('P0_0');
  return {
    capture,
    lost,
    edge: (t: number, value: number) => events.emit([{ t, topic: 'pin:P0_0', value }]),
    jump: (t: number) => events.emit([{ t, topic: 'sim', value: { timeMoved: true } }]),
    statesAt: (...times: number[]) => times.map((ns) => stateAt(capture.lanes[0].edges, ns)),
  };
}

test('a lane keeps its newest edges, and knows nothing of the time before them', () => {
  const edges = square(new Edges(8), 1000, 1000, 500);
  expect([edges.length, edges.timeOf(0)]).toEqual([8, 996_000]);
  expect([995_999, 996_000, 999_500].map((ns) => stateAt(edges, ns))).toEqual([UNKNOWN, HIGH, LOW]);
});

test('a pulse shows in its pixel column however short it is', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 9999 }),
      fc.integer({ min: 0, max: 1 }),
      (atNs, widthNs) => {
        const edges = new Edges(8);
        edges.record(0, LOW);
        edges.record(atNs, HIGH);
        edges.record(atNs + widthNs, LOW);
        const ends = Array.from({ length: 11 }, (_, i) => i * 1000);
        expect(edges.columns(ends, 1000).indexOf(HIGH) >> 1).toBe(Math.ceil(atNs / 1000));
      },
    ),
    { seed: 1 },
  );
});

test('period and high time are the same from either half of a cycle, and need a whole one', () => {
  const edges = square(new Edges(64), 10, 1000, 250);
  for (const ns of [3100, 3600, 1e6])
    expect(edges.cycleAt(ns)).toEqual({ periodNs: 1000, highNs: 250 });
  expect(edges.cycleAt(100)).toBeUndefined();
});

test('lost events leave a gap from the last event that came to the next', () => {
  const { capture, edge, lost, statesAt } = captureOfOnePin();
  edge(100, 1);
  edge(200, 0);
  lost.emit(7);
  edge(900, 0);
  expect(statesAt(150, 500, 900)).toEqual([HIGH, UNKNOWN, LOW]);
  expect(capture.lostEvents).toBe(7);
});

test('time going back forgets the future, and time jumping on leaves a gap', () => {
  const { edge, jump, statesAt } = captureOfOnePin();
  [1, 0, 1, 0].forEach((level, i) => edge(100 * i, level));
  jump(150);
  edge(160, 0);
  edge(400, 0);
  jump(900);
  edge(900, 1);
  expect(statesAt(50, 120, 250, 600, 900)).toEqual([HIGH, LOW, LOW, UNKNOWN, HIGH]);
});

test('the view follows the present until it is moved, and zooms about the pointer', () => {
  const clock = { nowNs: 20e9 };
  const view = new Viewport(clock);
  view.zoom(0.8);
  expect([view.live, view.fromNs, view.spanNs]).toEqual([true, 16e9, 4e9]);
  view.zoom(0.5, 0.25);
  clock.nowNs = 30e9;
  expect([view.live, view.fromNs, view.spanNs]).toEqual([false, 16.5e9, 2e9]);
  clock.nowNs = 10e9;
  expect(view.fromNs).toBe(8e9);
});

test('times show the digits that their step needs, and frequencies round into the next unit', () => {
  expect([1, 5e3, 2e8, 1e9].map((step) => formatTime(12_045_678_901, step))).toEqual([
    '12.045 678 901 s',
    '12.045 678 s',
    '12.0 s',
    '12 s',
  ]);
  expect([0.5, 38_400, 999_999].map(roughFrequency)).toEqual(['0.5 Hz', '38.4 kHz', '1 MHz']);
});
