import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import type { Alarm } from '../../core/time/alarm';
import type { Clock } from '../../core/time/clock';
import type { Block } from '../block';
import { PIN_FUNCTIONS, portPins } from '../pins/pin-functions';
import type { Pins } from '../pins/pins';
import { OUTPUT_TABLE } from './output-table';

/** The output select registers: name, address, the letter of their level, and their port. */
const OUTPUT_REGISTERS: readonly [name: string, address: number, title: string, port: number][] = [
  ['PS0', 0x3b0, 'A0', 6],
  ['PS1', 0x3b1, 'A1', 7],
  ['PS2', 0x3b4, 'A2', 8],
  ['PS3', 0x3b5, 'A3', 9],
  ['PS5', 0x3b9, 'A5', 11],
  ['PS8', 0x3a0, 'A8', 14],
  ['PS9', 0x3a1, 'A9', 15],
  ['PSL0', 0x3b2, 'B0', 6],
  ['PSL1', 0x3b3, 'B1', 7],
  ['PSL2', 0x3b6, 'B2', 8],
  ['PSL3', 0x3b7, 'B3', 9],
  ['PSC', 0x3af, 'C', 7],
  ['PSC2', 0x3ac, 'C2', 8],
  ['PSC3', 0x3ad, 'C3', 9],
  ['PSD1', 0x3a7, 'D1', 7],
];

/** The bits that cut pins off from the digital peripheral inputs (24.10). */
const ANALOG_BITS: Readonly<Record<string, { use: string; pins: string[] } | undefined>> = {
  PSL3_3: { use: 'DA0', pins: ['P9_3'] },
  PSL3_4: { use: 'DA1', pins: ['P9_4'] },
  PSL3_5: { use: 'ANEX0', pins: ['P9_5'] },
  PSL3_6: { use: 'ANEX1', pins: ['P9_6'] },
  PSC_7: { use: 'AN4 to AN7', pins: portPins(10).slice(4) },
  IPS2: { use: 'AN15_0 to AN15_7', pins: portPins(15) },
};

/** The inputs that have two pins, by the bit that chooses (24.9). */
const INPUT_BITS: Readonly<Record<string, readonly string[] | undefined>> = {
  IPS0: ['ISCLK0', 'ISRxD0'],
  IPS1: ['ISCLK1', 'ISRxD1', ...[0, 1, 2, 3, 4, 5, 6, 7].map((j) => `INPC1${j}`)],
  IPS3: ['CAN0IN'],
  IPSA_0: ['BTA', 'BTB', 'BTZ'],
};

/** Firmware writes a pin's select bits in any order, so it has this long to get them all right. */
const SETTLING_CYCLES = 1000;

const ANALOG_BIT_OF_PIN = byMember(ANALOG_BITS, ({ pins }) => pins);
const SELECT_BIT_OF_INPUT = byMember(INPUT_BITS, (inputs) => inputs);
const SWITCHED_INPUTS = Object.keys(PIN_FUNCTIONS).filter(
  (name) => SELECT_BIT_OF_INPUT.has(name) || ANALOG_BIT_OF_PIN.has(PIN_FUNCTIONS[name][0]),
);

function byMember<T>(
  groups: Readonly<Record<string, T | undefined>>,
  members: (group: T) => readonly string[],
): Map<string, string> {
  return new Map(
    Object.entries(groups).flatMap(([bit, group]) =>
      (group ? members(group) : []).map((member) => [member, bit] as const),
    ),
  );
}

/** What a select bit does, worked out from the tables; nothing if there is no such bit. */
function describeBit(name: string, pin: string): Omit<FieldSpec, 'bits'> | undefined {
  const analog = ANALOG_BITS[name];
  if (analog) return { about: `Analog use: ${analog.use}`, values: ['digital', 'analog'] };
  const inputs = INPUT_BITS[name];
  if (inputs) {
    const pinsAt = (index: number): string =>
      [...new Set(inputs.map((input) => PIN_FUNCTIONS[input][index]))].join(', ');
    return { about: `Pins of ${inputs.join(', ')}`, values: [pinsAt(0), pinsAt(1)] };
  }
  const choice = OUTPUT_TABLE[pin];
  if (!choice) return undefined;
  const names = Object.keys(choice.functions);
  if (name === choice.enable) return { about: `${pin} output`, values: ['port', names.join(', ')] };
  const values = [0, 1].map((value) =>
    names.filter((output) => choice.functions[output][name] === value).join(', '),
  );
  if (values.every((outputs) => outputs === '')) return undefined;
  return { about: `${pin} function`, values: values.map((outputs) => outputs || 'do not set') };
}

/** The PS, PSL, PSC, PSD and IPS registers (24.3 to 24.6, 24.9 and 24.10). */
export class FunctionSelect {
  private readonly registerOfBit = new Map<string, Register>();
  private readonly settled: Alarm;

  /** `outputsChanged` is told the port whose output selection was written. */
  constructor(
    private readonly block: Block,
    private readonly pins: Pins,
    bclk: Clock,
    outputsChanged: (port: number) => void,
  ) {
    this.settled = block.alarm('select-bits-settled', () => this.checkRules());
    for (const [name, address, title, port] of OUTPUT_REGISTERS) {
      const about = `Function select register ${title} (port P${port})`;
      const bitNames = portPins(port).map((_, bit) => `${name}_${bit}`);
      this.declare(name, address, about, bitNames, port, () => {
        if (portPins(port).some((pin) => this.faultOf(pin)))
          this.settled.afterTicks(bclk, SETTLING_CYCLES);
        outputsChanged(port);
      });
    }
    this.declare('IPS', 0x178, 'Input function select', ['IPS0', 'IPS1', 'IPS2', 'IPS3']);
    this.declare('IPSA', 0x179, 'Input function select A', ['IPSA_0']);
    block.onReset(() => this.selectInputs());
  }

  isSet(bit: string | undefined): boolean {
    return bit !== undefined && this.registerOfBit.get(bit)?.is(bit) === true;
  }

  /** Whether the PS bit has taken the pin from its port. */
  isPeripheral(pin: string): boolean {
    return this.isSet(OUTPUT_TABLE[pin]?.enable);
  }

  /** The peripheral output on a pin; none for a port, or for a forbidden setting. */
  outputOf(pin: string): string | undefined {
    const choice = OUTPUT_TABLE[pin];
    if (!choice || !this.isSet(choice.enable)) return undefined;
    return Object.keys(choice.functions).find((name) =>
      Object.entries(choice.functions[name]).every(([bit, value]) => this.isSet(bit) === !!value),
    );
  }

  /** The analog function that a pin is set aside for. */
  analogUseOf(pin: string): string | undefined {
    if (!this.isSet(ANALOG_BIT_OF_PIN.get(pin))) return undefined;
    return Object.keys(PIN_FUNCTIONS).find(
      (name) => /^(AN|DA)/.test(name) && PIN_FUNCTIONS[name][0] === pin,
    );
  }

  private declare(
    name: string,
    address: number,
    about: string,
    bitNames: readonly string[],
    port?: number,
    onChange?: () => void,
  ): void {
    const fields: Record<string, FieldSpec> = {};
    bitNames.forEach((bitName, bit) => {
      const meaning = describeBit(bitName, `P${port}_${bit}`);
      if (meaning) fields[bitName] = { bits: bit, ...meaning };
    });
    const register = this.block.register({
      name,
      about,
      address,
      reset: 0,
      fields,
      protect: name === 'PS3' ? 'PRC2' : undefined,
      onWrite: ({ previous, value }) => {
        if (value === previous) return;
        onChange?.();
        this.selectInputs();
      },
      explain: port === undefined ? undefined : () => this.explain(port),
    });
    for (const bitName in fields) this.registerOfBit.set(bitName, register);
  }

  private explain(port: number): string {
    const taken = portPins(port).filter((pin) => this.isPeripheral(pin));
    const uses = taken.map((pin) => `${pin} is ${this.outputOf(pin) ?? 'not driven'}`);
    return uses.join(', ') || `no peripheral output on P${port}`;
  }

  private faultOf(pin: string): [message: string, section: string] | undefined {
    if (!this.isPeripheral(pin)) return undefined;
    if (this.outputOf(pin) === undefined) {
      return [`The select bits of ${pin} choose no function, so it is not driven`, '24.3'];
    }
    const bit = /^P7_([0-46])$/.exec(pin)?.[1];
    if (!bit || !this.isSet(`PSL1_${bit}`) || !this.isSet(`PSC_${bit}`)) return undefined;
    return [`PSC_${bit} must be 0 while PSL1_${bit} is 1`, '24.5'];
  }

  private checkRules(): void {
    for (const [pin, choice] of Object.entries(OUTPUT_TABLE)) {
      const fault = this.faultOf(pin);
      if (fault && choice) this.registerOfBit.get(choice.enable)?.warn(...fault);
    }
  }

  private selectInputs(): void {
    for (const name of SWITCHED_INPUTS) {
      const index = Number(this.isSet(SELECT_BIT_OF_INPUT.get(name)));
      const isAnalog = this.isSet(ANALOG_BIT_OF_PIN.get(PIN_FUNCTIONS[name][index]));
      this.pins.selectInput(name, isAnalog ? -1 : index);
    }
  }
}
