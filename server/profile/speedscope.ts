import { name, version } from '../../package.json';
import type { Profile } from './profiler';
import { placeholder, type Routine } from './routines';

/** Each path of calls is one sample that weighs its cycles, so a longer run is no larger. */
export function formatSpeedscope({ tree, pausedCycles }: Profile, title: string): string {
  const stacks = [
    ...tree.nodes.map(({ path, selfCycles }) => ({ path, cycles: selfCycles })),
    ...Object.entries(pausedCycles).map(([pause, cycles]) => ({
      path: [placeholder(pause)],
      cycles,
    })),
  ].filter(({ cycles }) => cycles > 0);

  const frames = new Map<Routine, number>();
  const frameOf = (routine: Routine): number => {
    const index = frames.get(routine) ?? frames.size;
    frames.set(routine, index);
    return index;
  };
  const samples = stacks.map(({ path }) => path.map(frameOf));
  const weights = stacks.map(({ cycles }) => cycles);
  const profile = {
    type: 'sampled',
    name: `${title} (CPU cycles)`,
    unit: 'none',
    startValue: 0,
    endValue: weights.reduce((sum, weight) => sum + weight, 0),
    samples,
    weights,
  };
  return `${JSON.stringify({
    $schema: 'https://www.speedscope.app/file-format-schema.json',
    exporter: `${name}@${version}`,
    name: title,
    shared: { frames: [...frames.keys()].map((routine) => ({ name: routine.name })) },
    profiles: [profile],
  })}\n`;
}
