import { boot, US } from '../../support/bench';
import { decodeWithSigrok } from '../../support/sigrok';
import { describeWithTools } from '../../support/tools';
import { C0, exchange, join, MR, play, PS0, SMR3 } from './exchange';

describeWithTools(['sigrok-cli'], 'sigrok-cli decodes from our waveforms', () => {
  test.each([
    ['', MR.UART8, [0x48, 0x00, 0xff], ['48', '00', 'FF']],
    [':data_bits=7:parity=even', MR.UART7 | MR.PRYE | MR.PRY, [0x48, 0x07], ['48', '07']],
    [':data_bits=9:invert_rx=yes', MR.UART9 | MR.IOPOL, [0x1a5, 0x003], ['1A5', '003']],
  ])('what a UART sent%s', (options, mr, words, expected) => {
    const bench = exchange({ first: { mr, words } });
    const decoding = {
      signals: ['TxD0'],
      decoder: `uart:rx=TxD0:baudrate=100000${options}`,
      annotations: 'uart=rx-data:rx-parity-err:rx-warnings',
      sampleNs: 500,
    };
    expect(decodeWithSigrok(bench, decoding, () => bench.run(400 * US))).toEqual(expected);
  });

  test.each([
    ['cpol=0:cpha=0', C0.CKPOL, SMR3.CKPH],
    ['cpol=0:cpha=1', C0.CKPOL, 0],
    ['cpol=1:cpha=0', 0, SMR3.CKPH],
    ['cpol=1:cpha=1', 0, 0],
  ])('what an SPI master sent with %s', (mode, ckpol, smr3) => {
    const bench = exchange({
      first: {
        mr: MR.SYNC,
        brg: 31,
        c0: C0.CRD | C0.UFORM | ckpol,
        smr3,
        words: [0x9f, 0x01, 0xa6],
      },
      ps0: PS0.TxD0 | PS0.CLK0,
    });
    play(bench, 'P0_0', '10', 500);
    const decoding = {
      signals: ['CLK0', 'TxD0', 'P0_0'],
      decoder: `spi:clk=CLK0:mosi=TxD0:cs=P0_0:${mode}`,
      annotations: 'spi=mosi-data',
      sampleNs: 100,
    };
    expect(decodeWithSigrok(bench, decoding, () => bench.run(100 * US))).toEqual([
      '9F',
      '01',
      'A6',
    ]);
  });

  test('what an I2C master and slave said to each other', () => {
    const bench = boot('serial/i2c', 'master_and_slave', {
      wire: (chip) =>
        join(chip, [
          ['SCL0', 'SCL1'],
          ['SDA0', 'SDA1'],
        ]),
    });
    bench.write('master_smr3', SMR3.CKPH).write('slave_delay', 0).runTo('configured');
    for (const pin of ['SCL0', 'SDA0']) bench.chip.pins.set(pin, 'pull-up');
    const decoding = {
      signals: ['SCL0', 'SDA0'],
      decoder: 'i2c:scl=SCL0:sda=SDA0',
      annotations:
        'i2c=start:repeat-start:stop:nack:address-read:address-write:data-read:data-write',
      sampleNs: 50,
    };
    const decoded = decodeWithSigrok(bench, decoding, () => bench.runTo().run(10 * US));
    expect(decoded.filter((line) => line !== 'Read' && line !== 'Write').join(', ')).toBe(
      'Start, Address write: 42, Data write: 02, Data write: A5, Data write: 3C, Stop, ' +
        'Start, Address write: 42, Data write: 01, Start repeat, Address read: 42, ' +
        'Data read: 00, Data read: A5, Data read: 3C, NACK, Stop, ' +
        'Start, Address write: 43, NACK, Stop',
    );
  });
});
