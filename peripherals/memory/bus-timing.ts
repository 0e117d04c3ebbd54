import type { Register } from '../../core/bus/register';
import type { FieldSpec, RegisterSpec } from '../../core/bus/register-spec';
import { Emitter } from '../../core/signal/outlet';
import type { Block } from '../block';
import type { Needs } from '../services';
import { wordsAccessed, wordsFetched } from './bus-cycles';
import { SPACE_NUMBERS } from './external-spaces';
import { Multiplexed, type ProcessorMode } from './processor-mode';

/** Table 8.5: the cycles before and during the strobe that each kind of bus allows. */
const SEPARATE_CYCLES = '1+1 1+2 1+3 1+4 1+5 1+6 2+2 2+3 2+4 3+3 3+4 3+6'.split(' ');
const MULTIPLEXED_CYCLES = '2+2 2+3 2+5 3+3 3+4 3+5 3+6'.split(' ');
const LONGEST_PAGE_STROBE = 4;
const PAGE_BYTES = 8;
/** Space 0 is CS1 and space 1 is CS2 wherever those exist. */
const MULTIPLEXED_ALONE = [Multiplexed.CS1, Multiplexed.CS2];

/** What the bus regions of one external space charge. */
interface SpaceTiming {
  waits(address: number, size: number, isWrite: boolean): number;
  fetchWaits(address: number, length: number): number;
}

/** The width and the wait states of each external space (8.2.4), and page mode (8.3). */
export class BusTiming {
  readonly changed = new Emitter<void>();
  private readonly DS: Register;
  private readonly EWCR: readonly Register[];
  private readonly PWCR: readonly Register[];
  /** The address that would carry on the last read. */
  private readonly page: { next: number };

  constructor(
    block: Block,
    private readonly needs: Needs<'config' | 'pins'>,
    private readonly mode: ProcessorMode,
  ) {
    this.page = block.state({ next: 0 }, 'page');
    const declare = (spec: RegisterSpec): Register =>
      block.register({ ...spec, onWrite: () => this.changed.emit() });
    this.DS = declare({
      name: 'DS',
      about: 'External data bus width control register',
      section: '8.1.1',
      address: 0x0b,
      reset: 0,
      fields: fieldsFrom(SPACE_NUMBERS, (space) => [
        `DS${space}`,
        { bits: space, about: `Width of space ${space}`, values: ['8 bits', '16 bits'] },
      ]),
    });
    this.EWCR = SPACE_NUMBERS.map((space) =>
      declare({
        name: `EWCR${space}`,
        about: `External space wait control register ${space}`,
        section: '8.2.4',
        address: 0x48 + space,
        reset: 0x03,
        fields: fieldsFrom([0, 1, 2, 3, 4, 6], (bit) => [
          `EWCR${space}0${bit}`,
          { bits: bit, about: describeWaitBit(bit) },
        ]),
        explain: () => this.explain(space),
      }),
    );
    this.PWCR = [0, 1].map((index) =>
      declare({
        name: `PWCR${index}`,
        about: `Page mode wait control register ${index}`,
        section: '8.3',
        address: 0x4c + index,
        reset: 0x11,
        fields: fieldsFrom([0, 1, 2, 3, 4, 5, 6, 7], (bit) => [
          `PWCR${index}0${bit}`,
          { bits: bit, about: describePageBit(2 * index + (bit >> 2), bit & 3) },
        ]),
      }),
    );
    block.onReset(() => {
      this.DS.set('DS3', needs.pins.pad('BYTE').net.level !== 1);
      this.changed.emit();
    });
  }

  /** All that `of` depends on, besides the processor mode. */
  get settings(): number[] {
    return [this.DS, ...this.EWCR, ...this.PWCR].map(({ value }) => value);
  }

  get anySpaceIsWide(): boolean {
    return this.DS.value !== 0;
  }

  /** Holds until `settings` change. */
  of(space: number): SpaceTiming {
    const unit = this.isWide(space) ? 2 : 1;
    const full = this.cyclesOf(space);
    const { enabled, strobe } = this.pageModeOf(space);
    const inPage = enabled && this.needs.config.part.kind === 'romless' ? 1 + strobe : full;
    const costOf = (address: number, follows: boolean): number =>
      follows && address % PAGE_BYTES !== 0 ? inPage : full;
    return {
      waits: (address, size, isWrite) => {
        let cycles = 0;
        for (let at = address & -unit; at < address + size; at += unit) {
          cycles += costOf(at, !isWrite && at === this.page.next);
          this.page.next = isWrite ? 0 : at + unit;
        }
        return cycles - wordsAccessed(address, size);
      },
      fetchWaits: (address, length) => {
        let cycles = 0;
        for (let at = (address + unit - 1) & -unit; at < address + length; at += unit) {
          cycles += costOf(at, true);
        }
        return cycles - wordsFetched(address, length);
      },
    };
  }

  /** The registers are set one by one, so their rules are for when firmware uses the space. */
  check(space: number): void {
    const multiplexed = this.isMultiplexed(space);
    const { setup, strobe, recovery } = this.waitsOf(space);
    if (!(multiplexed ? MULTIPLEXED_CYCLES : SEPARATE_CYCLES).includes(`${setup}+${strobe}`)) {
      const bus = multiplexed ? 'multiplexed' : 'separate';
      this.EWCR[space].warn(`The ${bus} bus has no cycle of ${setup} + ${strobe} clocks`);
    }
    if (!this.anySpaceIsWide && this.mode.PM0.is('PM02')) {
      this.mode.PM0.warn('PM02 must be 0 while every external space is 8 bits wide', '8.2.3');
    }
    const page = this.pageModeOf(space);
    if (!page.enabled) return;
    const PWCR = this.PWCR[space >> 1];
    if (this.needs.config.part.kind !== 'romless') PWCR.warn('Only ROMless parts have page mode');
    else if (page.strobe < 1 || page.strobe > LONGEST_PAGE_STROBE) {
      PWCR.warn(`Page mode has no cycle of 1 + ${page.strobe} clocks`);
    } else if (recovery || this.mode.multiplexed !== Multiplexed.none) {
      PWCR.warn('Page mode cannot be used with a recovery cycle or the multiplexed bus');
    } else if (!SPACE_NUMBERS.every((other) => this.pageModeOf(other).enabled)) {
      PWCR.warn('Page mode must be on in all external spaces or in none');
    }
  }

  private isWide(space: number): boolean {
    return this.DS.is(`DS${space}`);
  }

  private isMultiplexed(space: number): boolean {
    const { multiplexed } = this.mode;
    return multiplexed === Multiplexed.all || multiplexed === MULTIPLEXED_ALONE[space];
  }

  private waitsOf(space: number): { setup: number; strobe: number; recovery: number } {
    const bit = (index: number): number => this.EWCR[space].get(`EWCR${space}0${index}`);
    return {
      setup: 1 + bit(3) + 2 * bit(4),
      strobe: bit(0) + 2 * bit(1) + 4 * bit(2),
      recovery: bit(6),
    };
  }

  private cyclesOf(space: number): number {
    const { setup, strobe, recovery } = this.waitsOf(space);
    return setup + strobe + recovery;
  }

  private pageModeOf(space: number): { enabled: boolean; strobe: number } {
    const index = space >> 1;
    const bit = (offset: number): number =>
      this.PWCR[index].get(`PWCR${index}0${4 * (space & 1) + offset}`);
    return { enabled: bit(3) === 1, strobe: bit(0) + 2 * bit(1) + 4 * bit(2) };
  }

  private explain(space: number): string {
    const bus = this.isMultiplexed(space) ? 'multiplexed' : 'separate';
    return `${this.cyclesOf(space)} BCLK cycles, ${this.isWide(space) ? 16 : 8}-bit ${bus} bus`;
  }
}

function fieldsFrom(
  numbers: readonly number[],
  field: (number: number) => [name: string, spec: FieldSpec],
): Record<string, FieldSpec> {
  return Object.fromEntries(numbers.map(field));
}

function describeWaitBit(bit: number): string {
  if (bit < 3) return `Cycles of the strobe, bit ${bit}`;
  return bit < 5 ? `Extra cycles before the strobe, bit ${bit - 3}` : 'Adds a recovery cycle';
}

function describePageBit(space: number, bit: number): string {
  return bit < 3 ? `Space ${space}: strobe within a page, bit ${bit}` : `Space ${space}: page mode`;
}
