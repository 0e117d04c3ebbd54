import { messageOf, UserError, within } from '../../core/user-error';
import { Chip } from '../../peripherals/chip';
import type { ChipOptions } from '../../peripherals/options';
import { type BoardSource, withBoard } from '../board/board';
import { StdinFeed } from '../console/stdin';
import { copyConsoleToStdout } from '../console/stdout';
import { checkSeparate, setAside } from '../files/outputs';
import { readFirmware } from '../files/read';
import { checkWritable } from '../files/write';
import { createLog } from '../log';
import { Session, type SessionOptions } from '../session/session';
import type { Setup } from '../session/setup';
import { EXIT } from './exit';
import type { SessionArguments } from './options';
import { reloadOnChange } from './watch';

const VCD_FLUSH_MS = 1000;
const LINE_FEED = 0x0a;

const BOOT_MODE_STRAPS = [
  { pin: 'CNVSS', level: 1 },
  { pin: 'P5_0', level: 1 },
  { pin: 'P5_5', level: 0 },
] as const;

/** The options decide, then the board; a snapshot or a recording fills in what both leave open. */
function chipOptions(
  args: SessionArguments,
  board: BoardSource | undefined,
  stored: Setup | undefined,
): ChipOptions {
  const external = [
    ...(args['external-ram'] ?? []).map((range) => ({ kind: 'ram' as const, ...range })),
    ...(args['external-rom'] ?? []).map((range) => ({ kind: 'rom' as const, ...range })),
  ];
  const externalMemory = external.length > 0 ? external : undefined;
  const given = withBoard(
    { part: args.chip, xtalHz: args.xtal, ramBytes: args.ram, externalMemory },
    args.board ? board : undefined,
  );
  return {
    part: given.part ?? stored?.part,
    xtalHz: given.xtalHz ?? stored?.xtalHz,
    ramBytes: given.ramBytes ?? stored?.ramBytes,
    externalMemory: given.externalMemory ?? stored?.externalMemory,
    jit: args.jit,
  };
}

function checkFilesAreSeparate(args: SessionArguments & { junit?: string }): void {
  const named = (...options: (keyof typeof args)[]): Record<string, string | undefined> =>
    Object.fromEntries(options.map((name) => [`--${name}`, args[name] as string | undefined]));
  checkSeparate(
    { firmware: args.firmware, ...named('board', 'snapshot', 'replay', 'stimulus') },
    named('flash-file', 'record', 'vcd', 'coverage', 'profile', 'junit'),
  );
}

/**
 * A session set up as the command line asks, with everything that has to be closed afterwards.
 * A feature's code is imported only when its option is given, which keeps start-up short.
 */
export class Workbench {
  /** When the recording being replayed ended. */
  replayEndNs: number | undefined = undefined;
  private readonly closers: (() => Promise<void> | void)[] = [];

  private constructor(
    private readonly args: SessionArguments,
    readonly session: Session,
  ) {}

  /** Reads the input files and checks the output files, so that a bad one is known before the run. */
  static async open(args: SessionArguments, options: SessionOptions): Promise<Workbench> {
    if (args.snapshot && args.replay) {
      throw new UserError('A recording holds its own start: give --replay or --snapshot, not both');
    }
    checkFilesAreSeparate(args);
    const snapshot = args.snapshot
      ? (await import('../stored/snapshot')).readSnapshot(args.snapshot)
      : undefined;
    const recording = args.replay
      ? (await import('../stored/recording')).readRecording(args.replay)
      : undefined;
    const start = snapshot ?? recording?.start;
    const board = args.board
      ? (await import('../board/read')).readBoard(args.board)
      : start
        ? (await import('../board/read')).storedBoard(start.setup.board, start.name)
        : options.board;
    const chip = new Chip(chipOptions(args, board, start?.setup));
    const session = new Session(chip, createLog(args['log-level']), {
      ...options,
      board,
      console: args.console,
    });
    chip.diagnostics.choose({ strict: args.strict, catch: args.catch, ignore: args.ignore });
    chip.checks.stacks = args.stack ?? [];

    const bench = new Workbench(args, session);
    await bench.powerOn();
    if (snapshot) (await import('../stored/snapshot')).restoreSnapshot(session, snapshot);
    if (recording) (await import('../stored/recording')).startReplay(session, recording);
    bench.replayEndNs = recording?.endNs;
    await bench.attachFiles();
    return bench;
  }

  watchFirmware(): void {
    const { firmware = [], base } = this.args;
    if (firmware.length === 0) throw new UserError('--watch needs a firmware file to watch');
    this.onClose(reloadOnChange(this.session, firmware, () => readFirmware(firmware, { base })));
  }

  /** Joins the firmware's console to stdout and stdin. */
  async joinTerminal(whenStalled: 'wait' | 'drop'): Promise<StdinFeed> {
    if (process.stdout.isTTY && process.stderr.isTTY) this.endLastLineOnClose();
    this.onClose(copyConsoleToStdout(this.session, whenStalled));
    const stdin = new StdinFeed(this.session);
    if (this.args.console !== 'none' && !this.args.replay) await stdin.start();
    this.onClose(() => stdin.stop());
    return stdin;
  }

  onClose(closer: () => Promise<void> | void): void {
    this.closers.push(closer);
  }

  /** Closes everything, whatever fails, and tells whether all of it went well. */
  async close(): Promise<boolean> {
    this.session.runner.pause();
    let closedWell = true;
    for (const closer of this.closers.splice(0).reverse()) {
      try {
        await closer();
      } catch (error) {
        this.session.log.error(messageOf(error));
        closedWell = false;
      }
    }
    return closedWell;
  }

  /** Keeps the verdict and the shell's prompt off the console's line, and adds nothing to stdout. */
  private endLastLineOnClose(): void {
    let lastByte = LINE_FEED;
    this.session.console.output.watch((byte) => (lastByte = byte));
    this.onClose(() => {
      if (lastByte !== LINE_FEED) process.stderr.write('\n');
    });
  }

  private async powerOn(): Promise<void> {
    const { args, session } = this;
    const { chip } = session;
    const straps = [...(args['boot-mode'] ? BOOT_MODE_STRAPS : []), ...(args.pin ?? [])];
    for (const { pin, level } of straps) within('--pin', () => chip.pins.set(pin, level));
    if (args.firmware?.length) session.load(readFirmware(args.firmware, { base: args.base }));
    else chip.probe.reset('power-on');
    if (args['flash-file']) {
      const { attachFlashFile } = await import('../files/flash-file');
      const flashFile = attachFlashFile(chip, args['flash-file'], session.log, session.image);
      this.onClose(() => flashFile.close());
    }
  }

  private async attachFiles(): Promise<void> {
    const { args } = this;
    const { log } = this.session;
    if (args.record) await this.recordInputs(args.record);
    if (args.stimulus) await this.applyStimulus(args.stimulus);
    else if (args['stimulus-map']) log.warn('--stimulus-map does nothing without --stimulus FILE');
    if (args.coverage !== undefined) await this.measureCoverage(args.coverage);
    if (args.profile !== undefined) await this.measureProfile(args.profile);
    if (args.vcd) await this.recordWaveforms(args.vcd);
    else if (args['vcd-signals']) log.warn('--vcd-signals does nothing without --vcd FILE');
  }

  /** Keeps an earlier file at `path` if the start or the writing fails. `open` returns the closer. */
  private streamTo(path: string, open: () => () => void): void {
    const earlier = setAside(path);
    process.once('exit', (status) => status === EXIT.badInput && earlier?.putBack());
    const close = open();
    this.onClose(() => {
      try {
        close();
        earlier?.discard();
      } catch (error) {
        earlier?.putBack();
        throw earlier ? new UserError(`${messageOf(error)} The earlier file is kept.`) : error;
      }
    });
  }

  private async recordInputs(path: string): Promise<void> {
    const { Recorder } = await import('../stored/recorder');
    this.streamTo(path, () => {
      const recorder = new Recorder(this.session, path);
      return () => recorder.close();
    });
  }

  private async measureCoverage(path: string): Promise<void> {
    const { collectCoverage, writeLcov } = await import('../coverage');
    checkWritable(path, 'coverage');
    const coverage = collectCoverage(this.session);
    this.onClose(() => this.session.log.info(writeLcov(path, [coverage.take()])));
  }

  private async measureProfile(path: string): Promise<void> {
    const { collectProfile, writeProfile } = await import('../profile');
    checkWritable(path, 'profile');
    const profile = collectProfile(this.session);
    this.onClose(() => writeProfile(path, profile.finish(), this.session.image?.name));
  }

  private async applyStimulus(path: string): Promise<void> {
    const { chip, log } = this.session;
    const { applyStimulus } = await import('../vcd/stimulus');
    const mapping = (this.args['stimulus-map'] ?? []).map(({ signal, pin }) => [signal, pin]);
    const { driven, ignored, changeCount } = applyStimulus(chip, path, Object.fromEntries(mapping));
    const pins = driven.flatMap((signal) => signal.pins).join(', ');
    const left = ignored.length > 0 ? `; no pin matches ${ignored.slice(0, 20).join(', ')}` : '';
    log.info(`${path} drives ${pins} with ${changeCount} changes${left}`);
  }

  private async recordWaveforms(path: string): Promise<void> {
    const { chip, log, runner } = this.session;
    const { recordVcd } = await import('../vcd/writer');
    this.streamTo(path, () => {
      let failure: UserError | undefined;
      const recorder = recordVcd(chip, path, this.args['vcd-signals'], (error) => {
        failure = error;
        log.error(error.message);
      });
      // Keeps the file fresh for a viewer that reloads it.
      const timer = setInterval(() => recorder.flush(), VCD_FLUSH_MS);
      runner.stopped.watch(() => recorder.flush());
      return () => {
        clearInterval(timer);
        recorder.close();
        if (failure) throw new UserError(`The waveforms in ${path} are incomplete.`);
      };
    });
  }
}
