import type { z } from 'zod';
import { nearestName } from '../../core/suggest';
import { messageOf, quoted, UserError } from '../../core/user-error';
import { LIMITS } from './limits';

const RPC_ERROR = {
  parse: -32700,
  invalidRequest: -32600,
  unknownMethod: -32601,
  invalidParams: -32602,
  internal: -32603,
} as const;

export interface RpcMethod {
  readonly params: z.ZodType;
  call(params: unknown): object | void | Promise<object | void>;
}

type Id = string | number | null;
type Response = { jsonrpc: '2.0'; id: Id } & (
  { result: object } | { error: { code: number; message: string } }
);
type Eventually<T> = T | Promise<T>;

function failure(id: Id, code: number, message: string): Response {
  return { jsonrpc: '2.0', id, error: { code, message } };
}

function describeIssue({ path, message }: z.core.$ZodIssue): string {
  return `${path.length > 0 ? path.join('.') : 'params'}: ${message.slice(0, 300)}`;
}

/** JSON-RPC 2.0 over a table of methods. What needs no waiting is answered in the same tick. */
export class RpcDispatcher {
  private closed = false;

  constructor(
    private readonly methods: ReadonlyMap<string, RpcMethod>,
    private readonly onInternalError: (error: unknown) => void,
  ) {}

  /** Gives nothing where no answer is due. */
  dispatch(text: string): Eventually<Response | Response[] | undefined> {
    let message: unknown;
    try {
      message = JSON.parse(text);
    } catch (error) {
      return failure(
        null,
        RPC_ERROR.parse,
        `The message is not JSON: ${messageOf(error).slice(0, 200)}`,
      );
    }
    if (!Array.isArray(message)) return this.answer(message);
    if (message.length === 0 || message.length > LIMITS.requestsInBatch) {
      return failure(
        null,
        RPC_ERROR.invalidRequest,
        `A batch holds 1 to ${LIMITS.requestsInBatch} requests`,
      );
    }
    return this.answerInOrder(message);
  }

  /** Its client has left, and what is left of its batches is not run. */
  close(): void {
    this.closed = true;
  }

  private async answerInOrder(requests: unknown[]): Promise<Response[] | undefined> {
    const responses: Response[] = [];
    let bytes = 0;
    for (const request of requests) {
      if (this.closed) break;
      const answer = this.answer(request, bytes > LIMITS.unreadBytes);
      // Waiting needlessly would let the client's next message overtake the rest of the batch.
      const response = answer instanceof Promise ? await answer : answer;
      if (!response) continue;
      responses.push(response);
      bytes += JSON.stringify(response).length;
    }
    return responses.length > 0 ? responses : undefined;
  }

  private answer(request: unknown, batchIsFull: boolean = false): Eventually<Response | undefined> {
    const { jsonrpc, id, method, params } = (request ?? {}) as Record<string, unknown>;
    if (id !== undefined && id !== null && typeof id !== 'string' && typeof id !== 'number') {
      return failure(null, RPC_ERROR.invalidRequest, 'id: expected a string or a number');
    }
    if (jsonrpc !== '2.0')
      return failure(id ?? null, RPC_ERROR.invalidRequest, 'jsonrpc: expected "2.0"');
    if (typeof method !== 'string')
      return failure(id ?? null, RPC_ERROR.invalidRequest, 'method: expected a string');
    const response = batchIsFull
      ? failure(
          id ?? null,
          RPC_ERROR.invalidRequest,
          `Not run: the batch's answer is already over ${LIMITS.unreadBytes} bytes`,
        )
      : this.call(id ?? null, method, params ?? {});
    if (id !== undefined) return response;
    return response instanceof Promise ? response.then(() => undefined) : undefined;
  }

  private call(id: Id, name: string, params: unknown): Eventually<Response> {
    const method = this.methods.get(name);
    if (!method) {
      const nearest = nearestName(name, [...this.methods.keys()]);
      return failure(
        id,
        RPC_ERROR.unknownMethod,
        `method: there is no ${quoted(name)}; the nearest is ${nearest}`,
      );
    }
    const checked = method.params.safeParse(
      Array.isArray(params) && params.length === 0 ? {} : params,
    );
    if (!checked.success) {
      return failure(
        id,
        RPC_ERROR.invalidParams,
        checked.error.issues.slice(0, 3).map(describeIssue).join('; '),
      );
    }
    const succeed = (result: object | void): Response => ({
      jsonrpc: '2.0',
      id,
      result: result ?? {},
    });
    const fail = (error: unknown): Response => {
      if (error instanceof UserError) return failure(id, RPC_ERROR.invalidParams, error.message);
      this.onInternalError(error);
      return failure(id, RPC_ERROR.internal, `Internal error: ${messageOf(error)}`);
    };
    try {
      const result = method.call(checked.data);
      return result instanceof Promise ? result.then(succeed, fail) : succeed(result);
    } catch (error) {
      return fail(error);
    }
  }
}
