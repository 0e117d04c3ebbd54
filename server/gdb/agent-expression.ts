import { UserError } from '../../core/user-error';
import { MOST_CONDITION_STEPS } from './limits';

const WORD_BITS = 64;

/** What an expression may look at. Both throw `UserError` for something that is not there. */
export interface AgentContext {
  register(number: number): number;
  memory(address: number, length: number): Uint8Array;
}

const unsigned = (value: bigint): bigint => BigInt.asUintN(WORD_BITS, value);
const truth = (holds: boolean): bigint => (holds ? 1n : 0n);
const shiftCount = (count: bigint): bigint => (unsigned(count) > 64n ? 64n : count);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new UserError('division by zero');
  return value;
}

/** The state of one evaluation. Values are signed and 64 bits wide. */
class Evaluation {
  position = 0;
  result: bigint | undefined = undefined;
  private readonly stack: bigint[] = [];

  constructor(
    private readonly code: Uint8Array,
    readonly context: AgentContext,
  ) {}

  /** The next bytes of code, most significant first. */
  operand(bytes: number): bigint {
    if (this.position + bytes > this.code.length) throw new UserError('it has no end');
    let value = 0n;
    for (let i = 0; i < bytes; i++) value = (value << 8n) | BigInt(this.code[this.position++]);
    return value;
  }

  smallOperand(bytes: 1 | 2): number {
    return Number(this.operand(bytes));
  }

  push(...values: bigint[]): void {
    for (const value of values) this.stack.push(BigInt.asIntN(WORD_BITS, value));
  }

  peek(depth: number = 0): bigint {
    if (depth >= this.stack.length) throw new UserError('its stack is empty');
    return this.stack[this.stack.length - 1 - depth];
  }

  /** The top values, deepest first. */
  pop(count: number): bigint[] {
    this.peek(count - 1);
    return this.stack.splice(-count);
  }
}

type Operation = (state: Evaluation) => void;

function unary(compute: (a: bigint, state: Evaluation) => bigint): Operation {
  return (state) => state.push(compute(state.pop(1)[0], state));
}

function binary(compute: (a: bigint, b: bigint) => bigint): Operation {
  return (state) => {
    const [a, b] = state.pop(2);
    state.push(compute(a, b));
  };
}

function load(bytes: number): Operation {
  return unary((address, { context }) =>
    context
      .memory(Number(unsigned(address)), bytes)
      .reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n),
  );
}

function constant(bytes: number): Operation {
  return (state) => state.push(state.operand(bytes));
}

/** Takes as many values as `order` lists, and puts them back in that order. */
function shuffle(...order: number[]): Operation {
  return (state) => {
    const values = state.pop(order.length);
    state.push(...order.map((index) => values[index]));
  };
}

/** The bytecodes that conditions use, by the names in the GDB manual's "Agent Expressions". */
const BYTECODES: Readonly<Record<string, readonly [code: number, run: Operation]>> = {
  add: [0x02, binary((a, b) => a + b)],
  sub: [0x03, binary((a, b) => a - b)],
  mul: [0x04, binary((a, b) => a * b)],
  div_signed: [0x05, binary((a, b) => a / divisor(b))],
  div_unsigned: [0x06, binary((a, b) => unsigned(a) / divisor(unsigned(b)))],
  rem_signed: [0x07, binary((a, b) => a % divisor(b))],
  rem_unsigned: [0x08, binary((a, b) => unsigned(a) % divisor(unsigned(b)))],
  lsh: [0x09, binary((a, b) => a << shiftCount(b))],
  rsh_signed: [0x0a, binary((a, b) => a >> shiftCount(b))],
  rsh_unsigned: [0x0b, binary((a, b) => unsigned(a) >> shiftCount(b))],
  log_not: [0x0e, unary((a) => truth(a === 0n))],
  bit_and: [0x0f, binary((a, b) => a & b)],
  bit_or: [0x10, binary((a, b) => a | b)],
  bit_xor: [0x11, binary((a, b) => a ^ b)],
  bit_not: [0x12, unary((a) => ~a)],
  equal: [0x13, binary((a, b) => truth(a === b))],
  less_signed: [0x14, binary((a, b) => truth(a < b))],
  less_unsigned: [0x15, binary((a, b) => truth(unsigned(a) < unsigned(b)))],
  ext: [0x16, unary((a, state) => BigInt.asIntN(state.smallOperand(1), a))],
  ref8: [0x17, load(1)],
  ref16: [0x18, load(2)],
  ref32: [0x19, load(4)],
  ref64: [0x1a, load(8)],
  if_goto: [
    0x20,
    (state) => {
      const destination = state.smallOperand(2);
      if (state.pop(1)[0] !== 0n) state.position = destination;
    },
  ],
  goto: [0x21, (state) => (state.position = state.smallOperand(2))],
  const8: [0x22, constant(1)],
  const16: [0x23, constant(2)],
  const32: [0x24, constant(4)],
  const64: [0x25, constant(8)],
  reg: [0x26, (state) => state.push(BigInt(state.context.register(state.smallOperand(2))))],
  end: [0x27, (state) => (state.result = state.peek())],
  dup: [0x28, (state) => state.push(state.peek())],
  pop: [0x29, (state) => state.pop(1)],
  zero_ext: [0x2a, unary((a, state) => BigInt.asUintN(state.smallOperand(1), a))],
  swap: [0x2b, shuffle(1, 0)],
  pick: [0x32, (state) => state.push(state.peek(state.smallOperand(1)))],
  rot: [0x33, shuffle(2, 0, 1)],
};

const OPERATIONS = new Map(Object.values(BYTECODES));

/** Runs the bytecode that GDB compiles a breakpoint's condition to. Throws `UserError` if it fails. */
export function evaluateAgentExpression(code: Uint8Array, context: AgentContext): bigint {
  const state = new Evaluation(code, context);
  for (let steps = 0; steps < MOST_CONDITION_STEPS; steps++) {
    const bytecode = state.smallOperand(1);
    const operation = OPERATIONS.get(bytecode);
    if (!operation) throw new UserError(`bytecode 0x${bytecode.toString(16)} is not supported`);
    operation(state);
    if (state.result !== undefined) return state.result;
  }
  throw new UserError(`it takes more than ${MOST_CONDITION_STEPS} steps`);
}
