import type { RegisterFile } from '../../core/bus/register-file';
import type { ResetKind } from '../../core/bus/register-spec';
import { Emitter } from '../../core/signal/outlet';
import type { Scope } from '../../core/state/scope';
import { Alarm } from '../../core/time/alarm';

/** The chip's internal reset line. */
export class Resets {
  /** Blocks hear of a reset in the order they were wired, once every register is reset. */
  readonly happened = new Emitter<ResetKind>();
  /** After all blocks have. */
  readonly completed = new Emitter<ResetKind>();
  /** The chip asked to reset itself, and the instruction or event that did so is over. */
  readonly requested = new Emitter<ResetKind>();
  private readonly pending: { kind: ResetKind };
  private readonly alarm: Alarm;

  constructor(
    scope: Scope,
    private readonly registers: RegisterFile,
  ) {
    this.pending = scope.state<{ kind: ResetKind }>('requested-reset', { kind: 'power-on' });
    this.alarm = new Alarm(scope, 'reset-request', () => this.requested.emit(this.pending.kind));
  }

  /** Resets as soon as the current instruction or event is over. */
  request(kind: ResetKind): void {
    this.pending.kind = kind;
    this.alarm.after(0);
  }

  /** Resets at once. Never from inside an instruction. */
  apply(kind: ResetKind): void {
    this.registers.reset(kind);
    this.happened.emit(kind);
    this.completed.emit(kind);
  }
}
