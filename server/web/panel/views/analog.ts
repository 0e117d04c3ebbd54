import { button, el, named, pane, setText } from '../dom';
import { formatVolts } from '../format';
import type { Greeting, Target } from '../target';
import { Slider } from './slider';

const SUPPLY_VOLTS = 5;
const POLL_PAUSE_MS = 150;
const OUTPUTS = ['DA0', 'DA1'];
const BANKS: Readonly<Record<string, RegExp>> = {
  'AN0–7': /^AN\d$/,
  'AN0_0–7': /^AN0_\d$/,
  'AN2_0–7': /^AN2_\d$/,
  'AN15_0–7': /^AN15_\d$/,
  'ANEX, VREF': /^(ANEX\d|VREF)$/,
};

interface Channel {
  readonly pin: string;
  readonly element: HTMLElement;
  show(volts: number): void;
}

/** Sliders for one bank of A/D inputs at a time, and the D/A outputs. */
export class AnalogView {
  readonly element: HTMLElement;
  private readonly bank = el('select', { 'aria-label': 'Analog inputs' });
  private readonly sliders = el('div', { class: 'sliders' });
  private readonly outputs = OUTPUTS.map((pin) => this.output(pin));
  private inputs: Channel[] = [];
  private names: string[] = [];
  /** The inputs that this page has put a voltage on. */
  private readonly held = new Set<string>();
  /** The fields of DACON. */
  private enables: Record<string, number> = {};

  constructor(private readonly target: Target) {
    const tools = [...this.outputs.map(({ element }) => element), this.bank];
    this.element = pane('analog', 'Analog', tools, this.sliders);
    this.bank.addEventListener('change', () => this.buildBank());
    target.greeted.watch((greeting) => this.build(greeting));

    target.poll(POLL_PAUSE_MS, () => this.refresh());
  }

  private build({ functions, pins }: Greeting): void {
    this.element.hidden = pins.length === 0;
    const chosen = this.bank.value;
    this.names = [...Object.keys(functions), 'VREF'];
    const banks = Object.keys(BANKS).filter((bank) => this.namesIn(bank).length > 0);
    this.bank.replaceChildren(
      ...banks.map((bank) => new Option(bank, bank, false, bank === chosen)),
    );
    this.held.clear();
    this.buildBank();
  }

  private namesIn(bank: string): string[] {
    return this.names.filter((name) => BANKS[bank].test(name));
  }

  private buildBank(): void {
    this.inputs = this.namesIn(this.bank.value).map((pin) => this.input(pin));
    this.sliders.replaceChildren(...this.inputs.map(({ element }) => element));
  }

  private input(pin: string): Channel {
    const put = (volts: number | null): void => {
      if (volts === null) this.held.delete(pin);
      else this.held.add(pin);
      element.classList.toggle('held', volts !== null);
      this.target.link.send('analog.set', { pin, volts });
    };
    const slider = new Slider(pin, SUPPLY_VOLTS, put);
    const reading = el('span', { class: 'value' });
    const letGo = (): void => {
      slider.element.focus();
      put(null);
    };
    const release = button('×', letGo, { class: 'quiet', ...named(`Release ${pin}`) });
    const element = el(
      'div',
      { class: 'channel' },
      el('span', {}, pin),
      slider.element,
      reading,
      release,
    );
    element.classList.toggle('held', this.held.has(pin));
    const show = (volts: number): void => {
      slider.show(volts, formatVolts(volts));
      setText(reading, formatVolts(volts));
    };
    return { pin, element, show };
  }

  private output(pin: string): Channel {
    const meter = el('meter', { max: SUPPLY_VOLTS, 'aria-hidden': 'true' });
    const reading = el('span', { class: 'value' });
    const show = (volts: number): void => {
      const enabled = this.enables[`${pin}E`] === 1;
      meter.value = enabled ? volts : 0;
      setText(reading, enabled ? formatVolts(volts) : 'off');
    };
    const element = el(
      'div',
      { class: 'dac', role: 'group', 'aria-label': pin },
      pin,
      meter,
      reading,
    );
    return { pin, element, show };
  }

  private async refresh(): Promise<void> {
    if (this.element.hidden) return;
    const { link } = this.target;
    const channels = [...this.inputs, ...this.outputs];
    const [{ registers }, ...answers] = await link.together(() => [
      link.call('register.get', { names: ['DACON'] }),
      ...channels.map(({ pin }) => link.call('analog.get', { pin })),
    ]);
    this.enables = registers[0].fields;
    answers.forEach(({ volts }, i) => channels[i].show(volts));
  }
}
