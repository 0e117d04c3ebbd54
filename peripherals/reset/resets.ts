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
  private readonly requested: { kind: ResetKind };
  private readonly alarm: Alarm;

  constructor(
    scope: Scope,
    private readonly registers: RegisterFile,
  ) {
    this.requested = scope.state<{ kind: ResetKind }>('requested-reset', { kind: 'power-on' });
    this.alarm = new Alarm(scope, 'reset-request', () => this.apply(this.requested.kind));
  }

  /** Resets as soon as the current instruction or event is over. */
  request(kind: ResetKind): void {
    this.requested.kind = kind;
    this.alarm.after(0);
  }

  /** Resets at once. Never from inside an instruction. */
  apply(kind: ResetKind): void {
    this.registers.reset(kind);
    this.happened.emit(kind);
    this.completed.emit(kind);
  }
}
