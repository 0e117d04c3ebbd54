import { z } from 'zod';
import { addressValue, durationNs, sizeBytes, voltage, xtalHz } from '../files/quantities';

const MOST_ITEMS = 256;

const pin = z
  .string()
  .min(1)
  .describe('By port, such as P8_2, by function, such as INT0, or by label');
const name = z
  .string()
  .regex(/^[A-Za-z][\w-]{0,39}$/, 'a name is a letter, then up to 39 letters, digits, - and _');
const active = z.enum(['high', 'low']).optional();
const memory = {
  size: sizeBytes.describe('In bytes, such as 256 for a 24C02'),
  page: sizeBytes.optional(),
  'write-time': durationNs.optional(),
  contents: z.array(z.int().min(0).max(0xff)).optional().describe('From address 0; the rest is FF'),
};

const device = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('led'), pin, active }),
  z.strictObject({
    type: z.literal('button'),
    pin,
    active,
    pull: z.boolean().optional(),
    bounce: durationNs.optional(),
  }),
  z.strictObject({
    type: z.literal('potentiometer'),
    pin,
    position: z.number().optional(),
    low: voltage.optional(),
    high: voltage.optional(),
  }),
  z.strictObject({
    type: z.literal('encoder'),
    a: pin,
    b: pin,
    'edges-per-step': z.literal([1, 2, 4]).optional(),
    'edge-time': durationNs.optional(),
  }),
  z.strictObject({
    type: z.literal('i2c-eeprom'),
    scl: pin,
    sda: pin,
    wp: pin.optional(),
    address: z.int().optional(),
    ...memory,
  }),
  z.strictObject({
    type: z.literal('spi-memory'),
    sck: pin,
    mosi: pin,
    miso: pin,
    cs: pin,
    flash: z.boolean().optional(),
    ...memory,
  }),
  z.strictObject({
    type: z.literal('hd44780'),
    rs: pin,
    rw: pin.optional(),
    e: pin,
    data: z.array(pin).describe('DB0 to DB7, or DB4 to DB7'),
    columns: z.int().optional(),
    rows: z.int().optional(),
  }),
]);

export const boardSchema = z
  .strictObject({
    chip: z.string().optional().describe('Part number'),
    xtal: xtalHz.optional(),
    ram: sizeBytes.optional(),
    memory: z
      .array(z.strictObject({ type: z.enum(['ram', 'rom']), start: addressValue, size: sizeBytes }))
      .max(MOST_ITEMS)
      .optional()
      .describe('On the external bus'),
    labels: z.record(pin, name).optional().describe('Your own name for each pin'),
    wires: z
      .array(z.array(pin).min(2).max(MOST_ITEMS))
      .max(MOST_ITEMS)
      .optional()
      .describe('Each list of pins is joined'),
    'pull-up': z.array(pin).max(MOST_ITEMS).optional(),
    'pull-down': z.array(pin).max(MOST_ITEMS).optional(),
    devices: z
      .record(name, device)
      .refine(
        (all) => Object.keys(all).length <= MOST_ITEMS,
        `a board has at most ${MOST_ITEMS} devices`,
      )
      .optional(),
  })
  .meta({ title: 'm32c-gdbserver board file' });

export type BoardSpec = z.output<typeof boardSchema>;
export type DeviceSpec = z.output<typeof device>;
