import type { Register } from '../../core/bus/register';
import { formatDuration } from '../../core/format';
import { Emitter } from '../../core/signal/outlet';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import { NS_PER_SECOND } from '../../core/time/units';
import type { ClockControl } from '../clocks';
import type { Memory } from '../memory';
import type { Needs } from '../services';

type WatchdogNeeds = Needs<'clocks' | 'diagnostics' | 'interrupts' | 'resets'>;

interface WatchdogWiring {
  readonly clockControl: ClockControl;
  readonly memory: Memory;
}

const FULL_COUNT = 0x7fff;
/** WDC shows the five highest of the counter's 15 bits. */
const HIDDEN_BITS = 10;
const PRESCALER_PERIOD = 128;

interface WatchdogState {
  started: boolean;
  /** The counter and the prescaler as they were at `sinceTick`. */
  count: number;
  prescaler: number;
  /** A tick of the count source; `null` while the watchdog stands still. */
  sinceTick: number | null;
  onChip: boolean;
  divisor: number;
  /** It underflowed in wait mode, which its interrupt cannot end (12.1). */
  interruptOwed: boolean;
}

/** The watchdog timer (chapter 12). */
export class Watchdog {
  readonly underflowed = new Emitter<void>();
  private readonly WDC: Register<'COUNT_HIGH' | 'WDC5' | 'WDC7'>;
  private readonly state: WatchdogState;
  private readonly underflow: Alarm;

  constructor(
    private readonly needs: WatchdogNeeds,
    private readonly wiring: WatchdogWiring,
  ) {
    const block = needs.block('watchdog', '12');
    this.state = block.state<WatchdogState>({
      started: false,
      count: 0,
      prescaler: 0,
      sinceTick: null,
      onChip: false,
      divisor: 1,
      interruptOwed: false,
    });
    this.underflow = block.alarm('underflow', () => this.expire());
    block.register({
      name: 'WDTS',
      about: 'Watchdog timer start register: any write starts the count again',
      address: 0x0e,
      reset: 0,
      access: 'WO',
      onWrite: () => this.reload(),
    });
    this.WDC = block.register({
      name: 'WDC',
      about: 'Watchdog timer control register',
      address: 0x0f,
      reset: 0,
      kept: { mask: 0x20, through: ['pin', 'brown-out', 'software', 'watchdog'] },
      reserved: { mask: 0x40, value: 0 },
      fields: {
        COUNT_HIGH: { bits: [4, 0], about: 'High bits of the counter', access: 'RO' },
        WDC5: {
          bits: 5,
          about: 'Set by any write to WDC, cleared by power-on',
          values: ['cold start', 'warm start'],
          access: 'STICKY',
        },
        WDC7: { bits: 7, about: 'Prescaler', values: ['divide by 16', 'divide by 128'] },
      },
      read: (stored) => this.WDC.with('COUNT_HIGH', this.count >> HIDDEN_BITS, stored),
      onWrite: () => {
        this.WDC.set('WDC5', 1);
        this.refresh();
      },
      explain: () => this.explain(),
    });
    const refresh = (): void => this.refresh();
    wiring.clockControl.registers.written.watch(refresh);
    wiring.clockControl.power.changed.watch(refresh);
    wiring.memory.arbiter.changed.watch(refresh);
  }

  private get source(): Clock {
    return this.state.onChip ? this.needs.clocks.onChip : this.needs.clocks.bclk;
  }

  private get elapsedTicks(): number {
    const { sinceTick } = this.state;
    return sinceTick === null ? 0 : this.source.ticks - sinceTick;
  }

  private get count(): number {
    const { count, prescaler, divisor } = this.state;
    return (count - Math.floor(((prescaler % divisor) + this.elapsedTicks) / divisor)) & FULL_COUNT;
  }

  /** Only a reset clears the prescaler, so the first step after this may come early. */
  private reload(): void {
    this.state.started = true;
    this.pause();
    this.state.count = FULL_COUNT;
    this.resume();
  }

  private refresh(): void {
    const { state } = this;
    if (!state.started) return;
    this.pause();
    this.resume();
    if (state.interruptOwed && this.wiring.clockControl.power.mode === 'run') {
      state.interruptOwed = false;
      this.needs.interrupts.requestWatchdogVector('watchdog');
    }
  }

  private pause(): void {
    const { state } = this;
    state.count = this.count;
    state.prescaler = (state.prescaler + this.elapsedTicks) % PRESCALER_PERIOD;
    state.sinceTick = null;
    this.underflow.cancel();
  }

  private resume(): void {
    const { state } = this;
    const { clockControl, memory } = this.wiring;
    const { CM0, PM2 } = clockControl.registers;
    state.onChip = PM2.is('PM22');
    if (state.onChip) state.divisor = 1;
    else if (CM0.is('CM07')) state.divisor = 2;
    else state.divisor = this.WDC.is('WDC7') ? 128 : 16;
    const cpuStands = clockControl.power.mode !== 'run' || memory.arbiter.inHoldState;
    if (cpuStands && !state.onChip) return;
    state.sinceTick = this.source.ticks;
    const ticksLeft = (state.count + 1) * state.divisor - (state.prescaler % state.divisor);
    this.underflow.atTick(this.source, state.sinceTick + ticksLeft);
  }

  private expire(): void {
    const { diagnostics, resets } = this.needs;
    const resetsChip = this.wiring.clockControl.registers.CM0.is('CM06');
    const message = `The watchdog timer ran out and ${resetsChip ? 'resets' : 'interrupts'} the CPU`;
    diagnostics.report({ kind: 'watchdog', message, section: '12' });
    if (resetsChip) {
      diagnostics.report({ kind: 'reset', message, section: '5.4', quiet: true });
      resets.request('watchdog');
    } else this.state.interruptOwed = true;
    this.underflowed.emit();
    this.refresh();
  }

  private explain(): string {
    const { started, divisor } = this.state;
    if (!started) return 'not started';
    const { hz } = this.source;
    if (hz === 0) return 'its clock is stopped';
    const timeOf = (count: number): string =>
      formatDuration(((count + 1) * divisor * NS_PER_SECOND) / hz);
    return `${timeOf(this.count)} left of ${timeOf(FULL_COUNT)}`;
  }
}

export function createWatchdog(needs: WatchdogNeeds, wiring: WatchdogWiring): Watchdog {
  return new Watchdog(needs, wiring);
}
