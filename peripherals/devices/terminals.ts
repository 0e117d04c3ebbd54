import type { Driver } from '../../core/signal/driver';
import { type Bit, bitOf } from '../../core/signal/level';
import type { Net } from '../../core/signal/net';
import { UserError } from '../../core/user-error';

/** A place to clip a bus tool to: a net, and what the user's tools drive it with. A pin is one. */
interface Terminal {
  readonly name: string;
  readonly net: Net;
  readonly outside: Driver;
}

/** The places that masters and remote slaves can be pointed at while the machine runs. */
export class Terminals {
  readonly nets: readonly Net[];
  private readonly indices: ReadonlyMap<string, number>;

  constructor(private readonly terminals: readonly Terminal[]) {
    this.nets = terminals.map(({ net }) => net);
    this.indices = new Map(terminals.map(({ name }, index) => [name, index]));
  }

  /** Throws unless each signal that is given has a terminal of its own. */
  check(signals: Readonly<Record<string, string | undefined>>): void {
    const used = new Map<string, string>();
    for (const [signal, name] of Object.entries(signals)) {
      if (name === undefined) continue;
      if (!this.indices.has(name)) throw new UserError(`${signal}: there is no pin ${name}`);
      if (used.has(name))
        throw new UserError(`${used.get(name)} and ${signal} are both on ${name}`);
      used.set(name, signal);
    }
  }

  /** Into `nets`; -1 for a signal that is not wired. */
  indexOf(name: string | undefined): number {
    return this.indices.get(name ?? '') ?? -1;
  }

  driver(name: string | undefined): Driver | undefined {
    return this.terminals[this.indexOf(name)]?.outside;
  }

  /** An open-drain output with a pull-up. */
  pull(name: string, level: Bit): void {
    this.driver(name)?.set(level === 0 ? 0 : 'pull-up');
  }

  /** A line that floats or is not wired reads high. */
  read(name: string | undefined): Bit {
    return bitOf(this.nets[this.indexOf(name)]?.level !== 0);
  }
}
