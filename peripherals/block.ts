import { Register } from '../core/bus/register';
import type { RegisterFile } from '../core/bus/register-file';
import type { RegisterSpec, ResetKind } from '../core/bus/register-spec';
import type { Diagnostics } from '../core/machine/diagnostics';
import type { Door, InputLog } from '../core/machine/input-log';
import { clonePlain, type PlainShape } from '../core/state/plain';
import type { Scope } from '../core/state/scope';
import { Alarm } from '../core/time/alarm';
import { Clock } from '../core/time/clock';
import type { Resets } from './reset/resets';

export interface BlockHost {
  readonly scope: Scope;
  readonly registers: RegisterFile;
  readonly diagnostics: Diagnostics;
  readonly inputs: InputLog;
  readonly resets: Resets;
}

/**
 * What one block of the manual, or one channel of it, is built with. All that it makes here is
 * saved with the machine. Its name and the names it gives are part of the snapshot format.
 */
export class Block {
  readonly scope: Scope;

  /** `chapter` is the block's chapter of the hardware manual. */
  constructor(
    private readonly host: BlockHost,
    readonly name: string,
    private readonly chapter: string,
  ) {
    this.scope = host.scope.child(name);
  }

  get nowNs(): number {
    return this.scope.nowNs;
  }

  register<Field extends string = never>(spec: RegisterSpec<Field>): Register<Field> {
    const { registers, diagnostics } = this.host;
    const register = new Register(spec, this.name, spec.section ?? this.chapter, diagnostics);
    registers.add(register);
    return register;
  }

  /** As `Scope.state`, and every reset returns it to `initial`. */
  state<T extends object>(initial: T & PlainShape<T>, name: string = 'state'): T {
    const defaults = clonePlain(initial);
    this.onReset(() => Object.assign(initial, clonePlain(defaults)));
    return this.scope.state<T>(name, initial);
  }

  /** Every reset cancels it. */
  alarm(name: string, action: () => void): Alarm {
    const alarm = new Alarm(this.scope, name, action);
    this.onReset(() => alarm.cancel());
    return alarm;
  }

  clock(name: string): Clock {
    return new Clock(this.scope, name);
  }

  /** A kind of input from outside the chip. */
  door<T>(name: string, apply: (payload: T & PlainShape<T>) => void): Door<T> {
    return this.host.inputs.door<T>(this.scope, name, apply);
  }

  /** Runs at every reset, power-on included, after all registers have their reset values. */
  onReset(action: (kind: ResetKind) => void): void {
    this.host.resets.happened.watch(action);
  }

  /** Warns once that firmware broke a rule that concerns no single register. */
  warn(message: string, section: string = this.chapter): void {
    this.host.diagnostics.report({ kind: 'rule', message, section });
  }
}
