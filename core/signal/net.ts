import type { Scope } from '../state/scope';
import type { Scheduler } from '../time/scheduler';
import type { Connection } from './driver';
import type { Level } from './level';

/** A loop of gates with no delay in it would never settle. */
const MOST_SETTLING_ROUNDS = 64;

/** For `Sensor`, which is how a part of the machine listens to a net. */
export interface NetListener {
  listensTo(net: Net): boolean;
  notice(): void;
}

interface Watcher {
  level: Level;
  readonly listener: (level: Level) => void;
}

/** What joined nets share. Its lists are replaced, never changed, so listeners may come and go. */
class Junction {
  connections: readonly Connection[] = [];
  sensors: readonly { net: Net; sensor: NetListener }[] = [];
  /** Those of the sensors that are listening. */
  listening: readonly NetListener[] = [];
  watchers: readonly Watcher[] = [];
  /** False only if at most one driver may be strong. */
  contested = true;
  busy = false;
  stale = false;

  constructor(readonly nets: readonly Net[]) {}
}

/** A wire. A strong drive beats a pull; between two of a kind, low wins. */
export class Net {
  /** Called when strong drivers disagree. */
  onConflict: (() => void) | undefined = undefined;
  private junction = new Junction([this]);
  private readonly scheduler: Scheduler;

  constructor(
    scope: Scope,
    readonly name: string,
  ) {
    this.scheduler = scope.scheduler;
    const own = (): Connection[] => this.junction.connections.filter(({ net }) => net === this);
    scope.customState<string[]>(name, {
      save: () => own().flatMap(({ enabled, driver }) => (enabled ? [driver.path] : [])),
      restore: (saved) => own().forEach((way) => (way.enabled = saved.includes(way.driver.path))),
    });
    scope.afterRestore(() => {
      this.junction.contested = true;
      this.listenersChanged();
      for (const watcher of this.junction.watchers) watcher.level = this.level;
    });
  }

  get level(): Level {
    let level: Level = 'z';
    let strong = false;
    for (const connection of this.junction.connections) {
      const drive = connection.drive;
      if (drive === 0) return 0;
      if (drive === 1) {
        level = 1;
        strong = true;
      } else if (drive === 'pull-down' && !strong) level = 0;
      else if (drive === 'pull-up' && level === 'z') level = 1;
    }
    return level;
  }

  get listenedTo(): boolean {
    const { watchers, listening } = this.junction;
    return watchers.length > 0 || listening.length > 0;
  }

  /** What a driver that is already strong does here concerns nobody, and can cause no conflict. */
  get isQuiet(): boolean {
    return !this.junction.contested && !this.listenedTo;
  }

  /**
   * Observes from outside the machine, and returns the way to stop. Watchers hear of a change
   * before sensors do, and hear nothing while history is replayed.
   */
  watch(listener: (level: Level) => void): () => void {
    const watcher = { level: this.level, listener };
    this.junction.watchers = [...this.junction.watchers, watcher];
    this.listenersChanged();
    return () => {
      this.junction.watchers = this.junction.watchers.filter((other) => other !== watcher);
      this.listenersChanged();
    };
  }

  /** Makes the two one wire, for good. Part of wiring a machine. */
  join(other: Net): void {
    const [a, b] = [this.junction, other.junction];
    if (a === b) return;
    const joined = new Junction([...a.nets, ...b.nets]);
    joined.connections = [...a.connections, ...b.connections];
    joined.sensors = [...a.sensors, ...b.sensors];
    joined.watchers = [...a.watchers, ...b.watchers];
    for (const net of joined.nets) net.junction = joined;
    this.listenersChanged();
    this.update();
  }

  /** Makes several changes to this net's drivers count as one. */
  change(changes: () => void): void {
    const junction = this.junction;
    const wasBusy = junction.busy;
    junction.busy = true;
    try {
      changes();
    } finally {
      junction.busy = wasBusy;
    }
    this.update();
  }

  /** For drivers. */
  add(connection: Connection): void {
    this.junction.connections = [...this.junction.connections, connection];
  }

  /** For sensors. */
  addSensor(sensor: NetListener): void {
    this.junction.sensors = [...this.junction.sensors, { net: this, sensor }];
  }

  /** For sensors. */
  listenersChanged(): void {
    const { junction } = this;
    junction.listening = junction.sensors
      .filter(({ net, sensor }) => sensor.listensTo(net))
      .map(({ sensor }) => sensor);
    for (const { driver } of junction.connections) driver.scheduleEdge();
  }

  /** For drivers. A change made by a listener is announced after all have heard of this one. */
  update(): void {
    const junction = this.junction;
    junction.stale = true;
    if (junction.busy) return;
    junction.busy = true;
    try {
      for (let round = 0; junction.stale && round < MOST_SETTLING_ROUNDS; round++) {
        junction.stale = false;
        this.announce(junction);
      }
    } finally {
      junction.busy = false;
    }
  }

  private announce(junction: Junction): void {
    junction.contested = isContested(junction.connections);
    if (junction.contested && inConflict(junction.connections))
      junction.nets.find((net) => net.onConflict)?.onConflict?.();
    if (junction.watchers.length > 0) this.tellWatchers(junction.watchers);
    for (const sensor of junction.listening) sensor.notice();
  }

  private tellWatchers(watchers: readonly Watcher[]): void {
    const level = this.level;
    for (const watcher of watchers) {
      if (watcher.level === level) continue;
      watcher.level = level;
      if (!this.scheduler.muted) watcher.listener(level);
    }
  }
}

function isContested(connections: readonly Connection[]): boolean {
  let active = 0;
  for (const connection of connections) if (connection.mayBeStrong) active++;
  return active > 1;
}

function inConflict(connections: readonly Connection[]): boolean {
  return [0, 1].every((bit) => connections.some(({ drive }) => drive === bit));
}
