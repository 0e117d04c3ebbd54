import { type Connection, Driver } from '../../core/signal/driver';
import type { Block } from '../block';
import { portPins } from '../pins/pin-functions';
import type { Pins } from '../pins/pins';
import type { Ports } from '../ports';
import type { BusTiming } from './bus-timing';
import { Multiplexed, type ProcessorMode } from './processor-mode';

const OWNER = 'external bus';
const BUS_PINS = [0, 1, 2, 3, 4, 5].flatMap(portPins);
const A16_TO_A19 = ['P4_0', 'P4_1', 'P4_2', 'P4_3'];
/** WR or WRL, BHE or WRH, and RD. */
const STROBES = ['P5_0', 'P5_1', 'P5_2'];
/** By PM11 and PM10. */
const CHIP_SELECTS = [[], ['P4_5', 'P4_6', 'P4_7'], ['P4_6', 'P4_7'], portPins(4).slice(4)];

/** The ports that the bus takes over (Table 8.2). Its cycles are not drawn: the pins rest idle. */
export class BusPins {
  private readonly idleHigh = new Map<string, Connection>();

  constructor(
    block: Block,
    pins: Pins,
    private readonly ports: Ports,
    private readonly mode: ProcessorMode,
    private readonly timing: BusTiming,
  ) {
    const high = new Driver(block.scope, 'idle-high');
    high.set(1);
    for (const pin of [...STROBES, ...CHIP_SELECTS[3]]) {
      this.idleHigh.set(pin, high.connect(pins.pad(pin).net, { enabled: false }));
    }
    mode.changed.watch(() => this.refresh());
    timing.changed.watch(() => this.refresh());
  }

  private refresh(): void {
    const { busEnabled, spaceMode } = this.mode;
    const high = busEnabled ? [...STROBES, ...CHIP_SELECTS[spaceMode]] : [];
    for (const [pin, way] of this.idleHigh) if (!high.includes(pin)) way.setEnabled(false);
    for (const pin of BUS_PINS) this.ports.claim(pin, OWNER, busEnabled && this.isUsed(pin));
    for (const pin of high) this.idleHigh.get(pin)?.setEnabled(true);
  }

  private isUsed(pin: string): boolean {
    const anySeparate = this.mode.multiplexed !== Multiplexed.all;
    if (pin.startsWith('P1_')) return anySeparate && this.timing.anySpaceIsWide;
    return pin.startsWith('P0_') || A16_TO_A19.includes(pin) ? anySeparate : true;
  }
}
