import fc from 'fast-check';
import { checkFrame } from '../../../peripherals/can/frame';
import { formatFrame, LineSplitter, parseCommand, REFUSED } from '../../../server/slcan/protocol';

test.each([
  ['t1232AB01', { id: 0x123, data: [0xab, 0x01], extended: false, remote: false }],
  ['T1FFFFFFF0', { id: 0x1fffffff, data: [], extended: true, remote: false }],
  ['r7FF8', { id: 0x7ff, data: [], extended: false, remote: true, dlc: 8 }],
  ['R000000012', { id: 1, data: [], extended: true, remote: true, dlc: 2 }],
])('%s is a frame, both ways', (line, frame) => {
  expect(parseCommand(line)).toMatchObject({ kind: 'frame', frame });
  expect(formatFrame(frame)).toBe(line);
});

test.each(['t8000', 'T200000000', 't1232AB', 't1231AB01', 'r1231AB', 't12', 'tXYZ0', 'S', '?'])(
  '%s is refused',
  (line) => expect(parseCommand(line)).toEqual({ kind: 'answer', text: REFUSED }),
);

test('any bytes, cut anywhere, give the same short lines and only valid frames', () => {
  const piece = fc.oneof(
    fc.stringMatching(/^[tTrR][0-3][0-9A-F]{2,8}[0-3][0-9a-f]{0,6}$/),
    fc.constantFrom('\r', '\n', '\r\n', 'O', 't1231AB', 'x'.repeat(50)),
    fc.string({ unit: 'binary' }),
  );
  const check = fc.property(fc.array(piece, { maxLength: 20 }), fc.nat(200), (pieces, cut) => {
    const bytes = Buffer.from(pieces.join(''));
    const lines = new LineSplitter().push(bytes);
    const splitter = new LineSplitter();
    const halves = [bytes.subarray(0, cut), bytes.subarray(cut)];
    expect(halves.flatMap((half) => splitter.push(half))).toEqual(lines);
    for (const line of lines) {
      expect(line.length).toBeLessThanOrEqual(32);
      const command = parseCommand(line);
      if (command.kind === 'frame') checkFrame(command.frame);
    }
  });
  fc.assert(check, { seed: 6, numRuns: 500 });
});
