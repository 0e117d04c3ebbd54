import type { RegisterFile } from '../../core/bus/register-file';
import { type Connection, Driver } from '../../core/signal/driver';
import type { Bit, Drive } from '../../core/signal/level';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import { PIN_FUNCTIONS } from '../pins/pin-functions';
import type { Pins } from '../pins/pins';
import { DOMINANT, RECESSIVE } from './frame-bits';
import type { Levels } from './segment';

const STRONG: readonly Drive[] = [0, 1];
/** Pulls give way to whatever else drives the pin, so no user and no port has to fight them. */
const WEAK: readonly Drive[] = ['pull-down', 'pull-up'];

/** Plays bits on a driver. A frame that is sent again and again is turned into edges only once. */
class BitPlayer {
  private bits: readonly Bit[] = [];
  private offsets: number[] = [];
  private drives: Drive[] = [];

  constructor(
    readonly driver: Driver,
    private readonly driveOf: readonly Drive[],
  ) {}

  rest(): void {
    this.driver.set(this.driveOf[RECESSIVE]);
  }

  play({ clock, startTick }: Levels, bits: readonly Bit[]): void {
    if (bits !== this.bits) {
      const levels = [...bits, RECESSIVE];
      this.bits = bits;
      this.offsets = [...levels.keys()].filter((at) => at === 0 || levels[at] !== levels[at - 1]);
      this.drives = this.offsets.map((at) => this.driveOf[levels[at]]);
    }
    this.driver.play(clock, { startTick, offsets: this.offsets, drives: this.drives });
  }
}

/**
 * Shows the module's bits on CAN0OUT and the bus's on CAN0IN, as a transceiver would. The module
 * itself is joined to the bus whatever the pins do.
 */
export class Transceiver {
  private readonly output: BitPlayer;
  private readonly input: BitPlayer;
  private readonly inputWays: Connection[];
  /** Firmware that never uses CAN keeps its P7_7 to itself. */
  private readonly state: { fitted: boolean };

  constructor(
    private readonly block: Block,
    pins: Pins,
    private readonly registers: RegisterFile,
  ) {
    this.state = block.state({ fitted: false }, 'transceiver');
    this.output = new BitPlayer(pins.output('CAN0OUT'), STRONG);
    const input = new Driver(block.scope, 'CAN0IN');
    this.input = new BitPlayer(input, WEAK);
    this.inputWays = PIN_FUNCTIONS.CAN0IN.map((pin) =>
      input.connect(pins.pad(pin).net, { enabled: false }),
    );
    block.onReset(() => {
      this.selectInput();
      this.input.rest();
      this.release();
    });
  }

  /** The module is about to use the bus. */
  fit(): void {
    this.state.fitted = true;
    this.selectInput();
  }

  release(): void {
    this.output.rest();
  }

  show(levels: Levels): void {
    if (!this.state.fitted) return;
    this.selectInput();
    if (levels.output) this.output.play(levels, levels.output);
    this.input.play(levels, levels.line);
  }

  /** An ACK or an error flag, in answer to a frame that came by the pin. */
  pulse(clock: Clock, startTick: number, ticks: number): void {
    const drives: Drive[] = [RECESSIVE, DOMINANT, RECESSIVE];
    this.output.driver.play(clock, { startTick, offsets: [0, 0, ticks], drives });
  }

  /** Table 23.2. */
  checkRouted(): void {
    const onP7 =
      this.bit('PS1', 'PS1_6') && !this.bit('PSL1', 'PSL1_6') && this.bit('PSC', 'PSC_6');
    if (onP7 || (this.bit('PS2', 'PS2_2') && this.bit('PSL2', 'PSL2_2'))) return;
    this.block.warn('CAN0OUT is on neither P7_6 nor P8_2, so a real chip would send nothing');
  }

  private selectInput(): void {
    const selected = this.state.fitted ? Number(this.bit('IPS', 'IPS3')) : -1;
    this.inputWays.forEach((way, index) => way.setEnabled(index === selected));
  }

  private bit(register: string, field: string): boolean {
    return this.registers.find(register)?.is(field) ?? false;
  }
}
