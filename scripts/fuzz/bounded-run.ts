import type { Machine } from '../../core/machine/machine';
import { check, cpuMs } from './target';

/** What the server gives the machine between two looks at its sockets. */
export const TURN_EFFORT = 100_000;
/** Far above an ordinary turn, to leave room for a cold engine that compiles everything. */
const SLOWEST_TURN_CPU_MS = 3000;

/** Runs through any stops. Ctrl-C is heard between turns, so each has to be short, and get on. */
export function runInTurns(machine: Machine, endNs: number, effort: number = TURN_EFFORT): void {
  while (machine.nowNs < endNs) {
    const [startMs, startNs] = [cpuMs(), machine.nowNs];
    const { kind } = machine.runUntil(endNs, effort);
    const tookMs = cpuMs() - startMs;
    check(tookMs < SLOWEST_TURN_CPU_MS, `The turn at ${startNs} ns took ${tookMs} ms of CPU time`);
    check(kind !== 'time' || machine.nowNs > startNs, `No time passes at ${startNs} ns`);
  }
}
