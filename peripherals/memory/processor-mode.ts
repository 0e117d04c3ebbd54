import { ADDRESS_SPACE } from '../../core/bus/region';
import type { Register } from '../../core/bus/register';
import type { RegisterWrite, ResetKind } from '../../core/bus/register-spec';
import type { Level } from '../../core/signal/level';
import { Emitter } from '../../core/signal/outlet';
import type { Needs } from '../services';

export type ModeNeeds = Needs<'config' | 'cpu' | 'diagnostics' | 'pins' | 'resets'>;
type Mode = 'single-chip' | 'memory expansion' | 'microprocessor';

/** By PM01 and PM00. */
const MODES: Readonly<Record<number, Mode>> = {
  0: 'single-chip',
  1: 'memory expansion',
  3: 'microprocessor',
};
const MODE_BITS = 0x03;
const INTERNAL_RESETS: readonly ResetKind[] = ['software', 'watchdog'];

/** PM05 and PM04. */
export const Multiplexed = { none: 0, CS2: 1, CS1: 2, all: 3 } as const;
/** By PM15 and PM14. */
const ALE_PINS = [undefined, 'P5_3', 'P5_6', 'P5_4'];

/** PM0 and PM1, and the pins that choose the mode at a hardware reset (chapter 7). */
export class ProcessorMode {
  /** PM0 or PM1 was written, or reset. */
  readonly changed = new Emitter<void>();
  /** Firmware set PM03. */
  readonly softwareReset = new Emitter<void>();
  readonly PM0: Register<`PM0${0 | 1 | 2 | 3 | 4 | 5 | 7}`>;
  readonly PM1: Register<`PM1${0 | 1 | 2 | 3 | 4 | 5}`>;
  private readonly latched: { romDisabled: boolean; bootMode: boolean };

  constructor(private readonly needs: ModeNeeds) {
    const block = needs.block('processor-mode', '7');
    this.latched = block.scope.state<typeof this.latched>('straps', {
      romDisabled: false,
      bootMode: false,
    });
    this.PM0 = block.register({
      name: 'PM0',
      about: 'Processor mode register 0',
      section: '7.2',
      address: 0x04,
      reset: 0x80,
      kept: { mask: MODE_BITS, through: INTERNAL_RESETS },
      protect: 'PRC1',
      reserved: { mask: 0x40, value: 0 },
      fields: {
        PM00: { bits: 0, about: 'External bus', values: ['off', 'on'] },
        PM01: { bits: 1, about: 'With PM00', values: ['memory expansion', 'microprocessor'] },
        PM02: { bits: 2, about: 'Strobes', values: ['RD, BHE, WR', 'RD, WRH, WRL'] },
        PM03: { bits: 3, about: 'Software reset', access: 'PULSE' },
        PM04: { bits: 4, about: 'Multiplexed bus for CS2; with PM05, for all areas' },
        PM05: { bits: 5, about: 'Multiplexed bus for CS1; with PM04, for all areas' },
        PM07: { bits: 7, about: 'BCLK output', values: ['on', 'off'] },
      },
      onWrite: (write) => this.pm0Written(write),
      explain: () => `${this.mode} mode`,
    });
    this.PM1 = block.register({
      name: 'PM1',
      about: 'Processor mode register 1',
      section: '7.2',
      address: 0x05,
      reset: 0,
      protect: 'PRC1',
      reserved: { mask: 0xc0, value: 0 },
      fields: {
        PM10: { bits: 0, about: 'External space mode, low bit' },
        PM11: { bits: 1, about: 'External space mode, high bit' },
        PM12: { bits: 2, about: 'Internal memory', values: ['no wait state', '1 wait state'] },
        PM13: { bits: 3, about: 'SFR area', values: ['1 wait state', '2 wait states'] },
        PM14: { bits: 4, about: 'ALE on P5_3; with PM15, on P5_4' },
        PM15: { bits: 5, about: 'ALE on P5_6; with PM14, on P5_4' },
      },
      onWrite: () => this.changed.emit(),
      explain: () => `external space mode ${this.spaceMode}, ALE on ${this.alePin ?? 'no pin'}`,
    });
    block.onReset((kind) => {
      if (!INTERNAL_RESETS.includes(kind)) this.latchStraps();
      this.changed.emit();
    });
  }

  get mode(): Mode {
    if (this.needs.config.part.highReliability) return 'single-chip';
    return MODES[this.PM0.value & MODE_BITS] ?? 'single-chip';
  }

  get busEnabled(): boolean {
    return this.mode !== 'single-chip';
  }

  get romVisible(): boolean {
    return this.mode !== 'microprocessor' && !this.latched.romDisabled;
  }

  get bootMode(): boolean {
    return this.latched.bootMode;
  }

  /** PM11 and PM10: how the external space is divided, and how many chip selects there are. */
  get spaceMode(): number {
    return this.PM1.get('PM11') * 2 + this.PM1.get('PM10');
  }

  /** One of `Multiplexed`. */
  get multiplexed(): number {
    return this.PM0.get('PM05') * 2 + this.PM0.get('PM04');
  }

  get alePin(): string | undefined {
    return ALE_PINS[this.PM1.get('PM15') * 2 + this.PM1.get('PM14')];
  }

  /** Firmware may set PM0 and PM1 in either order, so this is for when it uses the bus. */
  checkMultiplexing(): void {
    const { multiplexed, spaceMode } = this;
    if (multiplexed === Multiplexed.none) return;
    if (spaceMode === 0 || (spaceMode === 2 && multiplexed === Multiplexed.CS2)) {
      this.PM0.warn(`External space mode ${spaceMode} lacks the area that PM05 and PM04 multiplex`);
    }
    if (multiplexed === Multiplexed.all && this.mode === 'microprocessor') {
      this.PM0.warn('PM05 and PM04 must not both be 1 in microprocessor mode');
    }
  }

  /** A ROMless part can only start from external memory, so there a floating CNVSS counts as high. */
  private latchStraps(): void {
    const { config, pins } = this.needs;
    const level = (pin: string): Level => pins.pad(pin).net.level;
    const cnvss = level('CNVSS');
    const high = cnvss === 1 || (cnvss === 'z' && config.part.kind === 'romless');
    const mayBoot = high && config.part.kind === 'flash' && level('P5_5') === 0;
    // The bus must let go of WR before that pin can be read as a strap.
    if (mayBoot) this.changed.emit();
    this.latched.bootMode = mayBoot && level('P5_0') === 1;
    this.latched.romDisabled = high && !this.latched.bootMode && !config.part.highReliability;
    if (this.latched.romDisabled) this.PM0.value = MODE_BITS;
  }

  private pm0Written({ previous, value, written }: RegisterWrite): void {
    if (this.PM0.is('PM03', written)) {
      this.needs.diagnostics.report({
        kind: 'reset',
        message: 'Software reset',
        section: '5.3',
        quiet: true,
      });
      this.softwareReset.emit();
      this.needs.resets.request('software');
    } else if ((previous ^ value) & MODE_BITS) this.checkModeChange(previous, value);
    this.changed.emit();
  }

  private checkModeChange(previous: number, value: number): void {
    const { config, cpu } = this.needs;
    const [from, to]: (Mode | undefined)[] = [previous, value].map((pm0) => MODES[pm0 & MODE_BITS]);
    if (!to) return this.PM0.warn('PM01 and PM00 must not be set to 10b');
    if (to !== 'single-chip' && config.part.highReliability) {
      return this.PM0.warn(`The ${config.part.name} has only single-chip mode`, '7');
    }
    if (to !== 'single-chip' && (previous ^ value) & ~MODE_BITS) {
      this.PM0.warn('Set the other bits before PM01 and PM00, in a write of their own');
    }
    const swapsRom = !this.latched.romDisabled && [from, to].includes('microprocessor');
    if (swapsRom && cpu.pc >= ADDRESS_SPACE - config.part.romBytes) {
      this.PM0.warn(`Entering ${to} mode takes away the memory that the program runs from`);
    }
  }
}
