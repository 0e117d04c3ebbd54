import { basename } from 'node:path';
import type { Register } from '../../../core/bus/register';
import { nearestName } from '../../../core/suggest';
import { Hold } from '../../../core/time/cycle-counter';
import { UserError, within } from '../../../core/user-error';
import { version } from '../../../package.json';
import { PIN_FUNCTIONS } from '../../../peripherals/pins/pin-functions';
import { armCondition, type Condition, resolveAddress } from '../../session/conditions';
import type { Session } from '../../session/session';
import type { CheckedParams, Result } from '../protocol';
import { type CONTROL_METHODS, PROTOCOL_VERSION } from '../protocol/control-methods';
import { fromBase64, type Handlers, toBase64 } from './context';

function statusOf({ chip, runner }: Session): Result<'sim.status'> {
  return { time: chip.machine.nowNs, running: runner.running };
}

function conditionOf({
  pin,
  level,
  text,
  uart,
  address,
}: CheckedParams<'sim.runUntil'>): Condition {
  if (pin !== undefined) return { pin, level };
  return address === undefined ? { text: text ?? '', uart } : { address };
}

function findRegister({ chip: { registers } }: Session, name: string): Register {
  const register = registers.find(name);
  if (register) return register;
  const nearest = nearestName(
    name,
    registers.all.map((known) => known.name),
  );
  throw new UserError(
    `names: there is no register ${JSON.stringify(name)}; the nearest is ${nearest}`,
  );
}

export const CONTROL_HANDLERS: Handlers<keyof typeof CONTROL_METHODS> = {
  hello: (_, { session: { chip, image } }) => ({
    protocol: PROTOCOL_VERSION,
    chip: chip.config.part.name,
    pins: [...chip.pins.names],
    functions: Object.fromEntries(
      Object.entries(PIN_FUNCTIONS)
        .map(([name, [pin]]) => [name, pin])
        .filter(([, pin]) => chip.pins.names.includes(pin)),
    ),
    xtalHz: chip.config.xtalHz,
    firmware: image && basename(image.name),
    version,
  }),
  subscribe: ({ topics }, { client }) => within('topics', () => client.events.subscribe(topics)),
  unsubscribe: ({ topics }, { client }) => client.events.unsubscribe(topics),

  'sim.status': (_, { session }) => statusOf(session),
  'sim.pause': (_, { session }) => {
    session.runner.pause();
    return statusOf(session);
  },
  'sim.resume': (_, { session }) => {
    session.runner.resume();
    return statusOf(session);
  },
  'sim.reset': (_, { session }) => {
    session.chip.probe.reset();
    return statusOf(session);
  },
  'sim.runFor': ({ ns }, { runs, client }) => runs.run(client, { ns }),
  'sim.runUntil': (params, { runs, client, session }) => {
    const condition = conditionOf(params);
    const arm = (): ReturnType<typeof armCondition> =>
      within(Object.keys(condition)[0], () => armCondition(session, condition));
    return runs.run(client, { ns: params.timeoutNs, arm });
  },
  'sim.speed': ({ speed }, { session: { runner } }) => {
    if (speed) runner.speed = speed;
    return { speed: runner.speed };
  },
  'sim.recent': (_, { session }) => ({
    console: toBase64(session.console.recent),
    warnings: session.recentWarnings,
  }),
  'cpu.get': (_, { session: { chip, symbols } }) => ({
    pc: chip.cpu.pc,
    symbol: symbols.nameOf(chip.cpu.pc),
    hz: chip.clocks.bclk.hz,
    waiting: chip.cycles.isHeld(Hold.Wait) || chip.cycles.isHeld(Hold.Stop),
    debugger: chip.cpu.debuggerAttached,
  }),

  'memory.read': ({ address, length }, { session }) => {
    const start = within('address', () => resolveAddress(session, address));
    return { data: toBase64(session.chip.probe.readMemory(start, length)) };
  },
  'memory.write': ({ address, data, at }, { session }) => {
    const start = within('address', () => resolveAddress(session, address));
    session.chip.probe.writeMemory(start, fromBase64(data), at);
  },
  'register.list': (_, { session }) => ({
    registers: session.chip.registers.all.map(({ name, address, size, block, spec, fields }) => ({
      name,
      address,
      size,
      block,
      about: spec.about,
      fields: fields.map(({ name, lsb, width, about, values }) => ({
        name,
        lsb,
        width,
        about,
        values: values && { ...values },
      })),
    })),
  }),
  'register.get': ({ names }, { session }) => ({
    registers: names.map((name) => {
      const register = findRegister(session, name);
      const value = register.peek();
      const fields = register.fields.map((field) => [field.name, register.get(field.name, value)]);
      return {
        name: register.name,
        value,
        fields: Object.fromEntries(fields),
        meaning: register.spec.explain?.(),
      };
    }),
  }),
};
