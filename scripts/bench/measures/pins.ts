import { atLeast, check, type Measure, type Row } from '../measure';
import { harnessOptions } from '../support/firmware';
import { runFor, withServer } from '../support/server';
import { figure, timed } from '../support/statistics';

/** The firmware has set itself up by then. */
const START_UP_NS = 20e6;
const PWM_PERIOD_NS = 1000;
const LOCK_STEP_NS = 10_000;

function rate(title: string, count: number, hostMs: number, must: number): Row[] {
  const detail = `${figure(count)} in ${figure(hostMs)} ms`;
  return [{ title, value: (1000 * count) / hostMs, unit: '', goal: atLeast(must), detail }];
}

/** It also shows that the harness's PWM, elsewhere unobserved, does run at 1 MHz. */
export const pinEvents: Measure = ({ firmware, workloads, quick }) =>
  withServer(harnessOptions(firmware.inHarness(workloads[0]), 'pwm'), async (server) => {
    const periods = quick ? 20_000 : 500_000;
    const pins = await server.pins();
    await runFor(pins, START_UP_NS);
    let events = 0;
    await pins.subscribe(['pin:P11_1'], () => events++);
    const hostMs = await timed(() => runFor(pins, periods * PWM_PERIOD_NS));
    check(events === 2 * periods, `${events} events came for ${periods} periods`);
    return rate('Pin events a second, delivered to a client', events, hostMs, 200_000);
  });

export const lockStep: Measure = ({ firmware, quick }) =>
  withServer([firmware.program('echo'), '--speed', 'max', '--pin', 'P1_0=0'], async (server) => {
    const trips = quick ? 200 : 10_000;
    const pins = await server.pins();
    await runFor(pins, START_UP_NS);
    let echo: unknown;
    await pins.subscribe(['pin:P0_0'], ({ value }) => (echo = value));
    const hostMs = await timed(async () => {
      for (let trip = 0; trip < trips; trip++) {
        const level = trip % 2 === 0 ? 1 : 0;
        await Promise.all([
          pins.call('pin.set', { pin: 'P1_0', level }),
          runFor(pins, LOCK_STEP_NS),
        ]);
        check(echo === level, 'the firmware did not answer within the step');
      }
    });
    return rate('Lock-step round trips a second', trips, hostMs, 2000);
  });
