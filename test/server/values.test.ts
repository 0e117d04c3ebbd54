import {
  parseAddress,
  parseDurationNs,
  parseSizeBytes,
  parseVolts,
  parseXtalHz,
} from '../../server/values';

test.each(['32MHz', '32 mhz', '32e6', '32000000', '32M', ' 32000 kHz ', '32_000_000', 32e6])(
  '%p is a 32 MHz crystal',
  (given) => expect(parseXtalHz(given)).toBe(32_000_000),
);

test.each([
  [parseXtalHz, '14.7456MHz', 14_745_600],
  [parseXtalHz, '1kHz', 1000],
  [parseXtalHz, '100MHz', 100e6],
  [parseDurationNs, '500ms', 500e6],
  [parseDurationNs, '1.5 S', 1.5e9],
  [parseDurationNs, '20µs', 20_000],
  [parseSizeBytes, '31K', 31_744],
  [parseSizeBytes, '2 MiB', 2_097_152],
  [parseSizeBytes, '0x8000', 32_768],
  [parseVolts, '300mV', 0.3],
  [parseAddress, '0xF80000', 0xf80000],
  [parseAddress, 'f80000', 0xf80000],
  [parseAddress, '400h', 0x400],
])('%p reads %p as %p', (parse, given, value) => expect(parse(given)).toBe(value));

test.each([
  [parseXtalHz, '14,7456MHz', 'a comma is ambiguous'],
  [parseXtalHz, '32', 'from 1kHz to 100MHz'],
  [parseXtalHz, '999Hz', 'from 1kHz to 100MHz'],
  [parseXtalHz, '100.001MHz', 'from 1kHz to 100MHz'],
  [parseXtalHz, '1constructor', 'not a frequency'],
  [parseDurationNs, '500', 'with its unit'],
  [parseDurationNs, '-1s', 'not a duration'],
  [parseAddress, '100000', 'write 0x100000'],
  [parseAddress, '0x1000000', 'not an address'],
  [parseAddress, '', 'not an address'],
])('%p refuses %p: %s', (parse, given, message) => expect(() => parse(given)).toThrow(message));
