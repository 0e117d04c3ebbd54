import type { Bit } from '../../core/signal/level';
import { Emitter } from '../../core/signal/outlet';
import type { Scope } from '../../core/state/scope';
import { Alarm } from '../../core/time/alarm';
import { Clock } from '../../core/time/clock';
import {
  type CanErrorKind,
  type Exchange,
  type Outcome,
  type Party,
  workOutExchange,
} from './exchange';
import { type CanFrame, sameFrame } from './frame';
import { arbitrationRank } from './frame-bits';

/** The oscillator tolerance of Table 23.1, for each of two nodes. */
const RATE_TOLERANCE = 2 * 0.0158;
/** Bit rates are kept in these parts of a hertz, so that thirds and the like stay exact. */
const RATE_STEPS = 2520;

/** How a node would take part in an exchange that began now. */
export interface Stance extends Omit<Party, 'outOfStep' | 'leavesAt'> {
  readonly bitRate: number;
}

/** The levels of an exchange, one a tick of `clock` from `startTick` on. */
export interface Levels {
  readonly clock: Clock;
  readonly startTick: number;
  readonly line: readonly Bit[];
  /** What this node drives, if it takes part. */
  readonly output: readonly Bit[] | undefined;
}

export interface CanNode {
  readonly name: string;
  /** Nothing if it would not take part. It must change nothing. */
  stance(segment: Segment): Stance | undefined;
  /** An exchange began. Without a `party`, this node is not in it. */
  began?(segment: Segment, party: Party | undefined): void;
  /** At the start of an exchange, and again if its course changes. */
  show?(segment: Segment, levels: Levels): void;
  hear(outcome: Outcome): void;
  /** The intermission is over. */
  ended?(segment: Segment): void;
}

interface Member extends Party {
  /** Its place among the segment's nodes. */
  readonly node: number;
}

interface Round {
  readonly parties: readonly Member[];
  readonly winner: CanFrame;
  readonly injected: CanErrorKind | null;
  readonly startTick: number;
  /** The steps up to here have happened. */
  doneBits: number;
}

function sameMember(a: Member, b: Member): boolean {
  return (
    a.node === b.node &&
    a.errorActive === b.errorActive &&
    a.monitoring === b.monitoring &&
    a.acknowledgesItself === b.acknowledgesItself &&
    a.outOfStep === b.outOfStep &&
    a.leavesAt === b.leavesAt &&
    (a.frame && b.frame ? sameFrame(a.frame, b.frame) : a.frame === b.frame)
  );
}

function sameCourse(a: Round, b: Round): boolean {
  if (a.injected !== b.injected || a.parties.length !== b.parties.length) return false;
  return a.parties.every((party, index) => sameMember(party, b.parties[index]));
}

/** A CAN wire and the nodes on it. It runs one exchange at a time, at the winner's bit rate. */
export class Segment {
  /** Once for each frame that gets through, even if two nodes sent the very same. */
  readonly completed = new Emitter<{ frame: CanFrame; sender: string }>();
  readonly nodes: CanNode[] = [];
  private readonly clock: Clock;
  private readonly alarm: Alarm;
  private readonly state: { round: Round | null };
  /** The latest that was worked out. A node that retries for ever needs the same one each time. */
  private worked: { round: Round; exchange: Exchange } | undefined = undefined;

  /** `takeInjected` gives the error, if any, that is to spoil the exchange about to begin. */
  constructor(
    scope: Scope,
    private readonly takeInjected: () => CanErrorKind | null = () => null,
  ) {
    this.clock = new Clock(scope, 'bit-clock');
    this.alarm = new Alarm(scope, 'step', () => this.step());
    this.state = scope.state<{ round: Round | null }>('wire', { round: null });
  }

  get busy(): boolean {
    return this.state.round !== null;
  }

  /** Starts an exchange now, if the wire is idle and any node has a frame for it. */
  begin(): void {
    if (this.busy) return;
    const stances = this.nodes.map((node) => node.stance(this));
    let first: { frame: CanFrame; bitRate: number } | undefined;
    for (const stance of stances) {
      if (!stance?.frame) continue;
      if (first && arbitrationRank(first.frame) <= arbitrationRank(stance.frame)) continue;
      first = { frame: stance.frame, bitRate: stance.bitRate };
    }
    if (!first) return;

    const { frame: winner, bitRate } = first;
    const parties: Member[] = [];
    stances.forEach((stance, node) => {
      if (!stance) return;
      const outOfStep = Math.abs(stance.bitRate / bitRate - 1) > RATE_TOLERANCE;
      parties.push({
        node,
        frame: outOfStep ? null : stance.frame,
        errorActive: stance.errorActive,
        monitoring: stance.monitoring,
        acknowledgesItself: stance.acknowledgesItself,
        outOfStep,
        leavesAt: null,
      });
    });
    this.clock.oscillate(Math.max(1, Math.round(bitRate * RATE_STEPS)), RATE_STEPS);
    this.clock.restartPeriod();
    const injected = this.takeInjected();
    const round = { parties, winner, injected, startTick: this.clock.ticks, doneBits: 0 };
    this.state.round = round;
    this.nodes.forEach((node, index) => {
      const party = parties.find((other) => other.node === index);
      node.began?.(this, party);
    });
    this.follow(round);
  }

  /** Takes a node out of the exchange in progress. Others may see errors because of that. */
  withdraw(node: CanNode): void {
    const round = this.state.round;
    const index = this.nodes.indexOf(node);
    const isIt = (party: Member): boolean => party.node === index && party.leavesAt === null;
    if (!round?.parties.some(isIt)) return;
    const leavesAt = this.clock.ticks - round.startTick + 1;
    const parties = round.parties.map((party) => (isIt(party) ? { ...party, leavesAt } : party));
    this.state.round = { ...round, parties };
    this.follow(this.state.round);
  }

  private exchangeOf(round: Round): Exchange {
    const { worked } = this;
    if (worked && sameCourse(worked.round, round)) return worked.exchange;
    const exchange = workOutExchange(round.parties, round.winner, round.injected);
    this.worked = { round, exchange };
    return exchange;
  }

  private follow(round: Round): void {
    const exchange = this.exchangeOf(round);
    const { line, outputs } = exchange;
    this.nodes.forEach((node, index) => {
      const at = round.parties.findIndex(
        (party) => party.node === index && party.leavesAt === null,
      );
      node.show?.(this, {
        clock: this.clock,
        startTick: round.startTick,
        line,
        output: outputs[at],
      });
    });
    this.awaitStep(round, exchange);
  }

  private awaitStep({ startTick, doneBits }: Round, { steps, lengthBits }: Exchange): void {
    const next = steps.find(({ bits }) => bits > doneBits);
    this.alarm.atTick(this.clock, startTick + (next?.bits ?? lengthBits));
  }

  private step(): void {
    const round = this.state.round;
    if (!round) return;
    const exchange = this.exchangeOf(round);
    const doneBits = this.clock.ticks - round.startTick;
    if (doneBits >= exchange.lengthBits) return this.end();
    const doneBefore = round.doneBits;
    round.doneBits = doneBits;
    this.awaitStep(round, exchange);
    let announced = false;
    for (const { bits, party, outcome } of exchange.steps) {
      if (bits <= doneBefore || bits > doneBits) continue;
      const node = this.nodes[round.parties[party].node];
      if (outcome.kind === 'sent' && !announced) {
        announced = true;
        this.completed.emit({ frame: outcome.frame, sender: node.name });
      }
      node.hear(outcome);
    }
  }

  private end(): void {
    this.state.round = null;
    for (const node of this.nodes) node.ended?.(this);
    this.begin();
  }
}
