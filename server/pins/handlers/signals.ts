import { bitOf } from '../../../core/signal/level';
import { within } from '../../../core/user-error';
import type { Signal } from '../../../peripherals/pins/generators';
import type { Pin } from '../../../peripherals/pins/pins';
import {
  clockSignal,
  pulseSignal,
  sampledSignal,
  waveSignal,
} from '../../../peripherals/pins/signals';
import { findUart } from '../../session/topics';
import type { SIGNAL_METHODS } from '../protocol/signal-methods';
import { type Context, fromBase64, type Handlers } from './context';

function findPin({ session }: Context, name: string): Pin {
  return within('pin', () => session.chip.pins.find(name));
}

function findPort({ session }: Context, port: string | number): Pin[] {
  return within('port', () => session.chip.pins.findPort(String(port)));
}

function play(context: Context, { pin, at }: { pin: string; at?: number }, signal: Signal): void {
  const { name } = findPin(context, pin);
  context.session.chip.pins.play(name, signal, at);
  context.drives.note(context.client, name, 'volts' in signal.steps ? 'volts' : 'level', at);
}

export const SIGNAL_HANDLERS: Handlers<keyof typeof SIGNAL_METHODS> = {
  'pin.set': ({ pin, level, at }, context) => {
    const { name } = findPin(context, pin);
    context.session.chip.pins.set(name, level, at);
    context.drives.note(context.client, name, 'level', at);
  },
  'pin.get': ({ pin }, context) => ({ level: findPin(context, pin).net.level }),
  'pin.list': (_, { session: { chip } }) => ({
    pins: chip.pins.names
      .filter((name) => /^P\d/.test(name))
      .map((pin) => {
        const { net, outside } = chip.pins.pad(pin);
        return {
          pin,
          level: net.level,
          driven: outside.drive !== 'z',
          label: chip.pins.labelOf(pin),
          ...chip.ports.describe(pin),
        };
      }),
  }),
  'pin.clock': (params, context) =>
    play(context, params, clockSignal(params.hz, params.duty, params.count)),
  'pin.pulses': (params, context) =>
    play(context, params, pulseSignal(params.steps, params.repeat)),

  'port.set': ({ port, value, mask = 0xff, at }, context) => {
    findPort(context, port).forEach(({ name }, bit) => {
      if (!(mask & (1 << bit))) return;
      const level = value === 'z' ? value : bitOf(value & (1 << bit));
      void SIGNAL_HANDLERS['pin.set']({ pin: name, level, at }, context);
    });
  },
  'port.get': ({ port }, context) => {
    const levels = findPort(context, port).map(({ net }) => net.level);
    const maskOf = (wanted: 1 | 'z'): number =>
      levels.reduce<number>((mask, level, bit) => mask | (Number(level === wanted) << bit), 0);
    return { value: maskOf(1), floating: maskOf('z') };
  },

  'analog.set': ({ pin, volts, at }, context) => {
    const { name, analog } = findPin(context, pin);
    context.session.chip.pins.setVolts(name, volts, at);
    context.drives.note(context.client, name, 'volts', at);
    return { volts: volts ?? analog.volts };
  },
  'analog.get': ({ pin }, context) => ({ volts: findPin(context, pin).analog.volts }),
  'analog.wave': (params, context) => play(context, params, waveSignal(params)),
  'analog.samples': (params, context) =>
    play(context, params, sampledSignal(params.volts, params.hz, params.repeat)),

  'uart.write': ({ uart, data, at }, { session }) =>
    findUart(session, uart).write(fromBase64(data), at),
  'console.write': ({ data }, { session }) => session.console.write(fromBase64(data)),

  'can.send': ({ at, ...frame }, { session }) => session.chip.can.bus.send(frame, at),
  'can.injectErrors': ({ count, kind, at }, { session }) =>
    session.chip.can.bus.injectErrors(count, kind, at),
  'can.acknowledge': ({ on, at }, { session }) => session.chip.can.bus.setAcknowledge(on, at),
  'crystal.set': ({ running, at }, { session }) =>
    session.chip.clockControl.setCrystal(running, at),
};
