import { z } from 'zod';
import { at, data, method, name, noParams, nothing, ns, pin, time } from './values';

const i2cWiring = { scl: pin, sda: pin, address: z.int().min(0).max(0x7f).describe('Of 7 bits') };
const spiWiring = {
  sck: pin,
  mosi: pin.optional(),
  miso: pin.optional(),
  cs: pin.optional().describe('Active low'),
  mode: z.literal([0, 1, 2, 3]).optional(),
  lsbFirst: z.boolean().optional(),
};
const timeoutMs = z
  .int()
  .min(1)
  .max(600_000)
  .default(1000)
  .describe('How long, in real time, the chip waits for each answer');
const slave = z.int().describe('Names the slave in notifications');
const view = z
  .record(z.string(), z.unknown())
  .describe('Its state, as the topic device:NAME also carries it');
const file = z.string().min(1).max(4096).describe("Inside the server's working folder");

/** The methods for what is outside the chip: board devices, bus masters and slaves, and files. */
export const DEVICE_METHODS = {
  'device.list': method(
    "The board's devices",
    noParams,
    z.object({
      devices: z.array(
        z.object({ name: z.string(), type: z.string(), actions: z.array(z.string()), view }),
      ),
    }),
  ),
  'device.act': method(
    'Works a device, such as by pressing a button',
    z.strictObject({ device: name, action: name, value: z.number().optional(), at }),
    nothing,
  ),
  'i2c.transfer': method(
    'One transaction as I2C master: a write, a read, or both with a repeated start. A paused chip runs for as long as it takes',
    z.strictObject({
      ...i2cWiring,
      write: data.optional(),
      read: z.int().min(0).optional(),
      hz: z.number().default(100_000),
    }),
    z.object({
      time,
      status: z.enum(['ok', 'address-nack', 'data-nack', 'arbitration-lost', 'timeout', 'dropped']),
      data,
    }),
  ),
  'spi.transfer': method(
    'One transaction as SPI master. A paused chip runs for as long as it takes',
    z.strictObject({
      ...spiWiring,
      data,
      hz: z.number().default(1_000_000),
      gapNs: ns.optional().describe('A pause after chip select falls and after each byte'),
    }),
    z.object({ time, status: z.enum(['ok', 'dropped']), data }),
  ),
  'i2c.attach': method(
    'Makes this client an I2C slave',
    z.strictObject({ ...i2cWiring, timeoutMs }),
    z.object({ slave }),
  ),
  'spi.attach': method(
    'Makes this client an SPI slave',
    z.strictObject({ ...spiWiring, timeoutMs }),
    z.object({ slave }),
  ),
  'slave.answer': method(
    'Answers a slave.read. Bytes that the master does not read are dropped',
    z.strictObject({ slave, request: z.int(), data }),
    nothing,
  ),
  'slave.detach': method('Takes a slave off its bus', z.strictObject({ slave }), nothing),
  'snapshot.save': method('Saves the whole machine', z.strictObject({ file }), z.object({ time })),
  'snapshot.load': method(
    'Restores the whole machine',
    z.strictObject({ file }),
    z.object({ time }),
  ),
};

export const SLAVE_NOTIFICATIONS = {
  'slave.write': z.object({ t: time, slave, data }).describe('The master has written these bytes'),
  'slave.read': z
    .object({
      t: time,
      slave,
      request: z.int(),
      data: data.describe('What the master has written in this transaction'),
      offset: z.int().describe('How many bytes it has read in this transaction'),
    })
    .describe(
      'The master is about to read. Emulated time stands still until slave.answer or the time-out',
    ),
};
