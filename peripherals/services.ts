import type { Bus } from '../core/bus/bus';
import type { RegisterFile } from '../core/bus/register-file';
import type { Cpu } from '../core/cpu/contract';
import type { Diagnostics } from '../core/machine/diagnostics';
import type { StopReason } from '../core/machine/stop-reason';
import type { CycleCounter } from '../core/time/cycle-counter';
import type { Block } from './block';
import type { ClockTree } from './clocks/clock-tree';
import type { Interrupts } from './interrupts/contract';
import type { ChipConfig } from './options';
import type { Pins } from './pins/pins';
import type { Resets } from './reset/resets';

/** All that a block can be given. Each asks for what it needs with `Needs`. */
export interface ChipServices {
  readonly block: (name: string, chapter: string) => Block;
  readonly config: ChipConfig;
  readonly clocks: ClockTree;
  readonly interrupts: Interrupts;
  readonly pins: Pins;
  readonly resets: Resets;
  readonly bus: Bus;
  readonly registers: RegisterFile;
  readonly cpu: Cpu;
  readonly cycles: CycleCounter;
  readonly diagnostics: Diagnostics;
  readonly requestStop: (reason: StopReason) => void;
}

export type Needs<Names extends keyof ChipServices = never> = Pick<ChipServices, 'block' | Names>;
