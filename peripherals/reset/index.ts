import type { Needs } from '../services';

const START_UP_CYCLES = { flash: 168, mask: 40, romless: 40, simulator: 0 };

export function createResetControl(
  { config, cpu, cycles, resets }: Needs<'config' | 'cpu' | 'cycles' | 'resets'>,
  wiring?: object,
): void {
  void wiring;
  resets.completed.watch(() => {
    cpu.reset();
    cycles.restart(START_UP_CYCLES[config.part.kind]);
  });
}
