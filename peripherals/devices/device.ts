import type { InputLog } from '../../core/machine/input-log';
import { Driver } from '../../core/signal/driver';
import type { Drive } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { type Emitter, Outlet } from '../../core/signal/outlet';
import type { Plain } from '../../core/state/plain';
import type { Scope } from '../../core/state/scope';
import { UserError } from '../../core/user-error';

/** Where things outside the chip keep their state and take their inputs. A `Machine` is one. */
export interface DeviceHost {
  readonly scope: Scope;
  readonly inputs: InputLog;
}

interface DeviceAction {
  readonly action: string;
  /** For the actions that take one. */
  readonly value?: number;
}

type DeviceView = { readonly [key: string]: Plain };

/** A part on the board. It is saved with the machine, and the chip's resets do not reach it. */
export interface Device<View extends DeviceView = DeviceView> {
  readonly name: string;
  readonly type: string;
  /** What `act` accepts. */
  readonly actions: readonly string[];
  /** Gives the new view. */
  readonly changed: Pick<Emitter<View>, 'watch'>;
  /** What a panel shows of it. */
  view(): View;
  act(action: DeviceAction, atNs?: number): void;
}

/** Throws a `UserError` unless `value` lies in the range. `what` names it to the user. */
export function checkRange(
  what: string,
  value: number | undefined,
  lowest: number,
  highest: number,
  kind: 'number' | 'whole number' | 'power of two' = 'whole number',
): number {
  const inRange = typeof value === 'number' && value >= lowest && value <= highest;
  if (inRange && (kind === 'number' || Number.isInteger(value))) {
    if (kind !== 'power of two' || (value & (value - 1)) === 0) return value;
  }
  throw new UserError(`${what} must be a ${kind} from ${lowest} to ${highest}, not ${value}`);
}

/** The longest delay that an option may ask for. */
export const LONGEST_DELAY_NS = 1e12;

export abstract class BoardDevice<View extends DeviceView> implements Device<View> {
  readonly changed = {
    watch: (listener: (view: View) => void): (() => void) => this.watch(listener),
  };
  protected readonly scope: Scope;
  private readonly outlet: Outlet<View>;
  private readonly doors = new Map<string, (value: number | undefined, atNs?: number) => void>();

  constructor(
    private readonly host: DeviceHost,
    readonly type: string,
    readonly name: string,
  ) {
    this.scope = host.scope.child('devices').child(name);
    this.outlet = new Outlet(this.scope);
  }

  get actions(): readonly string[] {
    return [...this.doors.keys()];
  }

  abstract view(): View;

  act({ action, value }: DeviceAction, atNs?: number): void {
    const send = this.doors.get(action);
    if (send) return send(value, atNs);
    const known =
      this.doors.size > 0 ? `its actions are ${this.actions.join(', ')}` : 'it has none';
    throw new UserError(`The ${this.type} ${this.name} has no action "${action}"; ${known}`);
  }

  /** `check` throws if the value will not do, and returns what `apply` is to get. */
  protected defineAction(
    action: string,
    apply: (value: number) => void,
    check: (value: number | undefined) => number = () => 0,
  ): void {
    const door = this.host.inputs.door<number>(this.scope, action, apply);
    this.doors.set(action, (value, atNs) => door(check(value), atNs));
  }

  protected output(name: string, net: Net, drive: Drive): Driver {
    const driver = new Driver(this.scope, name);
    driver.set(drive);
    driver.connect(net);
    return driver;
  }

  protected announce(): void {
    if (this.outlet.observed) this.outlet.emit(this.view());
  }

  protected watch(listener: (view: View) => void): () => void {
    return this.outlet.watch(listener);
  }
}
