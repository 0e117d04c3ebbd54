import { NS_PER_SECOND } from '../../../../core/time/units';
import { button, el, named, setAttributes, setText } from '../dom';
import { roughDuration, roughFrequency } from '../format';
import type { PinState } from '../target';
import type { Lane } from './capture';

/** By `State`. */
const SIGNS = ['0', '1', 'z', '?'];
/** A signal that has been still for this many of its periods has no frequency any more. */
const STALE_PERIODS = 2;

/** What stands beside a waveform: its name, and its level and frequency at the cursor. */
export class LaneHead {
  readonly element: HTMLElement;
  private readonly name = el('b');
  private readonly level = el('span', { class: 'level' });
  private readonly measure = el('small');

  constructor(
    readonly lane: Lane,
    colour: string,
    remove: () => void,
  ) {
    this.element = el(
      'li',
      { 'aria-label': lane.pin },
      el('div', {}, el('p', {}, this.name, lane.pin), this.measure),
      this.level,
      button('×', remove, { class: 'quiet', ...named(`Remove ${lane.pin}`) }),
    );
    this.element.style.setProperty('--lane', colour);
  }

  show(timeNs: number, pins: readonly PinState[], alias: string | undefined): void {
    const { edges, pin } = this.lane;
    const state = pins.find((other) => other.pin === pin);
    const index = edges.indexAt(timeNs);
    const cycle = edges.cycleAt(timeNs);
    setText(this.name, state?.label ?? state?.function ?? alias ?? '');
    setText(this.level, SIGNS[edges.stateOf(index)]);
    if (!cycle || timeNs - edges.timeOf(index) > STALE_PERIODS * cycle.periodNs) {
      this.measure.removeAttribute('title');
      return setText(this.measure, '');
    }
    const { periodNs, highNs } = cycle;
    setText(
      this.measure,
      `${roughFrequency(NS_PER_SECOND / periodNs)} · ${Math.round((100 * highNs) / periodNs)}%`,
    );
    setAttributes(this.measure, {
      title: `High for ${roughDuration(highNs)} of ${roughDuration(periodNs)}`,
    });
  }
}
