import { hex } from '../../../core/format';
import type { Drive } from '../../../core/signal/level';
import { quoted, UserError } from '../../../core/user-error';
import type { CanFrame } from '../../../peripherals/can';
import { STANDARD_ID_BITS } from '../../../peripherals/can/frame';
import type { Chip } from '../../../peripherals/chip';
import type { Pin } from '../../../peripherals/pins/pins';
import { choice } from '../../cli/option-types';
import { findUart } from '../../session/topics';
import { parseVolts } from '../../values';
import { columns } from '../columns';
import { type MonitorCommand, needPeripherals } from '../command';
import { summarise } from './sfr';

const DRIVES = { 0: 0, 1: 1, z: 'z', low: 0, high: 1 } as const satisfies Record<string, Drive>;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', 0: '\0', e: '\x1b' };
const MOST_VOLTS = 5.5;
const EXTENDED_ID_DIGITS = 8;
const CAN_STATUS_REGISTERS = ['C0SLPR', 'C0CTLR0', 'C0CONR', 'C0STR', 'C0TEC', 'C0REC'];
const ANALOG_PINS = [...Array.from({ length: 8 }, (_, i) => `AN${i}`), 'DA0', 'DA1', 'VREF'];

function pinRow({ ports, pins }: Chip, { name, net, outside }: Pin): string[] {
  const use = name.includes('_') ? ports.describe(name) : undefined;
  const notes = [
    pins.labelOf(name),
    use?.function,
    use?.pullUp && 'pulled up',
    outside.drive !== 'z' && `driven ${outside.drive} from outside`,
  ];
  return [name, String(net.level), use?.direction ?? '', notes.filter(Boolean).join(', ')];
}

/** Each port from bit 7 down, and then the pins that have something more to them. */
function describePins(chip: Chip): string[] {
  const { pins, ports } = chip;
  const portNames = new Set(pins.names.flatMap((name) => /^P\d+/.exec(name) ?? []));
  const portRows = [...portNames].map((port) => {
    const highFirst = pins.findPort(port).reverse();
    const levels = highFirst.map(({ net }) => net.level);
    const directions = highFirst.map(({ name }) => ports.describe(name).direction[0]);
    return [port, ...[levels, directions].map((bits) => bits.join('').padStart(8))];
  });
  const inUse = pins.names.map((name) => pinRow(chip, pins.pad(name))).filter((row) => row.at(-1));
  return [...columns([['port', 'bits 7-0', 'in/out'], ...portRows]), ...columns(inUse)];
}

function voltsRow({ pins }: Chip, name: string): string[] {
  const pin = pins.find(name);
  const title = name.toUpperCase() === pin.name ? pin.name : `${name} (${pin.name})`;
  return [title, `${Number(pin.analog.volts.toFixed(4))} V`];
}

function voltsOf(word: string): number | null {
  if (/^(z|off)$/i.test(word)) return null;
  const volts = parseVolts(word);
  if (volts > MOST_VOLTS) throw new UserError(`${quoted(word)} is not from 0 to ${MOST_VOLTS} V`);
  return volts;
}

/** UTF-8, with the escapes of C. Quotes around it keep its outer spaces. */
function bytesOf(text: string): Uint8Array {
  const raw = Buffer.from(text.replace(/^"(.*)"$/s, '$1')).toString('latin1');
  const unescaped = raw.replace(/\\(x[\da-fA-F]{2}|.?)/gs, (escape, code: string) => {
    if (code.length > 1) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (code === '\\' || code === '"') return code;
    if (Object.hasOwn(ESCAPES, code)) return ESCAPES[code];
    throw new UserError(`${escape} is not one of \\n, \\r, \\t, \\0, \\e, \\xHH, \\" and \\\\`);
  });
  return Uint8Array.from(Buffer.from(unescaped, 'latin1'));
}

function uartRow({ registers, serial }: Chip, index: number): string[] {
  const setting = registers.find(`U${index}MR`)?.spec.explain?.() ?? '';
  const { backlog } = serial.uarts[index];
  return [`UART${index}`, setting + (backlog > 0 ? `; ${backlog} bytes on their way in` : '')];
}

/** As `cansend` takes it, or with spaces between the identifier and the bytes. */
function frameOf(text: string): CanFrame {
  const [id, ...parts] = text.split(/[#.\s]+/).map((part) => part.replace(/^0x/i, ''));
  const payload = parts.map((part) => (/^[\da-f]$/i.test(part) ? `0${part}` : part)).join('');
  const remote = /^r(\d?)$/i.exec(payload);
  if (!/^[\da-f]{1,8}$/i.test(id) || !(remote || /^([\da-f]{2})*$/i.test(payload))) {
    throw new UserError(`${quoted(text)} is not a frame such as 123#AABB or 123#R`);
  }
  const number = parseInt(id, 16);
  const extended = id.length === EXTENDED_ID_DIGITS || number >= 2 ** STANDARD_ID_BITS;
  return remote
    ? { id: number, extended, data: [], remote: true, dlc: Number(remote[1]) }
    : { id: number, extended, data: [...Buffer.from(payload, 'hex')] };
}

function describeCan({ registers, can }: Chip): string[] {
  const shown = CAN_STATUS_REGISTERS.flatMap((name) => registers.find(name) ?? []);
  return [`Frames waiting to go onto the bus: ${can.bus.backlog}`, ...summarise(shown)];
}

export const SIGNAL_COMMANDS: readonly MonitorCommand[] = [
  {
    name: 'pins',
    usage: '[PORT]',
    about: 'Show the level, direction and use of every pin, or of one port',
    words: [0, 1],
    run: (session, [port]) => {
      const { chip } = session;
      needPeripherals(session);
      if (port === undefined) return describePins(chip);
      return columns(chip.pins.findPort(port).map((pin) => pinRow(chip, pin)));
    },
  },
  {
    name: 'pin',
    usage: 'PIN [0|1|z]',
    about: 'Show a pin, or drive it from outside',
    details: ['PIN is a port pin (P8_2), a function (INT0) or a label. z lets go of it.'],
    words: [1, 2],
    run: ({ chip }, [name, word]) => {
      if (word !== undefined) {
        chip.pins.set(name, DRIVES[choice(['0', '1', 'z', 'low', 'high'])(word)]);
      }
      return columns([pinRow(chip, chip.pins.find(name))]);
    },
  },
  {
    name: 'analog',
    usage: '[PIN [VOLTS|z]]',
    about: 'Show the voltage on a pin, or force one',
    words: [0, 2],
    run: ({ chip }, [name, word]) => {
      if (word !== undefined) chip.pins.setVolts(name, voltsOf(word));
      return columns((name === undefined ? ANALOG_PINS : [name]).map((pin) => voltsRow(chip, pin)));
    },
  },
  {
    name: 'uart',
    usage: '[N [TEXT]]',
    about: 'Show the settings of the UARTs, or send text to one',
    details: [
      'TEXT takes \\n, \\r, \\t, \\0, \\e and \\xHH. It arrives as the chip runs: uart 0 help\\r',
    ],
    words: [0, Infinity],
    run: (session, [name, first], text) => {
      const { chip } = session;
      const { uarts } = chip.serial;
      needPeripherals(session);
      if (name === undefined) return columns(uarts.map((_, index) => uartRow(chip, index)));
      const uart = findUart(session, name.replace(/^uart/i, ''));
      if (first !== undefined) uart.write(bytesOf(text.slice(name.length).trimStart()));
      return columns([uartRow(chip, uarts.indexOf(uart))]);
    },
  },
  {
    name: 'can',
    usage: '[ID#DATA]',
    about: 'Show the state of the CAN module, or send it a frame',
    details: [
      'All is hexadecimal: can 123#AABB. 123#R is a remote frame.',
      'An identifier above 7FF, or of eight digits, is extended.',
    ],
    words: [0, Infinity],
    run: (session, _, text) => {
      needPeripherals(session);
      if (text === '') return describeCan(session.chip);
      const frame = frameOf(text);
      session.chip.can.bus.send(frame);
      const id = hex(frame.id, frame.extended ? EXTENDED_ID_DIGITS : 3);
      const content = frame.remote ? 'a remote frame' : `${frame.data.length} bytes`;
      return [`Queued 0x${id}: ${content}.`];
    },
  },
];
