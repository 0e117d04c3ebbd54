import type { Door } from '../../core/machine/input-log';
import { AnalogNet } from '../../core/signal/analog-net';
import { Driver } from '../../core/signal/driver';
import type { Drive } from '../../core/signal/level';
import { Net } from '../../core/signal/net';
import { Sensor, type SensorOptions } from '../../core/signal/sensor';
import type { Scope } from '../../core/state/scope';
import { quoted, UserError } from '../../core/user-error';
import type { Block } from '../block';
import type { Part } from '../parts';
import { GENERATOR_COUNT, Generators, type Signal } from './generators';
import {
  CONTROL_PINS,
  FIRST_144_PIN_PORT,
  PIN_FUNCTIONS,
  PORT_COUNT,
  portPins,
  SUPPLY_PINS,
} from './pin-functions';
import { canonicalPinName } from './pin-names';

export const SUPPLY_VOLTS = 5;

export interface Pin {
  readonly name: string;
  readonly net: Net;
  readonly analog: AnalogNet;
  /** What the user's tools drive the pin with. Change it only from inside an input. */
  readonly outside: Driver;
}

/** The chip's pads. Blocks reach them by function, and the port block routes between the two. */
export class Pins {
  /** The pins that this part's package has. */
  readonly names: readonly string[];
  private readonly pads = new Map<string, Pin>();
  private readonly labels = new Map<string, string>();
  private readonly outputs = new Map<string, Driver>();
  private readonly sensors = new Map<string, Sensor[]>();
  private readonly levelDoor: Door<{ pin: string; drive: Drive }>;
  private readonly voltsDoor: Door<{ pin: string; volts: number | null }>;
  private readonly signalDoor: Door<{ pin: string; signal: Signal }>;
  private readonly generators: Generators;

  constructor(
    private readonly block: Block,
    part: Part,
  ) {
    const ports = Array.from({ length: PORT_COUNT }, (_, port) => portPins(port));
    const others = [...CONTROL_PINS, ...SUPPLY_PINS];
    for (const name of [...ports.flat(), ...others]) this.pads.set(name, this.createPad(name));
    const bonded = ports.slice(0, part.pinCount === 144 ? PORT_COUNT : FIRST_144_PIN_PORT);
    this.names = part.pinCount === 0 ? [] : [...bonded.flat(), ...others];
    this.generators = new Generators(block, (name) => this.pad(name));
    this.levelDoor = block.door('level', ({ pin, drive }) => this.takeOver(pin).outside.set(drive));
    this.voltsDoor = block.door('volts', ({ pin, volts }) =>
      this.takeOver(pin).analog.set('outside', volts),
    );
    this.signalDoor = block.door('signal', ({ pin, signal }) =>
      this.generators.play(this.pad(pin), signal),
    );
  }

  /** A pin as a user names it. Throws a `UserError` that suggests the nearest name. */
  find(name: string): Pin {
    if (this.names.includes(name)) return this.pad(name);
    const labelled = [...this.labels].find(
      ([, label]) => label.toUpperCase() === name.toUpperCase(),
    );
    return this.pad(labelled?.[0] ?? canonicalPinName(name, this.names, [...this.labels.values()]));
  }

  /** Gives a pin a name of the user's own, which then works wherever a pin is named. */
  addLabel(name: string, label: string): void {
    const pin = this.find(name).name;
    const folded = label.toUpperCase();
    const taken = [...this.pads.keys(), ...Object.keys(PIN_FUNCTIONS), ...this.labels.values()];
    if (taken.some((other) => other.toUpperCase() === folded)) {
      throw new UserError(`${label} is already the name of a pin`);
    }
    if (this.labels.has(pin))
      throw new UserError(`${pin} already has the label ${this.labels.get(pin)}`);
    this.labels.set(pin, label);
  }

  labelOf(pin: string): string | undefined {
    return this.labels.get(pin);
  }

  /** Drives a pin from outside. */
  set(name: string, drive: Drive, atNs?: number): void {
    this.levelDoor({ pin: this.find(name).name, drive }, atNs);
  }

  /** Forces a voltage from outside, or with `null` lets go. */
  setVolts(name: string, volts: number | null, atNs?: number): void {
    this.voltsDoor({ pin: this.find(name).name, volts }, atNs);
  }

  /** Has a generator play onto a pin, until it ends or the pin is set. */
  play(name: string, signal: Signal, atNs?: number): void {
    const pin = this.find(name);
    if (atNs === undefined && !this.generators.hasRoomFor(pin)) {
      throw new UserError(
        `All ${GENERATOR_COUNT} signal generators are busy; set one of their pins to stop it`,
      );
    }
    this.signalDoor({ pin: pin.name, signal }, atNs);
  }

  /** The pins of a port as a user names it, such as `P6`, from bit 0 up. */
  findPort(name: string): Pin[] {
    const port = /^p?(\d{1,2})$/i.exec(name.trim())?.[1];
    const names = this.names.filter((pin) => pin.startsWith(`P${Number(port)}_`));
    if (names.length === 0) throw new UserError(`This chip has no port ${quoted(name)}`);
    return names.map((pin) => this.pad(pin));
  }

  /** For blocks: a pad by its exact port or function name, bonded or not. */
  pad(name: string): Pin {
    const pad = this.pads.get(name) ?? this.pads.get(PIN_FUNCTIONS[name]?.[0]);
    if (!pad) throw new Error(`No pad is named ${name}`);
    return pad;
  }

  /** For blocks, while wiring: the driver of an output function, such as `TA0OUT`. */
  output(name: string): Driver {
    if (!(name in PIN_FUNCTIONS)) throw new Error(`No pin function is named ${name}`);
    let driver = this.outputs.get(name);
    if (!driver) this.outputs.set(name, (driver = new Driver(this.block.scope.child('out'), name)));
    return driver;
  }

  /** For blocks, while wiring: a sensor on an input function, which follows its select bits. */
  input(scope: Scope, name: string, options: SensorOptions): Sensor {
    const nets = (PIN_FUNCTIONS[name] ?? [name]).map((pin) => this.pad(pin).net);
    const sensor = new Sensor(scope, name, nets, options);
    this.sensors.set(name, [...(this.sensors.get(name) ?? []), sensor]);
    return sensor;
  }

  /** For the port block: which of its pins an input function listens to; -1 for none. */
  selectInput(name: string, index: number): void {
    for (const sensor of this.sensors.get(name) ?? []) sensor.select(index);
  }

  private takeOver(name: string): Pin {
    const pin = this.pad(name);
    this.generators.stop(pin);
    return pin;
  }

  private createPad(name: string): Pin {
    const scope = this.block.scope;
    const net = new Net(scope, name);
    net.onConflict = () => this.block.warn(`${name} is driven high and low at once; it reads low`);
    const outside = new Driver(scope.child('outside'), name);
    outside.connect(net);
    const isSupply = SUPPLY_PINS.some((supply) => supply === name);
    const restingVolts = (): number => (isSupply || net.level === 1 ? SUPPLY_VOLTS : 0);
    return { name, net, outside, analog: new AnalogNet(scope.child('volts'), name, restingVolts) };
  }
}
