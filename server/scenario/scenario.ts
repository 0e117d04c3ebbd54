import { UserError, within } from '../../core/user-error';
import { TextMatcher } from '../console/text-matcher';
import { type KeyPath, readYaml, type YamlFile } from '../files/yaml';
import { describeDiagnostic } from '../session/describe';
import { SCENARIO_LIMITS } from './limits';
import { type Overrides, Rig, type Station } from './rig';
import type { Failure } from './result';
import { scenarioSchema, type ScenarioSpec } from './schema';
import { STEPS } from './steps';
import type { Action, Mark, StepContext } from './steps/step';
import { Halt, Timeline } from './timeline';
import { quote } from './wording';

type Step = ScenarioSpec['steps'][number];

/** A failed step, and the chip to look at. */
export interface Setback extends Pick<Failure, 'place' | 'step' | 'expected' | 'actual' | 'cause'> {
  readonly station: Station;
  readonly pc: number;
}

/** A `UserError` that already names its place. */
class PlacedError extends UserError {}

/** A scenario file, checked in full and ready to run. Any mistake in it is a `UserError`. */
export class Scenario {
  readonly rig: Rig;
  readonly timeline: Timeline;
  readonly warnings: string[] = [];
  private readonly file: YamlFile<ScenarioSpec>;
  private readonly mark: Mark = { timeNs: 0, ticks: new Map() };
  private readonly actions: readonly Action[];

  constructor(
    private readonly path: string,
    overrides: Overrides,
  ) {
    this.file = readYaml(path, 'scenario', scenarioSchema);
    const { steps, timeout = SCENARIO_LIMITS.defaultTimeoutNs } = this.file.value;
    const { machine, stations } = (this.rig = new Rig(path, this.file, overrides));
    const cpus = stations.map(({ session }) => session.chip.cycles);
    this.timeline = new Timeline(machine, cpus, timeout);
    this.actions = steps.map((step, i) => this.prepare(step, i));
    for (const station of stations) this.listenTo(station);
  }

  get name(): string | undefined {
    return this.file.value.name;
  }

  /** Runs the steps up to the first that fails. */
  run(): Setback | undefined {
    for (const [index, action] of this.actions.entries()) {
      try {
        if (action.run() === false) return this.setbackAt(index);
      } catch (error) {
        if (error instanceof Halt) return this.setbackAt(index, error);
        if (error instanceof UserError) return this.setbackAt(index, new Halt(error.message));
        throw error;
      }
    }
    const { exitStatus } = this.timeline;
    if (!exitStatus || this.file.value.steps.some(({ kind }) => kind === 'expect-exit'))
      return undefined;
    return this.setbackAt(
      this.actions.length - 1,
      new Halt(`the firmware exited with status ${exitStatus}`),
    );
  }

  private textAt(path: KeyPath, value: string | number | boolean): string {
    return typeof value === 'string' ? value : (this.file.sourceOf(path) ?? String(value));
  }

  private prepare({ kind, args, chip }: Step, index: number): Action {
    const { file, rig, timeline, mark } = this;
    const path = ['steps', index, kind];
    const at = <T>(place: KeyPath, make: () => T): T => {
      try {
        return make();
      } catch (error) {
        if (!(error instanceof UserError) || error instanceof PlacedError) throw error;
        throw new PlacedError(`${file.placeOf(place)}: ${error.message}`);
      }
    };
    const station = within(file.placeOf(['steps', index, 'chip']), () => rig.find(chip));
    const { session } = station;
    const context: StepContext = {
      rig,
      station,
      session,
      chip: session.chip,
      timeline,
      mark,
      at: (key, make) => at([...path, key], make),
      textOf: (key, value) =>
        this.textAt(file.sourceOf(path) === undefined ? [...path, key] : path, value),
    };
    return at(path, () => STEPS[kind].prepare(args, context));
  }

  private listenTo({ name, session }: Station): void {
    session.chip.diagnostics.warnings.watch((warning) =>
      this.warnings.push(`${name && `${name}: `}${describeDiagnostic(warning, session.symbols)}`),
    );
    const given = this.file.value['fail-on'] ?? [];
    const texts = Array.isArray(given)
      ? given.map((text, i) => this.textAt(['fail-on', i], text))
      : [this.textAt(['fail-on'], given)];
    for (const matcher of texts.map((text) => new TextMatcher(text))) {
      session.console.output.watch((byte) => {
        if (matcher.feed(byte))
          this.timeline.halt(`${name || 'the firmware'} printed ${quote(matcher.text)}`);
      });
    }
  }

  private setbackAt(index: number, halt?: Halt): Setback {
    const { kind, name, chip } = this.file.value.steps[index];
    const action = this.actions[index];
    const crash = halt?.crash;
    const crashed =
      crash &&
      this.rig.stations.find(({ session }) => session.chip.diagnostics.latestCaught === crash);
    const station = crashed ?? this.rig.find(chip);
    const {
      symbols,
      chip: { cpu },
    } = station.session;
    return {
      place: `${this.path}:${this.file.lineOf(['steps', index])}`,
      step: `step ${index + 1}, ${kind}${name === undefined ? '' : ` (${name})`}`,
      expected: action.expected,
      actual: action.actual?.(),
      cause: crash ? `${crash.kind}: ${describeDiagnostic(crash, symbols)}` : halt?.message,
      station,
      pc: crash?.pc ?? cpu.pc,
    };
  }
}
