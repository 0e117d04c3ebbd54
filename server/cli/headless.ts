import { basename } from 'node:path';
import { formatDuration } from '../../core/format';
import type { StopReason } from '../../core/machine/stop-reason';
import { UserError } from '../../core/user-error';
import { TextMatcher } from '../console/text-matcher';
import { checkWritable, writeAtomically } from '../files/write';
import { describeDiagnostic } from '../session/describe';
import type { Session } from '../session/session';
import type { RunArguments } from './commands/run';
import { EXIT, untilSignalled } from './exit';
import { Workbench } from './workbench';

interface Verdict {
  readonly status: number;
  readonly message: string;
}

/** Follows the console for the `--expect` and `--fail` texts. */
class ConsoleJudge {
  verdict: Verdict | undefined = undefined;
  private readonly expected: TextMatcher[];
  private readonly failures: TextMatcher[];

  constructor(
    private readonly session: Session,
    { expect = [], fail = [] }: RunArguments,
  ) {
    this.expected = expect.map((text) => new TextMatcher(text));
    this.failures = fail.map((text) => new TextMatcher(text));
    session.console.output.watch((byte) => this.hear(byte));
  }

  /** The expected text that has yet to appear, quoted. */
  get awaited(): string | undefined {
    return this.expected.length > 0 ? JSON.stringify(this.expected[0].text) : undefined;
  }

  private hear(byte: number): void {
    if (this.verdict) return;
    const failure = this.failures.find((matcher) => matcher.feed(byte));
    if (failure)
      return this.decide(EXIT.failed, `Failed: ${JSON.stringify(failure.text)} appeared`);
    const awaited = this.awaited;
    if (!this.expected[0]?.feed(byte)) return;
    this.expected.shift();
    if (this.expected.length === 0) this.decide(EXIT.passed, `Passed: ${awaited} appeared`);
  }

  private decide(status: number, message: string): void {
    this.verdict = {
      status,
      message: `${message} at ${formatDuration(this.session.chip.machine.nowNs)}`,
    };
    this.session.runner.pause();
  }
}

function verdictOf(stop: StopReason | 'asleep', session: Session, judge: ConsoleJudge): Verdict {
  if (judge.verdict) return judge.verdict;
  const { awaited } = judge;
  const time = formatDuration(session.chip.machine.nowNs);
  const place = `PC ${session.symbols.describe(session.chip.cpu.pc)}`;
  if (stop === 'asleep' || stop.kind === 'time') {
    const end =
      stop === 'asleep' ? 'The firmware is asleep with nothing left to wake it' : `Ran for ${time}`;
    if (awaited === undefined) return { status: EXIT.passed, message: end };
    return { status: EXIT.timedOut, message: `${end}, and ${awaited} did not appear (${place})` };
  }
  if (stop.kind === 'exit') {
    const unmet = awaited === undefined ? '' : `, before ${awaited} appeared`;
    const message = `The firmware exited with status ${stop.status} at ${time}${unmet}`;
    return { status: stop.status & 0xff, message };
  }
  if (stop.kind === 'caught') {
    const cause = describeDiagnostic(stop.diagnostic, session.symbols);
    return { status: EXIT.failed, message: `Failed (${stop.diagnostic.kind}): ${cause}` };
  }
  return { status: EXIT.internalError, message: `Stopped at ${time} (${place})` };
}

/** Returns the way to write the run, from now to its verdict, as one test case. */
async function junitWriter(
  file: string,
  path: string,
  { chip, symbols }: Session,
): Promise<(verdict: Verdict) => void> {
  const { formatJunit } = await import('../files/junit');
  const startMs = performance.now();
  const warnings: string[] = [];
  chip.diagnostics.warnings.watch((warning) => warnings.push(describeDiagnostic(warning, symbols)));
  return ({ status, message }) => {
    const failure = status === EXIT.passed ? undefined : { summary: message, detail: message };
    const hostMs = performance.now() - startMs;
    const testCase = { name: basename(path), path, hostMs, warnings, failure };
    writeAtomically(file, formatJunit('run', [testCase]));
  };
}

/** The `run` command. Resolves to its exit status. */
export async function runHeadless(args: RunArguments): Promise<number> {
  const subject = args.firmware?.at(-1) ?? args.snapshot ?? args.replay ?? args['flash-file'];
  if (subject === undefined) {
    throw new UserError('run needs a firmware file: m32c-gdbserver run app.elf --for 1s');
  }
  if (args.junit !== undefined) checkWritable(args.junit, 'JUnit report');
  const bench = await Workbench.open(args, { speed: args.speed ?? 'max' });
  const { session } = bench;
  const { runner, log } = session;
  const judge = new ConsoleJudge(session, args);
  const stdin = await bench.joinTerminal('wait');
  const endNs = args.for === undefined ? bench.replayEndNs : session.chip.machine.nowNs + args.for;

  const report =
    args.junit === undefined ? undefined : await junitWriter(args.junit, subject, session);
  const verdict = await new Promise<Verdict>((resolve) => {
    void untilSignalled().then((status) => resolve({ status, message: 'Interrupted' }));
    runner.stopped.watch((stop) => resolve(verdictOf(stop, session, judge)));
    runner.idled.watch(() => {
      if (endNs === undefined && !stdin.open) resolve(verdictOf('asleep', session, judge));
    });
    runner.resume(endNs);
  });
  if (report) bench.onClose(() => report(verdict));
  const closedWell = await bench.close();
  const { status, message } = verdict;
  log[status === EXIT.passed ? 'info' : 'error'](
    { status, timeNs: session.chip.machine.nowNs },
    message,
  );
  return closedWell || status !== EXIT.passed ? status : EXIT.badInput;
}
