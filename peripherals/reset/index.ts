import type { ResetKind } from '../../core/bus/register-spec';
import type { AnalogNet } from '../../core/signal/analog-net';
import type { Sensor } from '../../core/signal/sensor';
import { Alarm } from '../../core/time/alarm';
import { Hold } from '../../core/time/cycle-counter';
import type { Block } from '../block';
import type { ClockControl } from '../clocks';
import type { Needs } from '../services';
import type { Watchdog } from '../watchdog';
import { type DetectorNeeds, VoltageDetector } from './voltage-detector';

type ResetNeeds = DetectorNeeds & Needs<'cpu' | 'cycles' | 'diagnostics' | 'resets'>;

interface ResetWiring {
  readonly clockControl: ClockControl;
  readonly watchdog: Watchdog;
}

/** BCLK cycles from the end of a reset to the first instruction (Figure 5.2). */
const START_UP_CYCLES = { flash: 168, mask: 40, romless: 40, simulator: 0 };

const VDET3_VOLTS = 3.0;
const VDET3R_VOLTS = 3.1;
/** td(S-R). */
const BROWN_OUT_RELEASE_NS = 6_000_000;
/** Below this the chip is off, and the board's reset circuit starts it again at Vdet3. */
const POWER_LOST_VOLTS = 1.0;

interface ResetState {
  supply: 'good' | 'off' | 'brown-out' | 'recovering';
  pinLow: boolean;
  internalKind: ResetKind;
}

/** What starts a reset, what holds the chip in it, and how the CPU comes out of it (chapter 5). */
class ResetControl {
  private readonly block: Block;
  private readonly state: ResetState;
  private readonly pin: Sensor;
  private readonly supply: AnalogNet;
  private readonly detector: VoltageDetector;
  private readonly internal: Alarm;
  private readonly recovered: Alarm;

  constructor(
    private readonly needs: ResetNeeds,
    { clockControl, watchdog }: ResetWiring,
  ) {
    const { pins, resets } = needs;
    const block = (this.block = needs.block('reset', '5'));
    const { scope } = block;
    this.state = scope.state<ResetState>('state', {
      supply: 'good',
      pinLow: false,
      internalKind: 'software',
    });
    this.detector = new VoltageDetector(needs, clockControl.power, watchdog);
    this.supply = pins.pad('VCC1').analog;
    this.internal = block.alarm('internal', () => resets.apply(this.state.internalKind));
    this.recovered = new Alarm(scope, 'recovered', () => this.resetWith('good', 'brown-out'));

    // An instruction may cause any of these, and a reset must not happen inside one.
    const look = new Alarm(scope, 'look', () => {
      this.followPin();
      this.followSupply();
    });
    const lookSoon = (): void => look.after(0);
    this.pin = pins.input(scope, 'RESET', { floatingAs: 1, onEdge: lookSoon });
    this.pin.setEnabled(true);
    this.supply.changed.watch(lookSoon);
    this.detector.configured.watch(lookSoon);
    clockControl.power.changed.watch(() => {
      if (this.supply.volts <= VDET3_VOLTS) lookSoon();
    });

    resets.requested.watch((kind) => this.startInternal(kind));
    resets.completed.watch((kind) => this.complete(kind));
  }

  /**
   * A software reset waits for its instruction to end. Either kind comes a nanosecond late, so
   * that a debugger which catches it still sees where the program was.
   */
  private startInternal(kind: ResetKind): void {
    const { cycles } = this.needs;
    const waits = kind === 'software' && cycles.boundaryNs !== Infinity;
    cycles.hold(Hold.Reset);
    this.state.internalKind = kind;
    this.internal.at((waits ? cycles.boundaryNs : this.block.nowNs) + 1);
  }

  /** The chip is reset as the pin falls, and again as it rises, when it reads its straps. */
  private followPin(): void {
    const low = this.pin.level === 0;
    if (low === this.state.pinLow) return;
    this.state.pinLow = low;
    this.needs.resets.apply('pin');
  }

  private followSupply(): void {
    const { volts } = this.supply;
    const { supply } = this.state;
    if (supply === 'off') {
      if (volts >= VDET3_VOLTS) this.resetWith('good', 'power-on');
    } else if (volts < POWER_LOST_VOLTS) this.resetWith('off', 'power-on');
    else if (supply === 'brown-out') {
      if (volts < VDET3R_VOLTS) return;
      this.state.supply = 'recovering';
      this.recovered.after(BROWN_OUT_RELEASE_NS);
    } else if (volts <= VDET3_VOLTS && (supply === 'recovering' || this.detector.brownOutEnabled)) {
      const message = 'Brown-out reset';
      this.needs.diagnostics.report({ kind: 'reset', message, section: '5.2', quiet: true });
      this.resetWith('brown-out', 'brown-out');
    }
  }

  private resetWith(supply: ResetState['supply'], kind: ResetKind): void {
    this.state.supply = supply;
    this.recovered.cancel();
    this.needs.resets.apply(kind);
  }

  private complete(kind: ResetKind): void {
    const { config, cpu, cycles } = this.needs;
    const { state } = this;
    if (kind === 'power-on' && state.supply !== 'off') {
      state.supply = 'good';
      this.recovered.cancel();
    }
    cpu.reset();
    if (state.pinLow || state.supply !== 'good') cycles.hold(Hold.Reset);
    else cycles.release(Hold.Reset);
    cycles.restart(START_UP_CYCLES[config.part.kind]);
  }
}

export function createResetControl(needs: ResetNeeds, wiring: ResetWiring): void {
  new ResetControl(needs, wiring);
}
