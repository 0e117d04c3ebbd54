import { z } from 'zod';
import { CONTROL_METHODS, PROTOCOL_VERSION } from './control-methods';
import { DEVICE_METHODS, SLAVE_NOTIFICATIONS } from './device-methods';
import { SIGNAL_METHODS } from './signal-methods';
import { time } from './values';

export const METHODS = { ...CONTROL_METHODS, ...SIGNAL_METHODS, ...DEVICE_METHODS };

const NOTIFICATIONS = {
  events: z
    .object({ events: z.array(z.object({ t: time, topic: z.string(), value: z.unknown() })) })
    .describe('Events of the subscribed topics, in order'),
  lost: z
    .object({ count: z.int() })
    .describe(
      'This many events were dropped at this point, because the client did not read them in time',
    ),
  ...SLAVE_NOTIFICATIONS,
};

export type Notification = keyof typeof NOTIFICATIONS;
export type NotificationParams<N extends Notification> = z.output<(typeof NOTIFICATIONS)[N]>;

export type Method = keyof typeof METHODS;
/** As a client writes them. */
export type Params<M extends Method> = z.input<(typeof METHODS)[M]['params']>;
/** With their defaults filled in. */
export type CheckedParams<M extends Method> = z.output<(typeof METHODS)[M]['params']>;
export type Result<M extends Method> = z.output<(typeof METHODS)[M]['result']>;

/** The whole protocol as JSON Schema. The root describes a request; `$defs` has the rest. */
export function protocolSchema(): object {
  const convert = (schema: z.ZodType, io: 'input' | 'output'): object => ({
    ...z.toJSONSchema(schema, { io }),
    $schema: undefined,
  });
  const methods = Object.entries(METHODS);
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: `m32c-gdbserver pins protocol ${PROTOCOL_VERSION}`,
    type: 'object',
    required: ['jsonrpc', 'method'],
    properties: { jsonrpc: { const: '2.0' }, id: { type: ['string', 'number', 'null'] } },
    oneOf: methods.map(([name, { about }]) => ({
      description: about,
      properties: { method: { const: name }, params: { $ref: `#/$defs/${name}.params` } },
    })),
    $defs: Object.fromEntries([
      ...methods.flatMap(([name, { params, result }]) => [
        [`${name}.params`, convert(params, 'input')],
        [`${name}.result`, convert(result, 'output')],
      ]),
      ...Object.entries(NOTIFICATIONS).map(([name, params]) => [
        `${name}.params`,
        convert(params, 'output'),
      ]),
    ]),
  };
}
