import type { Drive } from '../../core/signal/level';
import { greatestCommonDivisor } from '../../core/time/exact-math';
import { UserError } from '../../core/user-error';
import type { Signal } from './generators';

const DUTY_STEPS = 1000;
const NANOSECOND_MILLIHZ = 1e12;
const FASTEST_SAMPLE_HZ = 100e6;

/** From the phase, 0 to 1, to the height, 0 to 1. */
const SHAPES = {
  sine: (phase: number): number => (1 + Math.sin(2 * Math.PI * phase)) / 2,
  triangle: (phase: number): number => 1 - Math.abs(1 - 2 * phase),
  sawtooth: (phase: number): number => phase,
  square: (phase: number): number => (phase < 0.5 ? 1 : 0),
};

type WaveShape = keyof typeof SHAPES;

function milliHzOf(hz: number): number {
  return Math.max(1, Math.round(hz * 1000));
}

/** Starts with its high part, and after `count` periods stays low. */
export function clockSignal(hz: number, duty: number = 0.5, count?: number): Signal {
  const high = Math.min(Math.max(Math.round(duty * DUTY_STEPS), 1), DUTY_STEPS - 1);
  const common = greatestCommonDivisor(DUTY_STEPS, high);
  return {
    milliHz: (milliHzOf(hz) * DUTY_STEPS) / common,
    repeat: count ?? null,
    steps: { drives: [1, 0], ticks: [high / common, (DUTY_STEPS - high) / common] },
  };
}

/** Plays `repeat` times, or for ever if that is 0. */
export function pulseSignal(
  steps: readonly { level: Drive; ns: number }[],
  repeat: number = 1,
): Signal {
  return {
    milliHz: NANOSECOND_MILLIHZ,
    repeat: repeat || null,
    steps: { drives: steps.map(({ level }) => level), ticks: steps.map(({ ns }) => ns) },
  };
}

/** Plays `repeat` times, or for ever if that is 0. */
export function sampledSignal(
  volts: readonly number[],
  sampleHz: number,
  repeat: number = 1,
): Signal {
  if (sampleHz > FASTEST_SAMPLE_HZ) {
    throw new UserError(`${sampleHz} samples a second is above the limit of ${FASTEST_SAMPLE_HZ}`);
  }
  return { milliHz: milliHzOf(sampleHz), repeat: repeat || null, steps: { volts: [...volts] } };
}

export function waveSignal(wave: {
  shape: WaveShape;
  hz: number;
  low: number;
  high: number;
  samples?: number;
}): Signal {
  const { shape, hz, low, high, samples = 64 } = wave;
  const volts = Array.from(
    { length: samples },
    (_, i) => low + (high - low) * SHAPES[shape](i / samples),
  );
  return sampledSignal(volts, hz * samples, 0);
}
