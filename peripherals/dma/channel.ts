import { ADDRESS_MASK } from '../../core/bus/region';
import type { Register } from '../../core/bus/register';
import type { RegisterWrite } from '../../core/bus/register-spec';
import type { CpuRegister } from '../../core/cpu/contract';
import { formatAddress } from '../../core/format';
import type { Sensor } from '../../core/signal/sensor';
import type { Block } from '../block';
import type { InterruptController } from '../interrupts';
import type { InterruptLine } from '../interrupts/contract';
import { wordsAccessed } from '../memory/bus-cycles';
import type { Needs } from '../services';
import { asBusMaster } from './bus-master';
import {
  DSEL_BOTH_EDGES,
  DSEL_FALLING_EDGE,
  DSEL_SOFTWARE,
  dselValues,
  interruptSourceOf,
} from './request-sources';

export type DmaNeeds = Needs<'bus' | 'cpu' | 'cycles' | 'pins'>;

const DM0SL_ADDRESS = 0x378;

// A channel's four bits of DMD0 or DMD1 (Figure 13.3).
const MD = 0x3;
const BW = 0x4;
const RW = 0x8;
const MD_SINGLE = 1;
const MD_FORBIDDEN = 2;
const MD_REPEAT = 3;

type Role = 'dct' | 'drc' | 'dma' | 'dsa' | 'dra';

/** Figure 13.1. Channels 2 and 3 borrow bank 1 and the registers of the high-speed interrupt. */
const CPU_REGISTERS: readonly Readonly<Record<Role | 'dmd', CpuRegister>>[] = [
  { dmd: 'dmd0', dct: 'dct0', drc: 'drc0', dma: 'dma0', dsa: 'dsa0', dra: 'dra0' },
  { dmd: 'dmd0', dct: 'dct1', drc: 'drc1', dma: 'dma1', dsa: 'dsa1', dra: 'dra1' },
  { dmd: 'dmd1', dct: 'r0', drc: 'r2', dma: 'a0', dsa: 'sb', dra: 'svp' },
  { dmd: 'dmd1', dct: 'r1', drc: 'r3', dma: 'a1', dsa: 'fb', dra: 'vct' },
];

/** One of DMA0 to DMA3. */
export class DmaChannel {
  private readonly name: string;
  private readonly select: Register<'DSEL' | 'DSR' | 'DRQ'>;
  private readonly pin: Sensor;
  private readonly finished: InterruptLine;

  /** `askForBus` is called once DRQ is set. */
  constructor(
    block: Block,
    private readonly needs: DmaNeeds,
    private readonly interrupts: InterruptController,
    private readonly index: 0 | 1 | 2 | 3,
    private readonly askForBus: () => void,
  ) {
    this.name = `DMA${index}`;
    this.finished = interrupts.line(`DM${index}`);
    this.select = block.register({
      name: `DM${index}SL`,
      about: `${this.name} request source select`,
      address: DM0SL_ADDRESS + index,
      reset: 0,
      fields: {
        DSEL: {
          bits: [4, 0],
          about: 'Request source',
          values: dselValues(index),
          onlyListed: true,
        },
        DSR: { bits: 5, about: 'Software request', access: 'PULSE' },
        DRQ: { bits: 7, about: 'Request waiting; always write 1', access: 'W0' },
      },
      onWrite: (write) => this.selectWritten(write),
      explain: () => this.explain(),
    });
    this.pin = needs.pins.input(block.scope, `INT${index}`, {
      floatingAs: 1,
      onEdge: (level) => {
        if (level === 0 || this.select.get('DSEL') === DSEL_BOTH_EDGES) this.request();
      },
    });
    block.onReset(() => this.pin.setEnabled(false));
  }

  get requested(): boolean {
    return this.select.is('DRQ');
  }

  /** The count is left for `transfer` to look at: inside an instruction, bank 1 may be out of date. */
  request(): void {
    if (!this.enabled) return;
    this.select.set('DRQ', 1);
    this.askForBus();
  }

  /** Moves one unit, and returns the BCLK cycles that took (13.2). If not ready, it drops the request. */
  transfer(): number {
    this.select.set('DRQ', 0);
    if (!this.ready) return 0;
    const { bus } = this.needs;
    const mode = this.mode;
    const size = mode & BW ? 2 : 1;
    const [memory, fixed] = [this.read('dma'), this.read('dsa')];
    const [from, to] = mode & RW ? [memory, fixed] : [fixed, memory];
    const waits = asBusMaster(bus, this.name, () => bus.write(to, size, bus.read(from, size)));

    const left = this.read('dct') - 1;
    const reloads = left === 0 && (mode & MD) === MD_REPEAT;
    this.write('dct', reloads ? this.read('drc') : left);
    this.write('dma', reloads ? this.read('dra') : (memory + size) & ADDRESS_MASK);
    if (left === 0) {
      this.finished.request();
      this.listen();
    }
    return wordsAccessed(from, size) + wordsAccessed(to, size) + waits;
  }

  /** The channel's mode or count was written. */
  settingsChanged(): void {
    if ((this.mode & MD) === MD_FORBIDDEN) {
      this.select.warn(`MD${this.index}1 and MD${this.index}0 must not be set to 10b`);
    }
    if (this.enabled && this.index >= 2 && this.interrupts.usesHighSpeed) {
      this.select.warn(`${this.name} shares its registers with the high-speed interrupt`);
    }
    this.listen();
  }

  private get mode(): number {
    return this.needs.cpu.readRegister(CPU_REGISTERS[this.index].dmd) >> (4 * (this.index % 2));
  }

  private get enabled(): boolean {
    const md = this.mode & MD;
    return md === MD_SINGLE || md === MD_REPEAT;
  }

  private get ready(): boolean {
    return this.enabled && this.read('dct') !== 0;
  }

  private read(role: Role): number {
    return this.needs.cpu.readRegister(CPU_REGISTERS[this.index][role], 1);
  }

  private write(role: Role, value: number): void {
    this.needs.cpu.writeRegister(CPU_REGISTERS[this.index][role], value, 1);
  }

  /** A count in bank 1 can change unannounced, so those channels listen even while it is 0. */
  private listen(): void {
    const listening = this.index < 2 ? this.ready : this.enabled;
    const dsel = listening ? this.select.get('DSEL') : DSEL_SOFTWARE;
    this.pin.setEnabled(dsel === DSEL_FALLING_EDGE || dsel === DSEL_BOTH_EDGES);
    this.interrupts.routeToDma(this.index, interruptSourceOf(this.index, dsel));
  }

  private selectWritten({ previous, written }: RegisterWrite): void {
    const select = this.select;
    if (!select.is('DRQ', written)) select.warn('DRQ must be written as 1', '27.8');
    if (this.enabled && select.get('DSEL', previous) !== select.get('DSEL')) {
      select.warn(`DSEL must be changed only while ${this.name} is disabled`);
    }
    this.listen();
    if (select.is('DSR', written) && select.get('DSEL') === DSEL_SOFTWARE) this.request();
  }

  private explain(): string {
    if (!this.enabled) return 'disabled';
    const mode = this.mode;
    const kind = (mode & MD) === MD_REPEAT ? 'repeat' : 'single';
    const memory = `${formatAddress(this.read('dma'))} onwards`;
    const fixed = formatAddress(this.read('dsa'));
    const route = mode & RW ? `${memory} to ${fixed}` : `${fixed} to ${memory}`;
    return `${kind} transfer, ${this.read('dct')} ${mode & BW ? 'words' : 'bytes'} left, ${route}`;
  }
}
