import type { Outlet } from '../../core/signal/outlet';
import { UserError } from '../../core/user-error';
import type { TransactionResult } from '../../peripherals/devices';
import type { ArmedCondition } from '../session/conditions';
import { type Context, toBase64 } from './handlers/context';

interface Outcome<Status> {
  readonly time: number;
  readonly status: Status | 'dropped';
  readonly data: string;
}

let nextId = 1;

/**
 * Has a bus master do one transaction. On a running chip it waits for the result; a paused one it
 * runs to the end of the transaction. If anything stops the chip before that, it fails.
 */
export function transfer<Status>(
  { session, runs, client }: Context,
  finished: Outlet<TransactionResult<Status>>,
  perform: (id: number) => void,
): Promise<Outcome<Status>> {
  const { runner, chip } = session;
  const id = nextId++;
  const stops: (() => void)[] = [];
  let outcome: Outcome<Status> | undefined;

  const begin = (whenDone: () => void): void => {
    stops.push(
      finished.watch((result) => {
        if (result.id !== id) return;
        outcome = { time: chip.machine.nowNs, status: result.status, data: toBase64(result.data) };
        whenDone();
      }),
    );
    perform(id);
  };
  const arm = (): ArmedCondition => {
    begin(() => runner.pause());
    return { met: () => outcome !== undefined, disarm: () => undefined };
  };
  const ended = runner.running
    ? new Promise<void>((resolve) => {
        stops.push(runner.stopped.watch(() => resolve()));
        begin(resolve);
      })
    : runs.run(client, { arm });

  return ended
    .then(() => {
      if (outcome) return outcome;
      throw new UserError(
        'The chip was stopped during the transaction, which goes on when it runs again',
      );
    })
    .finally(() => stops.forEach((stop) => stop()));
}
