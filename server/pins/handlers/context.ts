import type { Session } from '../../session/session';
import type { Client } from '../client';
import type { Drives } from '../drives';
import type { CheckedParams, Method, Result } from '../protocol';
import type { Runs } from '../runs';
import type { Slaves } from '../slaves';

/** What a request is answered with. */
export interface Context {
  readonly session: Session;
  readonly client: Client;
  readonly drives: Drives;
  readonly runs: Runs;
  readonly slaves: Slaves;
}

/** A method whose result is empty need not return it. */
type Answer<M extends Method> =
  Record<string, never> extends Result<M> ? Result<M> | void : Result<M>;

export type Handlers<Names extends Method = Method> = {
  readonly [M in Names]: (
    params: CheckedParams<M>,
    context: Context,
  ) => Answer<M> | Promise<Answer<M>>;
};

export function fromBase64(data: string): Uint8Array {
  return new Uint8Array(Buffer.from(data, 'base64'));
}

export function toBase64(data: Uint8Array | readonly number[]): string {
  return Buffer.from(data).toString('base64');
}
