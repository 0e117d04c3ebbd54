import type { Level } from '../../core/signal/level';
import type { UserError } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';
import { OutputFile } from './output-file';
import { chooseSignals, type RecordedSignal } from './signals';

/** Leaves out `#` and `$`, which some readers take for the start of a time or a command. */
const ID_CHARACTERS = '!%&()*+,-./:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]^_abcdefghijklmnopqrstuvwxyz';
/** A transceiver pulls these up. Written as `z`, a decoder would take them for dominant. */
const CAN_LINES = ['CAN0OUT', 'CAN0IN'];
const SCOPES = ['pins', 'analog', 'interrupts'] as const;

interface VcdRecording {
  /** Brings the file up to now, so that a viewer can load it while the recording goes on. */
  flush(): void;
  close(): void;
}

interface Trace {
  readonly signal: RecordedSignal;
  readonly id: string;
  /** As last written, and when. */
  value: string;
  changedNs: number;
}

function idOf(index: number): string {
  const base = ID_CHARACTERS.length;
  return (index >= base ? idOf(Math.floor(index / base) - 1) : '') + ID_CHARACTERS[index % base];
}

function realValue(volts: number): string {
  return `r${volts} `;
}

function pinValue(name: string, level: Level): string {
  return level === 'z' && CAN_LINES.includes(name) ? '1' : `${level}`;
}

class Recorder implements VcdRecording {
  private readonly traces: readonly Trace[];
  private readonly file: OutputFile;
  private unwatch: (() => void)[] = [];
  /** The latest time in the file. It is ahead of emulated time by `shiftNs`, after a rewind. */
  private writtenNs: number;
  private shiftNs = 0;
  private restored = false;
  /** Requests that were taken as they came. They last 1 ns in the file, or would not show. */
  private readonly ending = new Set<Trace>();
  private failure: UserError | undefined = undefined;

  constructor(
    private readonly chip: Chip,
    path: string,
    signals: readonly RecordedSignal[],
    onFailure: ((error: UserError) => void) | undefined,
  ) {
    this.traces = signals.map((signal, i) => ({ signal, id: idOf(i), value: '', changedNs: -1 }));
    this.writtenNs = chip.machine.nowNs;
    this.file = new OutputFile(path, (error) => {
      this.stopWatching();
      if (onFailure) onFailure(error);
      else this.failure = error;
    });
    this.watch();
    // There is no `$date`, so that the same run gives the same file.
    this.file.write(`$version m32c-gdbserver $end\n$timescale 1 ns $end\n${this.declarations()}`);
    this.file.write(`$enddefinitions $end\n#${this.writtenNs}\n$dumpvars\n`);
    this.sampleAll();
    this.file.write('$end\n');
    this.file.flush();
  }

  flush(): void {
    // While the debugger is in the past, the file waits for the chip to do something new.
    if (this.chip.machine.nowNs + this.shiftNs >= this.writtenNs) this.advance();
    this.file.flush();
  }

  close(): void {
    this.flush();
    if (this.ending.size > 0) this.stamp(this.writtenNs + 1);
    this.stopWatching();
    this.file.close();
    const failure = this.failure;
    this.failure = undefined;
    if (failure) throw failure;
  }

  private declarations(): string {
    const scopes = SCOPES.map((scope) => {
      const type = scope === 'analog' ? 'real 64' : 'wire 1';
      const variables = this.traces
        .filter(({ signal }) => signal.kind === scope)
        .map(({ id, signal }) => `$var ${type} ${id} ${signal.name} $end\n`);
      if (variables.length === 0) return '';
      return `$scope module ${scope} $end\n${variables.join('')}$upscope $end\n`;
    });
    return scopes.join('');
  }

  private watch(): void {
    const requests = new Map<string, Trace>();
    for (const trace of this.traces) {
      const { signal } = trace;
      if (signal.kind === 'interrupts') requests.set(signal.source, trace);
      else if (signal.kind === 'pins') {
        const update = (level: Level): void => this.change(trace, pinValue(signal.name, level));
        this.unwatch.push(signal.pin.net.watch(update));
      } else {
        // A pin with no voltage set follows its digital level.
        const { analog, net } = signal.pin;
        const update = (): void => this.change(trace, realValue(analog.volts));
        this.unwatch.push(analog.observed.watch(update), net.watch(update));
      }
    }
    if (requests.size > 0) {
      this.unwatch.push(
        this.chip.interrupts.activity.watch(({ source, event }) => {
          const trace = requests.get(source);
          if (trace) this.changeRequest(trace, event === 'request');
        }),
      );
    }
    this.chip.scope.afterRestore(() => (this.restored = true));
  }

  private stopWatching(): void {
    for (const stop of this.unwatch) stop();
    this.unwatch = [];
  }

  private change(trace: Trace, value: string): void {
    if (value === trace.value && !this.restored) return;
    this.advance();
    this.put(trace, value);
  }

  private changeRequest(trace: Trace, pending: boolean): void {
    this.advance();
    this.ending.delete(trace);
    if (!pending && trace.changedNs === this.writtenNs) this.ending.add(trace);
    else this.put(trace, pending ? '1' : '0');
  }

  /** A restored chip carries on at the end of the file, with all its signals as they now are. */
  private advance(): void {
    const nowNs = this.chip.machine.nowNs;
    if (!this.restored) return this.stamp(nowNs + this.shiftNs);
    this.restored = false;
    if (nowNs + this.shiftNs < this.writtenNs) this.shiftNs = this.writtenNs + 1 - nowNs;
    this.stamp(nowNs + this.shiftNs);
    this.sampleAll();
  }

  private stamp(timeNs: number): void {
    if (timeNs <= this.writtenNs) return;
    if (this.ending.size > 0) {
      this.file.write(`#${++this.writtenNs}\n`);
      for (const trace of this.ending) this.put(trace, '0');
      this.ending.clear();
      if (timeNs === this.writtenNs) return;
    }
    this.writtenNs = timeNs;
    this.file.write(`#${timeNs}\n`);
  }

  private put(trace: Trace, value: string): void {
    if (value === trace.value) return;
    trace.value = value;
    trace.changedNs = this.writtenNs;
    this.file.write(`${value}${trace.id}\n`);
  }

  private sampleAll(): void {
    const pending = new Map(this.chip.interrupts.describe().map((one) => [one.name, one.pending]));
    for (const trace of this.traces) {
      const { signal } = trace;
      if (signal.kind === 'interrupts') this.put(trace, pending.get(signal.source) ? '1' : '0');
      else if (signal.kind === 'pins') this.put(trace, pinValue(signal.name, signal.pin.net.level));
      else this.put(trace, realValue(signal.pin.analog.volts));
    }
  }
}

/**
 * Streams signals to a Value Change Dump from now on. A bad name or path throws a `UserError` before
 * the file is touched. A failed write ends the recording, not the run: it goes to `onFailure`, or
 * without that is thrown by `close`.
 */
export function recordVcd(
  chip: Chip,
  path: string,
  signals: readonly string[] = [],
  onFailure?: (error: UserError) => void,
): VcdRecording {
  return new Recorder(chip, path, chooseSignals(chip, signals), onFailure);
}
