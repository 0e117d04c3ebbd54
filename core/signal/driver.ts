import type { Scope } from '../state/scope';
import { Alarm } from '../time/alarm';
import type { Clock } from '../time/clock';
import type { Drive } from './level';
import type { Net } from './net';
import { driveAt, nextStepTick, type Playable } from './waveform';

type SavedDriver = Drive | { clock: string; waveform: Playable };

/** An output. It holds one drive or plays a waveform, onto the nets it is connected to. */
export class Driver {
  readonly path: string;
  private steady: Drive = 'z';
  private playing: { clock: Clock; waveform: Playable } | undefined = undefined;
  private readonly connections: Connection[] = [];
  private readonly edge: Alarm;

  constructor(scope: Scope, name: string) {
    this.path = scope.pathOf(name);
    this.edge = new Alarm(scope, name, () => this.changed(), 'edge');
    scope.customState<SavedDriver>(name, {
      save: () =>
        this.playing
          ? { clock: this.playing.clock.path, waveform: this.playing.waveform }
          : this.steady,
      restore: (saved) => {
        this.playing = undefined;
        if (typeof saved !== 'object') this.steady = saved;
        else
          this.playing = { clock: scope.scheduler.clockAt(saved.clock), waveform: saved.waveform };
      },
    });
    scope.afterRestore(() => this.scheduleEdge());
  }

  get drive(): Drive {
    const playing = this.playing;
    return playing ? driveAt(playing.waveform, playing.clock.ticks) : this.steady;
  }

  /** False if it is sure not to drive 0 or 1, which is known without working out a waveform. */
  get mayBeStrong(): boolean {
    return this.playing !== undefined || typeof this.steady === 'number';
  }

  set(drive: Drive): void {
    if (!this.playing && drive === this.steady) return;
    this.playing = undefined;
    this.steady = drive;
    this.changed();
  }

  /** Replaces whatever it did before. `waveform` must not be changed afterwards. */
  play(clock: Clock, waveform: Playable): void {
    const changesNothing = this.playing !== undefined && this.isUnnoticed;
    this.playing = { clock, waveform };
    if (!changesNothing) this.changed();
  }

  /** Part of wiring a machine. A connection that starts disabled serves as one way of a selector. */
  connect(net: Net, options: { enabled?: boolean; openDrain?: boolean } = {}): Connection {
    const connection = new Connection(this, net, options.openDrain ?? false);
    this.connections.push(connection);
    net.add(connection);
    connection.setEnabled(options.enabled ?? true);
    return connection;
  }

  /** For nets: a waveform's edges are events only while something listens for them. */
  scheduleEdge(): void {
    const playing = this.playing;
    if (playing && this.listenedTo) {
      const tick = nextStepTick(playing.waveform, playing.clock.ticks);
      if (tick !== Infinity) return this.edge.atTick(playing.clock, tick);
    }
    this.edge.cancel();
  }

  private get isUnnoticed(): boolean {
    const { connections } = this;
    for (let i = 0; i < connections.length; i++) {
      if (connections[i].enabled && !connections[i].net.isQuiet) return false;
    }
    return true;
  }

  private get listenedTo(): boolean {
    for (const { enabled, net } of this.connections) if (enabled && net.listenedTo) return true;
    return false;
  }

  private changed(): void {
    this.scheduleEdge();
    for (const connection of this.connections) if (connection.enabled) connection.net.update();
  }
}

/** One driver's way onto one net. The net saves whether it is enabled. */
export class Connection {
  enabled = false;

  constructor(
    readonly driver: Driver,
    readonly net: Net,
    private readonly openDrain: boolean,
  ) {}

  get drive(): Drive {
    if (!this.enabled) return 'z';
    const drive = this.driver.drive;
    return drive === 1 && this.openDrain ? 'z' : drive;
  }

  get mayBeStrong(): boolean {
    return this.enabled && this.driver.mayBeStrong;
  }

  /** To switch several connections of a net with no glitch, do it inside `net.change`. */
  setEnabled(enabled: boolean): void {
    if (enabled === this.enabled) return;
    this.enabled = enabled;
    this.driver.scheduleEdge();
    this.net.update();
  }
}
