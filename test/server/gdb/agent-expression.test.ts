import fc from 'fast-check';
import { UserError } from '../../../core/user-error';
import { evaluateAgentExpression } from '../../../server/gdb/agent-expression';

const context = {
  register: (number: number) => number * 2,
  memory: (address: number, length: number) => Uint8Array.from({ length }, (_, i) => address + i),
};
const evaluate = (code: string) =>
  evaluateAgentExpression(Buffer.from(code.replaceAll(' ', ''), 'hex'), context);

/** `const8 0xf9, ext 8`. */
const MINUS_7 = '22f9 1608';

test.each([
  ['add', '2207 2202 02', 9n],
  ['sub', '2202 2207 03', -5n],
  ['mul', `${MINUS_7} 2202 04`, -14n],
  ['div_signed', `${MINUS_7} 2202 05`, -3n],
  ['div_unsigned', `${MINUS_7} 2202 06`, 0x7ffffffffffffffcn],
  ['rem_signed', `${MINUS_7} 2202 07`, -1n],
  ['rem_unsigned', `${MINUS_7} 2202 08`, 1n],
  ['lsh', '2201 223f 09', -(2n ** 63n)],
  ['lsh by too much', `2201 ${MINUS_7} 09`, 0n],
  ['rsh_signed', `${MINUS_7} 2201 0a`, -4n],
  ['rsh_unsigned', `${MINUS_7} 223c 0b`, 15n],
  ['log_not', '2207 0e', 0n],
  ['bit_and', '220c 220a 0f', 8n],
  ['bit_or', '220c 220a 10', 14n],
  ['bit_xor', '220c 220a 11', 6n],
  ['bit_not', '2200 12', -1n],
  ['equal', '2207 2207 13', 1n],
  ['less_signed', `${MINUS_7} 2202 14`, 1n],
  ['less_unsigned', `${MINUS_7} 2202 15`, 0n],
  ['ref8', '2280 17', 0x80n],
  ['ref16', '2210 18', 0x1110n],
  ['ref32', '2210 19', 0x13121110n],
  ['ref64', '2210 1a', 0x1716151413121110n],
  ['if_goto, taken', '2205 2201 200009 2206', 5n],
  ['if_goto, not taken', '2205 2200 200009 2206', 6n],
  ['goto', '2205 210007 2206', 5n],
  ['const16', '231234', 0x1234n],
  ['const32', '24fedcba98', 0xfedcba98n],
  ['const64', '25ffffffffffffffff', -1n],
  ['reg', '260013', 38n],
  ['dup', '2203 28 04', 9n],
  ['pop', '2201 2202 29', 1n],
  ['zero_ext', `${MINUS_7} 2a04`, 9n],
  ['swap', '2202 2207 2b 03', 5n],
  ['pick', '2201 2202 2203 3202', 1n],
  ['rot, which makes a b c into c a b', '2201 2202 2207 33 03 03', 8n],
])('the bytecode %s computes as the GDB manual says', (_, code, result) => {
  expect(evaluate(`${code} 27`)).toBe(result);
});

test.each([
  ['2201 2200 05 27', /division by zero/],
  ['02 27', /stack is empty/],
  ['2201', /no end/],
  ['210000', /more than 10000 steps/],
  ['01', /0x1 is not supported/],
])('%s fails with a reason', (code, reason) => {
  expect(() => evaluate(code)).toThrow(reason);
});

test('an expression may take 10,000 steps and no more', () => {
  // const8 0, log_not over and over, end
  const ofSteps = (steps: number) => `2200${'0e'.repeat(steps - 2)}27`;
  expect(evaluate(ofSteps(10_000))).toBe(0n);
  expect(() => evaluate(ofSteps(10_001))).toThrow(/more than 10000 steps/);
});

test('random bytecode gives a 64-bit value or a UserError', () => {
  const instruction = fc.oneof(
    fc.integer({ min: 0, max: 0x34 }).map((code) => [code]),
    fc.uint8Array({ minLength: 8, maxLength: 8 }).map((value) => [0x25, ...value]),
  );
  const property = fc.property(fc.array(instruction, { maxLength: 30 }), (instructions) => {
    try {
      const result = evaluateAgentExpression(
        Uint8Array.from([...instructions.flat(), 0x27]),
        context,
      );
      return result === BigInt.asIntN(64, result);
    } catch (error) {
      return error instanceof UserError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
