import type { Bus, Trap } from '../bus/bus';
import { ADDRESS_MASK, ADDRESS_SPACE, type Region } from '../bus/region';
import type { LineProfile } from '../compiler/profile';
import { Emitter } from '../signal/outlet';
import type { CycleCounter } from '../time/cycle-counter';
import type { Execute } from './datapath';
import { type ByteReader, decode } from './decoder';
import { type Instruction, LONGEST_INSTRUCTION } from './instruction';
import { SEMANTICS } from './instructions';

const PAGE_BITS = 10;
const PAGE_SIZE = 1 << PAGE_BITS;
/** Together these keep the cache to some tens of megabytes. It starts afresh beyond either. */
const MOST_PAGES = 1024;
const MOST_LINES = 60_000;

/** A decoded instruction in its place in memory. */
export class Line {
  readonly execute: Execute;
  readonly address: number;
  readonly next: number;
  /** It is in the cache, which will tell when its bytes change. */
  cached = false;
  /** What the block compiler knows of it. */
  profile: LineProfile | undefined = undefined;

  constructor(
    readonly instruction: Instruction,
    /** With the wait states of fetching it. */
    readonly cycles: number,
    /** A breakpoint or an address match is on it. */
    public watched: boolean,
  ) {
    this.execute = SEMANTICS[instruction.mnemonic];
    this.address = instruction.address;
    this.next = (instruction.address + instruction.length) & ADDRESS_MASK;
  }
}

type Page = (Line | undefined)[];

function holdsCode(region: Region | undefined): boolean {
  return region !== undefined && (region.kind !== 'device' || region.stored === true);
}

/** Decodes each instruction once, and forgets it when its bytes change. */
export class CodeCache {
  readonly dropped = new Emitter<Line>();

  private readonly pages = new Array<Page | undefined>(ADDRESS_SPACE >> PAGE_BITS).fill(undefined);
  private readonly pagesInUse = new Set<number>();
  private lineCount = 0;
  private readonly writes: Trap;
  private readonly fetch: ByteReader;

  constructor(
    private readonly bus: Bus,
    cycles: CycleCounter,
    private readonly isWatched: (address: number) => boolean,
  ) {
    this.fetch = (address) => bus.peek(address);
    this.writes = bus.createTrap({
      onWrite: (address, size) => {
        this.invalidate(address, address + size);
        cycles.endSlice();
      },
    });
    bus.replaced.watch(({ start, end }) => this.invalidate(start, end));
  }

  /** Only what has been decoded already. */
  find(address: number): Line | undefined {
    const page = this.pages[address >> PAGE_BITS];
    return page === undefined ? undefined : page[address & (PAGE_SIZE - 1)];
  }

  /** Nothing if the opcode there is unassigned. */
  at(address: number): Line | undefined {
    return this.find(address) ?? this.load(address);
  }

  private load(address: number): Line | undefined {
    const instruction = decode(this.fetch, address);
    if (!instruction) return undefined;
    const end = address + instruction.length;
    const first = this.bus.regionAt(address);
    const last = this.bus.regionAt(end - 1);
    const waits = first?.fetchWaits?.(address, instruction.length) ?? 0;
    const line = new Line(instruction, instruction.cycles + waits, this.isWatched(address));
    if (holdsCode(first) && holdsCode(last)) {
      this.insert(line);
      if (first?.kind === 'ram' || last?.kind === 'ram') this.writes.cover(address, end);
    }
    return line;
  }

  private insert(line: Line): void {
    if (this.lineCount >= MOST_LINES || this.pagesInUse.size >= MOST_PAGES) {
      this.invalidate(0, ADDRESS_SPACE);
    }
    const number = line.address >> PAGE_BITS;
    const page = (this.pages[number] ??= new Array<undefined>(PAGE_SIZE).fill(undefined));
    page[line.address & (PAGE_SIZE - 1)] = line;
    this.pagesInUse.add(number);
    this.lineCount++;
    line.cached = true;
  }

  private invalidate(start: number, end: number): void {
    if (this.pagesInUse.size === 0) return;
    const reach = Math.max(0, start - LONGEST_INSTRUCTION);
    for (let number = reach >> PAGE_BITS; number <= (end - 1) >> PAGE_BITS; number++) {
      const page = this.pages[number];
      if (!page) continue;
      const base = number << PAGE_BITS;
      for (let at = Math.max(reach, base); at < Math.min(end, base + PAGE_SIZE); at++) {
        const line = page[at - base];
        if (!line || at + line.instruction.length <= start) continue;
        page[at - base] = undefined;
        this.drop(line);
      }
      if (start <= base && end >= base + PAGE_SIZE) {
        this.pages[number] = undefined;
        this.pagesInUse.delete(number);
      }
      // Bytes outside the range may belong to other instructions too, so they stay covered.
      const from = Math.max(start, base);
      const to = Math.min(end, base + PAGE_SIZE + LONGEST_INSTRUCTION);
      if (from < to && this.coversAny(from, to)) this.writes.uncover(from, to);
    }
  }

  private drop(line: Line): void {
    this.lineCount--;
    line.cached = false;
    this.dropped.emit(line);
  }

  private coversAny(start: number, end: number): boolean {
    for (let address = start; address < end; address++)
      if (this.writes.covers(address)) return true;
    return false;
  }
}
