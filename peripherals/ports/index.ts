import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import type { Block } from '../block';
import { PIN_FUNCTIONS, PORT_COUNT } from '../pins/pin-functions';
import type { Needs } from '../services';
import { FunctionSelect } from './function-select';
import { ROUTED_OUTPUTS } from './output-table';
import { OPEN_DRAIN_PINS } from './pad';
import { type PinUse, Port } from './port';

/** PUR0 to PUR4. Each port has two bits, for its low and its high four pins. */
const PULL_UP_REGISTERS = [
  { address: 0x3f0, ports: [0, 1, 2, 3] },
  { address: 0x3f1, ports: [4, 5] },
  { address: 0x3da, ports: [6, 7, 8, 9] },
  { address: 0x3db, ports: [10, 11, 12, 13] },
  { address: 0x3dc, ports: [14, 15] },
];
/** The three-phase outputs, which the forced cutoff floats whatever their function (27.13). */
const MOTOR_PINS = ['P7_2', 'P7_3', 'P7_4', 'P7_5', 'P8_0', 'P8_1'];
const KEY_INPUT_PORT = 10;
const KEY_INPUT_BITS = 0xf0;

/** The UiSMR register of each pin that can be SCLi. */
const I2C_MODE_REGISTERS = new Map(
  [0, 1, 2, 3, 4].map((i) => [PIN_FUNCTIONS[`SCL${i}`][0], `U${i}SMR`]),
);

type PortNeeds = Needs<'clocks' | 'pins' | 'registers'>;

interface PinDescription {
  readonly direction: 'in' | 'out';
  /** The peripheral output, analog function or claimant that has the pin in place of its port. */
  readonly function: string | undefined;
  readonly pullUp: boolean;
}

interface Overrides {
  /** By pin, in the order they came. */
  claims: Record<string, string[] | undefined>;
  routes: Record<string, string[] | undefined>;
  motorPinsCutOff: boolean;
}

/** The programmable I/O ports (chapter 24). Every reset undoes all claims and routes. */
export class Ports {
  private readonly ports: readonly Port[];
  private readonly select: FunctionSelect;
  private readonly pullUps: { register: Register; lowBit: number }[] = [];
  private readonly PCR: Register<'PCR0'>;
  private readonly overrides: Overrides;

  constructor(needs: PortNeeds) {
    const { clocks, pins, registers } = needs;
    const block = needs.block('ports', '24');
    this.overrides = block.state<Overrides>({ claims: {}, routes: {}, motorPinsCutOff: false });
    this.select = new FunctionSelect(block, pins, clocks.bclk, (port) =>
      this.ports[port].refresh(),
    );
    PULL_UP_REGISTERS.forEach((_, index) => this.declarePullUps(block, index));
    this.PCR = block.register({
      name: 'PCR',
      about: 'Port control',
      section: '24.8',
      address: 0x3ff,
      reset: 0,
      fields: { PCR0: { bits: 0, about: 'Port P1 output', values: ['CMOS', 'open drain'] } },
      reserved: { mask: 0x06, value: 0 },
      onWrite: () => this.ports[1].refresh(),
    });
    const wiring = {
      useOf: (pin: string, port: number, bit: number) => this.useOf(pin, port, bit),
      deadInputs: (port: number) =>
        port === KEY_INPUT_PORT && this.select.isSet('PSC_7') ? KEY_INPUT_BITS : 0,
      readsPinWhen: (pin: string) => {
        const mode = I2C_MODE_REGISTERS.get(pin);
        return mode === undefined ? undefined : () => registers.find(mode)?.is('IICM') === true;
      },
    };
    this.ports = Array.from({ length: PORT_COUNT }, (_, i) => new Port(block, pins, i, wiring));
    block.onReset(() => this.ports.forEach((port) => port.refresh()));
  }

  /** The external bus or the sub clock takes a pin: the port neither drives nor pulls it. */
  claim(pin: string, owner: string, claimed: boolean): void {
    this.override(this.overrides.claims, pin, owner, claimed);
  }

  /** Puts CLKOUT or BCLK on P5_3, or HLDA on P5_4. This works on a claimed pin too. */
  route(pin: string, functionName: string, enabled: boolean): void {
    if (!ROUTED_OUTPUTS[pin]?.includes(functionName)) {
      throw new Error(`${functionName} cannot be routed to ${pin}`);
    }
    this.override(this.overrides.routes, pin, functionName, enabled);
  }

  /** The forced cutoff of three-phase motor control. */
  cutOffMotorPins(cutOff: boolean): void {
    if (cutOff === this.overrides.motorPinsCutOff) return;
    this.overrides.motorPinsCutOff = cutOff;
    for (const pin of MOTOR_PINS) this.refresh(pin);
  }

  /** Takes a pin's own name, as in `Pins.names`. One that belongs to no port is a plain input. */
  describe(pin: string): PinDescription {
    const place = locate(pin);
    if (!place) return { direction: 'in', function: undefined, pullUp: false };
    const port = this.ports[place.port];
    const { output, isPort } = this.useOf(pin, place.port, place.bit);
    return {
      direction: output !== undefined || (isPort && port.isOutput(place.bit)) ? 'out' : 'in',
      function: output ?? this.overrides.claims[pin]?.[0] ?? this.select.analogUseOf(pin),
      pullUp: port.isPulledUp(place.bit),
    };
  }

  private useOf(pin: string, port: number, bit: number): PinUse {
    const { claims, routes, motorPinsCutOff } = this.overrides;
    const routed = routes[pin]?.[0];
    const taken = routed !== undefined || claims[pin] !== undefined;
    const cutOff = motorPinsCutOff && MOTOR_PINS.includes(pin);
    const { register, lowBit } = this.pullUps[port];
    return {
      output: taken || cutOff ? routed : this.select.outputOf(pin),
      isPort: !taken && !cutOff && !this.select.isPeripheral(pin),
      pullUpEnabled: !taken && ((register.value >> (lowBit + (bit >> 2))) & 1) === 1,
      openDrain: port === 1 ? this.PCR.is('PCR0') : OPEN_DRAIN_PINS.includes(pin),
    };
  }

  private override(table: Overrides['claims'], pin: string, name: string, on: boolean): void {
    const before = table[pin] ?? [];
    if (before.includes(name) === on) return;
    const after = on ? [...before, name] : before.filter((other) => other !== name);
    if (after.length > 0) table[pin] = after;
    else delete table[pin];
    this.refresh(pin);
  }

  private refresh(pin: string): void {
    const place = locate(pin);
    if (place) this.ports[place.port].refresh(1 << place.bit);
  }

  private declarePullUps(block: Block, index: number): void {
    const { address, ports } = PULL_UP_REGISTERS[index];
    const fields: Record<string, FieldSpec> = {};
    for (let bit = 0; bit < 2 * ports.length; bit++) {
      const about = `Pull-up of the ${bit & 1 ? 'high' : 'low'} half of P${ports[bit >> 1]}`;
      fields[`PU${index}${bit}`] = { bits: bit, about, values: ['off', 'on'] };
    }
    const register = block.register({
      name: `PUR${index}`,
      about: `Pull-up control ${index}`,
      section: '24.7',
      address,
      reset: 0,
      fields,
      onWrite: () => ports.forEach((port) => this.ports[port].refresh()),
    });
    ports.forEach((port, place) => (this.pullUps[port] = { register, lowBit: 2 * place }));
  }
}

function locate(pin: string): { port: number; bit: number } | undefined {
  const match = /^P(\d+)_(\d)$/.exec(pin);
  return match ? { port: Number(match[1]), bit: Number(match[2]) } : undefined;
}

export function createPorts(needs: PortNeeds): Ports {
  return new Ports(needs);
}
