import type { Checkpoint, Machine } from '../../core/machine/machine';
import { UserError } from '../../core/user-error';
import { writeAtomically } from '../files/write';
import { TraceBuffer, type TraceEntry, traceLines } from '../monitor/trace-lines';
import type { Session } from '../session/session';
import { encodeSnapshot } from '../stored/snapshot';
import { recordVcd } from '../vcd/writer';
import type { Failure } from './result';
import type { Station } from './rig';
import type { Scenario, Setback } from './scenario';

/** A run is repeatable, so all that a failure shows of the past comes from running it again. */

const SHOWN_INSTRUCTIONS = 12;
const SHOWN_LINES = 10;
const SHOWN_BYTES = 1000;
const WAVEFORM_NS = 2e9;

/** A crash or an exit on the way happens again, and is passed. */
function runOnTo(machine: Machine, endNs: number): void {
  while (machine.nowNs < endNs) machine.runUntil(endNs);
}

function replay(machine: Machine, from: Checkpoint, endNs: number): void {
  machine.scheduler.muted = true;
  machine.rewind(from);
  runOnTo(machine, endNs);
  machine.scheduler.muted = false;
}

function lastInstructions({ chip: { cpu, machine } }: Session, from: Checkpoint): TraceEntry[] {
  const trace = new TraceBuffer(SHOWN_INSTRUCTIONS);
  const stopTracing = cpu.addTracer((step) => trace.add(step, machine.nowNs));
  replay(machine, from, machine.nowNs);
  stopTracing();
  return trace.entries;
}

function sourceLineAt({ image }: Session, address: number): string {
  const row = image?.lines?.at(address);
  return row ? ` at ${row.file}:${row.line}` : '';
}

function consoleTail({ console }: Station): string[] {
  const text = console
    .slice(console.end - SHOWN_BYTES)
    .toString()
    .trimEnd();
  return text === '' ? [] : text.split(/\r*\n|\r/).slice(-SHOWN_LINES);
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function leaveWaveforms({ rig, timeline }: Scenario, stem: string): string[] {
  const { machine, stations } = rig;
  const endNs = machine.nowNs;
  const paths = stations.map(({ name }) => `${stem}${name && `.${name}`}.vcd`);
  replay(machine, timeline.start, endNs - WAVEFORM_NS);
  const recordings = stations.map(({ session }, i) => recordVcd(session.chip, paths[i]));
  runOnTo(machine, endNs);
  for (const recording of recordings) recording.close();
  return paths.map((path) => `waveforms: ${path}`);
}

function leaveSnapshot(
  { timeline }: Scenario,
  { session }: Station,
  timeNs: number,
  stem: string,
): string[] {
  const path = `${stem}.snapshot`;
  replay(session.chip.machine, timeline.recent, timeNs);
  writeAtomically(path, encodeSnapshot(session));
  return [
    `snapshot: ${path}; open it with`,
    `  m32c-gdbserver --snapshot ${shellWord(path)}`,
    `  gdb -ex 'target remote :3333'`,
  ];
}

/** Leaves the machine in the past. `stem` is the path, less its extension, of the files to leave. */
export function examine(scenario: Scenario, setback: Setback, stem: string | undefined): Failure {
  const { station, pc, ...found } = setback;
  const { session } = station;
  const console = consoleTail(station);
  const executed = lastInstructions(session, scenario.timeline.recent);
  const instructions = traceLines(session, executed);
  const artifacts: string[] = [];
  try {
    if (stem !== undefined) artifacts.push(...leaveWaveforms(scenario, stem));
    // The server runs one chip, so it could not open a snapshot of several.
    if (stem !== undefined && station.name === '') {
      artifacts.push(...leaveSnapshot(scenario, station, executed[0]?.timeNs ?? 0, stem));
    }
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    artifacts.push(error.message);
  }
  return {
    ...found,
    chip: station.name || undefined,
    pc: `${session.symbols.describe(pc)}${sourceLineAt(session, pc)}`,
    console,
    instructions,
    artifacts,
  };
}
