import type { Needs } from '../services';
import { CanBus } from './bus';
import { CanController, type CanNeeds } from './controller';

export { CanBus } from './bus';
export { CAN_ERROR_KINDS } from './exchange';
export type { CanFrame } from './frame';
export type { SeenFrame } from './outside-node';

export interface Can {
  readonly bus: CanBus;
}

export function createCan(needs: CanNeeds & Needs<'config'>): Can {
  const bus =
    needs.config.canBus ?? new CanBus(needs.block('can-bus', '23'), { acknowledge: true });
  new CanController(needs, bus);
  return { bus };
}
