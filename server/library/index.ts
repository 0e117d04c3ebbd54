/** The package's exports. Each is a promise to keep working: add to them sparingly. */

export type { BusDevice } from '../../core/bus/region';
export type { Level } from '../../core/signal/level';
export { UserError } from '../../core/user-error';
export type { CanFrame } from '../../peripherals/can/frame';
export type { ExternalDevice } from '../../peripherals/memory';
export type { Condition, RunResult } from '../session/conditions';
export { connect, type PinEvent, type PinsClient, RpcError } from './client';
export { type ChipSystem, createChip, type CreateChipOptions, createSystem } from './create';
export type { Duration, EmulatedChip } from './emulated-chip';
