import { Hold } from '../../core/time/cycle-counter';
import type { Needs } from '../services';

export type ClockControl = object;

export function createClockControl(
  needs: Needs<'config' | 'clocks' | 'cpu' | 'cycles' | 'interrupts'>,
  wiring: object,
): ClockControl {
  const { clocks, config, cpu, cycles, interrupts } = needs;
  const block = needs.block('clocks', '9');
  const route = (): void => {
    clocks.main.oscillate(config.xtalHz);
    clocks.bclk.follow(clocks.main, mcd.value === 0x12 ? 1 : mcd.value || 16);
    for (const clock of [clocks.f1, clocks.fAD, clocks.can]) clock.follow(clocks.main);
    clocks.f8.follow(clocks.f1, 8);
    clocks.f32.follow(clocks.f1, 32);
    if (tcspr.is('CST')) clocks.f2n.follow(clocks.f1, 2 * tcspr.get('CNT') || 1);
    else clocks.f2n.stop();
  };
  const mcd = block.register({
    name: 'MCD',
    about: 'Main clock division register',
    address: 0x0c,
    reset: config.part.kind === 'simulator' ? 0x12 : 0x08,
    protect: 'PRC0',
    fields: { MCD: [4, 0] },
    onWrite: route,
  });
  const tcspr = block.register({
    name: 'TCSPR',
    about: 'Count source prescaler register',
    address: 0x35f,
    reset: 0,
    fields: { CNT: [3, 0], CST: 7 },
    onWrite: route,
  });
  const wake = (): void => cycles.release(Hold.Wait);
  cpu.wiring.onWait = () => {
    if (interrupts.wakePending) wake();
  };
  interrupts.onWake(wake);
  block.onReset(() => {
    route();
    wake();
  });
  return { wiring };
}
