import type { Needs } from '../services';
import { CanBus } from './bus';

export { CAN_ERROR_KINDS, CanBus, type CanErrorKind, type SeenFrame } from './bus';
export type { CanFrame } from './frame';

export interface Can {
  readonly bus: CanBus;
}

export function createCan(needs: Needs<'config'>): Can {
  const block = needs.block('can', '23');
  const inputs = { door: () => () => undefined } as never;
  return { bus: needs.config.canBus ?? new CanBus({ scope: block.scope, inputs }) };
}
