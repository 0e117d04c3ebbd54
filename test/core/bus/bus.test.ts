import { Bus, DIRECT_READ, DIRECT_WRITE } from '../../../core/bus/bus';
import { Register } from '../../../core/bus/register';
import { RegisterFile } from '../../../core/bus/register-file';
import type { RegisterSpec } from '../../../core/bus/register-spec';
import { addStorage } from '../../../core/bus/storage';
import { Diagnostics } from '../../../core/machine/diagnostics';
import { Machine } from '../../../core/machine/machine';
import { Clock } from '../../../core/time/clock';
import { CycleCounter } from '../../../core/time/cycle-counter';

const RAM = { name: 'RAM', kind: 'ram', start: 0x400, end: 0x3400 } as const;

function setUp() {
  const machine = new Machine();
  const { scope } = machine;
  const diagnostics = new Diagnostics(() => ({ pc: 0, timeNs: 0 }), jest.fn());
  const warnings: string[] = [];
  diagnostics.warnings.watch(({ message }) => warnings.push(message));
  const bus = new Bus(new CycleCounter(scope, new Clock(scope, 'clock')), diagnostics);
  const registers = new RegisterFile(scope, diagnostics);
  bus.map(RAM);
  bus.map({ name: 'SFR', kind: 'device', start: 0, end: 0x400, device: registers });
  const declare = (spec: Omit<RegisterSpec, 'about'>) =>
    registers.add(new Register({ about: '', ...spec }, 'test', '4', diagnostics));
  return { machine, bus, warnings, declare };
}

describe('the bus', () => {
  test('splits an access that crosses the end of a region, and warns once of the part outside', () => {
    const { bus, warnings } = setUp();
    bus.write(0x33fe, 4, 0x11223344);
    bus.write(0x33fe, 4, 0x11223344);
    expect(bus.peek(0x33fe, 4)).toBe(0xffff3344);
    expect(warnings).toEqual(['Write to 0x003400, where this chip has no memory']);
  });

  test('reaches a region inside another, whatever was accessed before, until it is unmapped', () => {
    const { bus } = setUp();
    const device = { read: () => 0x5a, write: () => {}, peek: () => 0 };
    const readAround = () => [0xfff, 0x1000, 0x1001, 0x1000].map((at) => bus.read(at, 1));
    expect(readAround()).toEqual([0, 0, 0, 0]);
    bus.map({ name: 'port', kind: 'device', device, start: 0x1000, end: 0x1001 });
    expect(readAround()).toEqual([0, 0x5a, 0, 0x5a]);
    bus.unmap('port');
    expect(bus.read(0x1000, 1)).toBe(0);
  });

  test('takes only the trapped bytes and the trapped direction off the direct path', () => {
    const { bus } = setUp();
    const onWrite = jest.fn();
    const trap = bus.createTrap({ onWrite });
    const direct = () => [...bus.directAccess(0x500, 0x502)];
    trap.cover(0x501, 0x502);
    bus.map({ ...RAM });
    expect(direct()).toEqual([DIRECT_READ | DIRECT_WRITE, DIRECT_READ]);
    bus.write(0x500, 1, 0xaa);
    bus.write(0x500, 2, 0xbbcc);
    expect(onWrite.mock.calls).toEqual([[0x500, 2, 0xbbcc]]);
    trap.uncover(0x501, 0x502);
    expect(direct()).toEqual([DIRECT_READ | DIRECT_WRITE, DIRECT_READ | DIRECT_WRITE]);
  });

  test('shares the pages that did not change between saves', () => {
    const { machine, bus } = setUp();
    addStorage(machine.scope, 'ram', bus, RAM, 0);
    bus.write(0x400, 1, 1);
    const first = machine.save();
    bus.write(0x1400, 1, 2);
    const [before, after] = [first, machine.save()].map(({ state }) => state.ram as unknown[]);
    expect(after[0]).toBe(before[0]);
    expect([before[1], after[2]]).toEqual([null, null]);
    machine.restore(first);
    expect([bus.peek(0x400), bus.peek(0x1400)]).toEqual([1, 0]);
  });
});

describe('a register', () => {
  test('applies each field’s own rule to a write', () => {
    const { bus, declare } = setUp();
    const access = ['RW', 'RO', 'W0', 'STICKY', 'PULSE'] as const;
    const fields = Object.fromEntries(access.map((rule, bits) => [rule, { bits, access: rule }]));
    declare({ name: 'R', address: 0x10, reset: 0b00110, fields });
    bus.write(0x10, 1, 0xff);
    expect(bus.read(0x10, 1)).toBe(0b01111);
    bus.write(0x10, 1, 0x00);
    expect(bus.read(0x10, 1)).toBe(0b01010);
  });

  test('hears which of its bytes an access touched, and hears nothing of a peek', () => {
    const { bus, declare } = setUp();
    const onRead = jest.fn();
    declare({ name: 'WORD', address: 0x10, size: 2, reset: 0x1234, onRead });
    declare({ name: 'BYTE', address: 0x12, reset: 0x56 });
    bus.write(0x11, 2, 0xbbaa);
    expect(bus.peek(0x10, 3)).toBe(0xbbaa34);
    expect(bus.read(0x11, 2)).toBe(0xbbaa);
    expect(onRead.mock.calls).toEqual([[0xff00]]);
  });
});
