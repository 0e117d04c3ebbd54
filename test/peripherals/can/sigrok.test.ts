import { MS } from '../../support/bench';
import { decodeWithSigrok } from '../../support/sigrok';
import { describeWithTools } from '../../support/tools';
import { bootCan, reference } from './support';

function decode(program: string, signal: string) {
  const { bench, frames } = bootCan(program);
  const decoding = {
    signals: [signal],
    decoder: `can:can_rx=${signal}:nominal_bitrate=500000`,
    annotations: 'can=fields:warnings',
    sampleNs: 100,
  };
  return { frames, fields: decodeWithSigrok(bench, decoding, () => bench.runTo().run(1 * MS)) };
}

describeWithTools(['sigrok-cli'], 'sigrok', () => {
  test('decodes CAN0OUT, with the CRC that long division gives', () => {
    const { fields, frames } = decode('send_extended', 'CAN0OUT');
    const { crc } = reference(frames[0].frame);
    expect(fields).toEqual(
      expect.arrayContaining([
        'Full Identifier: 305419896 (0x12345678)',
        'Data length code: 8',
        'Data byte 7: 0x77',
        `CRC-15 sequence: 0x${crc.toString(16).padStart(4, '0')}`,
        'End of frame',
      ]),
    );
    expect(fields.filter((field) => /must|invalid/i.test(field))).toEqual([]);
  });

  test('decodes frames that follow each other on CAN0IN, with their ACKs', () => {
    const { fields } = decode('send_three', 'CAN0IN');
    expect(fields.filter((field) => /^(Identifier:|ACK slot)/.test(field))).toEqual(
      ['2047 (0x7ff)', '768 (0x300)', '1 (0x1)'].flatMap((id) => [
        `Identifier: ${id}`,
        'ACK slot: ACK',
      ]),
    );
  });
});
