import { formatAddress, formatFrequency, hex } from '../../../../core/format';
import { NS_PER_MS } from '../../../../core/time/units';
import type { StopSummary } from '../../../session/describe';
import { parseDurationNs } from '../../../values';
import { button, el, form, setAttributes, setText, textInput } from '../dom';
import { formatTime } from '../format';
import type { Link } from '../link';
import type { Greeting, Sample, Target } from '../target';

const SPEED_WINDOW_MS = 1000;
const PACINGS = [
  ['realtime', 'Real time'],
  ['max', 'Max'],
] as const;

function describeStop({ reason, address, status }: StopSummary): string {
  if (reason === 'exit') return `Exited with ${status}`;
  if (reason === 'caught') return 'Halted on a fault';
  if (reason === 'history-start') return 'At start of history';
  if (address === undefined) return 'Paused';
  return `${reason === 'breakpoint' ? 'Breakpoint' : 'Watchpoint'} ${hex(address, 6)}`;
}

function readout(title: string, value: HTMLElement): HTMLElement {
  return el('div', { class: `readout ${title.toLowerCase()}` }, el('dt', {}, title), value);
}

/** The bar along the top: what the chip is, whether it runs, and the controls for that. */
export class RunBar {
  readonly element: HTMLElement;
  private readonly chip = el('h1', {}, 'm32c-gdbserver');
  private readonly firmware = el('p');
  private readonly state = el('p', { class: 'state', role: 'status' }, 'Connecting');
  private readonly toggle = button('Pause', () => this.toggleRun(), { class: 'toggle' });
  private readonly duration = textInput({
    value: '10ms',
    size: 6,
    'aria-label': 'Time to run for',
  });
  private readonly pacings = PACINGS.map(([speed, text]) =>
    button(text, () => this.target.link.send('sim.speed', { speed })),
  );
  private readonly values = {
    Time: el('dd'),
    Speed: el('dd'),
    Clock: el('dd'),
    Debugger: el('dd'),
    PC: el('dd'),
  };
  private running = false;
  private stopText = 'Paused';
  /** Where the present measurement of speed began. */
  private mark: { hostMs: number; timeNs: number } | undefined = undefined;

  /** A timed run goes over `traceLink`, since the client that asks for one loses none of its events. */
  constructor(
    private readonly target: Target,
    private readonly traceLink: Link,
  ) {
    const { link } = target;
    const controls = el(
      'fieldset',
      { 'aria-label': 'Run control', disabled: '' },
      this.toggle,
      button('Reset', () => link.send('sim.reset')),
      form(
        () => this.runFor(),
        el('div', { class: 'joined' }, el('button', {}, 'Run for'), this.duration),
      ),
      el('div', { class: 'joined', role: 'group', 'aria-label': 'Pacing' }, ...this.pacings),
    );
    this.element = el(
      'header',
      {},
      el('div', { class: 'identity' }, this.chip, this.firmware),
      this.state,
      controls,
      el('dl', {}, ...Object.entries(this.values).map(([title, value]) => readout(title, value))),
    );
    target.greeted.watch((greeting) => {
      controls.disabled = false;
      this.introduce(greeting);
    });
    link.closed.watch(() => {
      controls.disabled = true;
      this.showState('offline', 'Reconnecting');
    });
    target.sampled.watch((sample) => this.show(sample));
    target.simChanged.watch((event) => {
      this.mark = undefined;
      this.stopText = 'reason' in event ? describeStop(event) : 'Paused';
    });
  }

  private toggleRun(): void {
    this.target.link.send(this.running ? 'sim.pause' : 'sim.resume');
  }

  private runFor(): void {
    const link = this.traceLink;
    void link.attempt(() => link.call('sim.runFor', { ns: parseDurationNs(this.duration.value) }));
  }

  private introduce({ chip, firmware, xtalHz }: Greeting): void {
    setText(this.chip, chip);
    setText(this.firmware, `${firmware ?? 'no firmware'} · ${formatFrequency(xtalHz)}`);
    document.title = `${firmware ?? chip} · m32c-gdbserver`;
    this.mark = undefined;
    this.stopText = 'Paused';
  }

  private show(sample: Sample): void {
    const { time, running, speed, cpu } = sample;
    const { Time, Clock, Debugger, PC } = this.values;
    this.running = running;
    this.showState(running ? 'running' : 'paused', running ? 'Running' : this.stopText);
    setText(this.toggle, running ? 'Pause' : 'Resume');
    this.pacings.forEach((pacing, i) =>
      setAttributes(pacing, { 'aria-pressed': PACINGS[i][0] === speed }),
    );
    setText(Time, formatTime(time, running ? NS_PER_MS : 1));
    setText(Clock, formatFrequency(cpu.hz));
    setText(Debugger, cpu.debugger ? 'attached' : 'none');
    setText(
      PC,
      [formatAddress(cpu.pc), cpu.symbol, cpu.waiting && '(asleep)'].filter(Boolean).join(' '),
    );
    this.measureSpeed(sample);
  }

  private showState(state: string, text: string): void {
    setAttributes(this.state, { 'data-state': state });
    setText(this.state, text);
  }

  private measureSpeed({ time, running }: Sample): void {
    const now = { hostMs: performance.now(), timeNs: time };
    if (!running || this.values.Speed.textContent === '') setText(this.values.Speed, '–');
    if (!running || !this.mark || time < this.mark.timeNs) {
      this.mark = now;
      return;
    }
    const hostMs = now.hostMs - this.mark.hostMs;
    if (hostMs < SPEED_WINDOW_MS) return;
    const ratio = (time - this.mark.timeNs) / NS_PER_MS / hostMs;
    setText(this.values.Speed, `${ratio.toFixed(ratio < 100 ? 2 : 0)}×`);
    this.mark = now;
  }
}
