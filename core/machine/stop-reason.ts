import type { Diagnostic } from './diagnostics';

export type WatchKind = 'write' | 'read' | 'access';

/** Why `Machine.runUntil` returned. */
export type StopReason =
  /** It reached the time it was given, or used up its effort before that. */
  | { readonly kind: 'time' }
  /** Before the instruction at `address`. */
  | { readonly kind: 'breakpoint'; readonly address: number }
  /** After the access. `master` is `cpu` or names a DMA channel. */
  | {
      readonly kind: 'watchpoint';
      readonly watch: WatchKind;
      readonly address: number;
      readonly master: string;
    }
  /** The single-step interrupt, taken by the debugger. */
  | { readonly kind: 'step' }
  /** Running backwards reached the oldest recorded moment. */
  | { readonly kind: 'history-start' }
  | { readonly kind: 'caught'; readonly diagnostic: Diagnostic }
  | { readonly kind: 'exit'; readonly status: number }
  /** The host asked: Ctrl-C, a pause, or a condition it was waiting for. */
  | { readonly kind: 'requested' };
