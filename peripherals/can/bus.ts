import type { Door } from '../../core/machine/input-log';
import type { Machine } from '../../core/machine/machine';
import { Outlet } from '../../core/signal/outlet';
import type { Scope } from '../../core/state/scope';
import { type CanFrame, checkFrame } from './frame';

export const CAN_ERROR_KINDS = ['bit', 'stuff', 'crc', 'form', 'ack'] as const;
export type CanErrorKind = (typeof CAN_ERROR_KINDS)[number];
export interface SeenFrame {
  readonly frame: CanFrame;
  readonly sender: string;
}

export class CanBus {
  readonly frames: Outlet<SeenFrame>;
  private readonly door: Door<null>;

  constructor(machine: Pick<Machine, 'inputs'> & { scope: Scope }) {
    this.frames = new Outlet(machine.scope);
    this.door = machine.inputs.door(machine.scope, 'can-bus', () => undefined);
  }
  send(frame: CanFrame, atNs?: number): void {
    checkFrame(frame);
    this.door(null, atNs);
  }
  injectErrors(count: number, kind: CanErrorKind = 'bit', atNs?: number): void {
    if (count && kind) this.door(null, atNs);
  }
  setAcknowledge(on: boolean, atNs?: number): void {
    if (on) this.door(null, atNs);
  }
}
