import type { Image } from '../../core/image/image';
import { SymbolTable } from '../../core/image/symbols';
import type { Diagnostic } from '../../core/machine/diagnostics';
import { Emitter } from '../../core/signal/outlet';
import type { Chip } from '../../peripherals/chip';
import { Board, type BoardSource } from '../board/board';
import { BusTools } from '../board/bus-tools';
import { type ConsoleChoice, FirmwareConsole } from '../console/console';
import type { Log } from '../log';
import { describeDiagnostic } from './describe';
import { Runner, type Speed } from './runner';

export const DEFAULT_HISTORY_BYTES = 64 * 1024 * 1024;

const RECENT_WARNINGS = 100;
const NO_SYMBOLS = new SymbolTable();

interface Settings {
  /** The memory that reverse execution may use; 0 turns it off. */
  historyBytes: number;
  /** Whether a single step may enter an interrupt handler, where it would hold the request. */
  stepIntoInterrupts: boolean;
  /** Files named by clients stay inside this folder. */
  workFolder: string;
}

export interface SessionOptions extends Partial<Settings> {
  readonly speed?: Speed;
  readonly console?: ConsoleChoice;
  readonly board?: BoardSource;
}

/** One chip and its firmware, as shared by the debugger, the WebSocket and the command line. */
export class Session {
  readonly runner: Runner;
  readonly board: Board;
  readonly tools: BusTools;
  readonly console: FirmwareConsole;
  readonly settings: Settings;
  /** Other firmware or a snapshot was loaded: what was known about the past no longer holds. */
  readonly replaced = new Emitter<void>();
  /** Emulated time jumped, by running backwards or loading a snapshot. */
  readonly timeMoved = new Emitter<void>();
  /** A snapshot was loaded, which no log of inputs can repeat. */
  readonly restored = new Emitter<void>();
  /** How far back reverse execution can go, while it is recording. */
  historyStartNs: number | undefined = undefined;
  image: Image | undefined = undefined;
  recentWarnings: string[] = [];

  constructor(
    readonly chip: Chip,
    readonly log: Log,
    { speed = 'max', console, board, ...settings }: SessionOptions = {},
  ) {
    this.runner = new Runner(chip.machine, speed, log);
    this.board = new Board(chip, board);
    this.tools = new BusTools(chip);
    this.console = new FirmwareConsole(chip, console);
    this.settings = {
      historyBytes: settings.historyBytes ?? DEFAULT_HISTORY_BYTES,
      stepIntoInterrupts: settings.stepIntoInterrupts ?? false,
      workFolder: settings.workFolder ?? process.cwd(),
    };
    chip.cpu.wiring.nameOf = (address) => this.symbols.nameOf(address);
    chip.diagnostics.warnings.watch((warning) => this.logWarning(warning));
  }

  get symbols(): SymbolTable {
    return this.image?.symbols ?? NO_SYMBOLS;
  }

  /** Programs the chip and powers it on afresh. It keeps running if it was. */
  load(image: Image): void {
    this.chip.probe.load(image);
    this.image = image;
    this.replaced.emit();
  }

  /** The machine was restored from a snapshot, which held `image` if it had symbols. */
  noteRestored(image: Image | undefined): void {
    this.image = image ?? this.image;
    this.restored.emit();
    this.replaced.emit();
    this.timeMoved.emit();
    this.runner.wake();
  }

  private logWarning(warning: Diagnostic): void {
    const { kind, pc, timeNs, register, section } = warning;
    const symbol = this.symbols.nameOf(pc);
    const text = describeDiagnostic(warning, this.symbols);
    this.recentWarnings = [...this.recentWarnings, text].slice(-RECENT_WARNINGS);
    this.log.warn({ kind, pc, symbol, timeNs, register, section }, text);
  }
}
