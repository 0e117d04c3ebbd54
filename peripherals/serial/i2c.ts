import type { Bit } from '../../core/signal/level';
import type { Sensor } from '../../core/signal/sensor';
import type { Circuit, Engine } from './circuit';
import { FarI2cMaster } from './far-i2c-master';
import { I2cMaster } from './i2c-master';
import { I2cOutputs } from './i2c-outputs';
import { I2cShifter } from './i2c-shifter';

/** Special mode 1 (17.3): watches the bus for conditions, and clocks a slave from SCL. */
export class I2c implements Engine {
  private readonly scl: Sensor;
  private readonly sda: Sensor;
  private readonly outputs: I2cOutputs;
  private readonly shifter: I2cShifter;
  private readonly master: I2cMaster;
  private readonly farMaster: FarI2cMaster;

  constructor(private readonly circuit: Circuit) {
    const scl = (this.scl = circuit.input('i2c', 'SCL', 1, (level) => this.sclChanged(level)));
    const sda = (this.sda = circuit.input('i2c', 'SDA', 1, (level) => this.sdaChanged(level)));
    this.outputs = new I2cOutputs(circuit);
    this.shifter = new I2cShifter(circuit, this.outputs);
    this.master = new I2cMaster(circuit, this.outputs, this.shifter, { scl, sda });
    this.farMaster = new FarI2cMaster(circuit, scl);
  }

  configure(): void {
    this.scl.setEnabled(true);
    this.sda.setEnabled(true);
    // A word is loaded before a wait ends, or the slave would miss the edge that follows.
    if (this.isSlave) this.advance();
    this.outputs.configure();
    this.advance();
  }

  advance(): void {
    if (!this.isSlave) return this.master.advance();
    this.farMaster.advance();
    if (!this.shifter.canLoad) return;
    this.shifter.load();
    if (this.scl.level === 0) this.shifter.present();
  }

  stop(): void {
    this.scl.setEnabled(false);
    this.sda.setEnabled(false);
    this.master.stop();
    this.farMaster.stop();
    this.shifter.abandon();
    this.outputs.stop();
  }

  private get isSlave(): boolean {
    return this.circuit.settings.externalClock;
  }

  private sclChanged(level: Bit): void {
    if (!this.isSlave) return level === 1 ? this.master.lineRose() : this.master.sclFell();
    if (level === 1) this.shifter.clockRose(this.sda.level);
    else this.shifter.clockFell();
    this.advance();
  }

  private sdaChanged(level: Bit): void {
    if (this.scl.level === 1) this.conditionDetected(level === 0);
    if (level === 1) this.master.lineRose();
  }

  /** The generator requests the interrupt for a condition of its own, once that is complete. */
  private conditionDetected(isStart: boolean): void {
    const { smr, smr2, smr4 } = this.circuit.registers;
    smr.set('BBS', isStart);
    if (this.master.generatingCondition) return;
    this.circuit.conflictLine.request();
    if (this.isSlave) {
      this.shifter.realign();
      if (isStart && smr2.is('STC')) {
        this.shifter.reload();
        smr2.set('SWC', 1);
      }
      this.advance();
    } else if (!isStart && smr4.is('SCLHI')) {
      this.master.stop();
      this.shifter.abandon();
      this.outputs.setScl(1);
      this.outputs.setSda(1);
    }
  }
}
