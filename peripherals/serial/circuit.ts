import type { Flag } from '../../core/bus/register';
import { Driver } from '../../core/signal/driver';
import type { Bit } from '../../core/signal/level';
import { Emitter, Outlet } from '../../core/signal/outlet';
import type { Sensor } from '../../core/signal/sensor';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import type { InterruptLine } from '../interrupts/contract';
import type { Needs } from '../services';
import { ByteQueue } from './byte-queue';
import { declareRegisters, type RegisterEffects, type SerialRegisters } from './registers';
import { checkSettings } from './rules';
import { readSettings, type Settings } from './settings';

export type SerialNeeds = Needs<'clocks' | 'interrupts' | 'pins'>;
export type ChannelIndex = 0 | 1 | 2 | 3 | 4;

/** The clock with which queued bytes come to a channel that is a slave. */
export const FAR_MASTER_HZ = 100_000;

/** The logic of one mode. Only that of the present mode is called. */
export interface Engine {
  /** The mode was entered, or a control register was written. */
  configure(): void;
  /** A buffer was written or read, or bytes were queued: starts whatever can start now. */
  advance(): void;
  /** The mode was left: abandons any transfer and stops listening. */
  stop(): void;
}

/** What the modes of one channel share: registers, buffers, clocks, pins and interrupt lines. */
export class Circuit {
  readonly block: Block;
  readonly registers: SerialRegisters;
  /** The bits that every word sent depends on. */
  readonly flags: Readonly<Record<'TE' | 'TI' | 'TXEPT' | 'SSS' | 'ACSE', Flag>>;
  settings: Settings;
  /** What CLK1 and CLK0 select. */
  readonly countSource: Clock;
  /** Ticks at each overflow of UiBRG. */
  readonly brg: Clock;
  readonly txd: Driver;
  readonly stxd: Driver;
  readonly scl: Driver;
  readonly clk: Driver;
  readonly rts: Driver;
  /** The far end of the line, which puts the queued bytes on the RxD pin, or on SRxD/SDA. */
  readonly farRxd: Driver;
  readonly farSda: Driver;
  readonly queue: ByteQueue;
  readonly transmitted: Outlet<number>;
  readonly flagSet = new Emitter<void>();
  readonly transmitLine: InterruptLine;
  readonly receiveLine: InterruptLine;
  readonly conflictLine: InterruptLine;
  /** The edges on CLKi, which UiBRG counts in UART mode with an external clock. */
  private readonly externalSource: Clock;
  private readonly externalEdges: Sensor;
  private rulesChecked = false;

  constructor(
    private readonly needs: SerialNeeds,
    readonly index: ChannelIndex,
    effects: RegisterEffects,
  ) {
    const { pins, interrupts } = needs;
    const block = (this.block = needs.block(`uart${index}`, '17'));
    this.registers = declareRegisters(block, index, effects);
    const { c0, c1, smr } = this.registers;
    this.flags = {
      TE: c1.flag('TE'),
      TI: c1.flag('TI'),
      TXEPT: c0.flag('TXEPT'),
      SSS: smr.flag('SSS'),
      ACSE: smr.flag('ACSE'),
    };
    this.settings = readSettings(this.registers);
    this.countSource = block.clock('count-source');
    this.externalSource = block.clock('external-source');
    this.brg = block.clock('brg');
    this.txd = pins.output(`TxD${index}`);
    this.stxd = pins.output(`STxD${index}`);
    this.scl = pins.output(`SCL${index}`);
    this.clk = pins.output(`CLK${index}`);
    this.rts = pins.output(`RTS${index}`);
    this.farRxd = this.farEnd('far-rxd', 'RxD');
    this.farSda = this.farEnd('far-sda', 'SDA');
    this.queue = new ByteQueue(block.scope, 'queue');
    this.transmitted = new Outlet(block.scope);
    this.transmitLine = interrupts.line(`S${index}T`);
    this.receiveLine = interrupts.line(`S${index}R`);
    this.conflictLine = interrupts.line(`BCN${index}`);
    this.externalEdges = this.input('external-clock', 'CLK', 1, (level) => {
      if (level === 1) this.externalSource.pulse();
    });
    block.scope.afterRestore(() => this.rereadSettings());
  }

  /** TE is set and UiTB holds data. */
  get hasWordToSend(): boolean {
    return this.flags.TE.isSet && !this.flags.TI.isSet;
  }

  /** There is a word to send, and CTS, if it is in use, allows it. */
  maySend(cts: Sensor): boolean {
    return this.hasWordToSend && (this.settings.handshake !== 'cts' || cts.level === 0);
  }

  /** A sensor on one of this channel's pins, for the part of it called `owner`. */
  input(owner: string, pin: string, floatingAs: Bit, onEdge?: (level: Bit) => void): Sensor {
    const scope = this.block.scope.child(owner);
    return this.needs.pins.input(scope, `${pin}${this.index}`, {
      floatingAs,
      // A reset releases the pins after it has cleared SMD, but before this block hears of it.
      onEdge: (level) => {
        if (this.registers.mr.get('SMD') !== 0) onEdge?.(level);
      },
    });
  }

  /** A driver outside the chip, on one of this channel's pins. */
  farEnd(name: string, pin: string): Driver {
    const driver = new Driver(this.block.scope, name);
    driver.connect(this.needs.pins.pad(`${pin}${this.index}`).net);
    return driver;
  }

  isFloating(pin: string): boolean {
    return this.needs.pins.pad(`${pin}${this.index}`).net.level === 'z';
  }

  /** The logical value of a level on a data pin. */
  dataBit(level: Bit): number {
    return this.settings.pinsInverted ? level ^ 1 : level;
  }

  /** Takes in the control registers, and sets the clocks by them. */
  configure(): void {
    this.rereadSettings();
    const { f1, f8, f2n } = this.needs.clocks;
    const { c0, brg } = this.registers;
    const source: Clock | undefined = [f1, f8, f2n][c0.get('CLK')];
    if (source) this.countSource.follow(source);
    else this.countSource.stop();
    const external = this.settings.mode === 'uart' && this.settings.externalClock;
    this.externalEdges.setEnabled(external);
    this.brg.follow(external ? this.externalSource : this.countSource, brg.value + 1);
  }

  /** The outputs of a channel that is doing nothing. */
  restOutputs(): void {
    this.txd.set(this.settings.drives[1]);
    this.clk.set(1);
    this.rts.set(1);
    for (const driver of [this.scl, this.stxd, this.farRxd, this.farSda]) driver.set('z');
  }

  checkRules(): void {
    if (!this.rulesChecked) checkSettings(this.registers, this.settings);
    this.rulesChecked = true;
  }

  /** Moves UiTB to the transmit register, and returns it. */
  takeWord(): number {
    this.checkRules();
    this.flags.TI.set();
    this.flags.TXEPT.clear();
    if (!this.settings.interruptWhenSent && this.settings.mode !== 'i2c') {
      this.transmitLine.request();
    }
    this.flagSet.emit();
    return this.registers.tb.value;
  }

  /** The last bit has left the transmit register. */
  finishWord(data: number): void {
    this.flags.TXEPT.set();
    if (this.settings.interruptWhenSent && this.settings.mode !== 'i2c') {
      this.transmitLine.request();
    }
    this.transmitted.emit(data);
    this.flagSet.emit();
  }

  /** Called at the bit by which the previous word must have been read. */
  checkOverrun(): void {
    if (this.registers.c1.is('RI')) this.setError('OER', true);
  }

  /** Loads UiRB. A word that overruns another replaces it, and requests no interrupt (27.10.1.3). */
  deliver(word: number, interrupts: boolean = true): void {
    const { c1, rb } = this.registers;
    const overran = c1.is('RI');
    rb.set('DATA', word);
    c1.set('RI', 1);
    if (interrupts && !overran) this.receiveLine.request();
    this.flagSet.emit();
  }

  setError(flag: 'OER' | 'FER' | 'PER', value: boolean): void {
    const { rb } = this.registers;
    if (rb.is(flag) === value) return;
    rb.set(flag, value);
    rb.set('SUM', rb.is('OER') || rb.is('FER') || rb.is('PER'));
  }

  private rereadSettings(): void {
    this.settings = readSettings(this.registers);
    this.rulesChecked = false;
  }
}
