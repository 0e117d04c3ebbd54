import { ADDRESS_MASK, type AddressRange, ERASED, RESET_VECTOR } from '../../../core/bus/region';
import type { Breakpoints } from '../../../core/debug/breakpoints';
import { formatAddress } from '../../../core/format';
import type { Image } from '../../../core/image/image';
import { SymbolTable } from '../../../core/image/symbols';
import { Hold } from '../../../core/time/cycle-counter';
import { UserError } from '../../../core/user-error';
import type { Chip } from '../../../peripherals/chip';
import { readFirmware } from '../../files/read';
import type { Session } from '../../session/session';
import { MOST_BREAKPOINTS } from '../limits';
import type { TargetMemory } from '../target';

const VECTOR_BYTES = 3;
const BRK = 0x00;
const UNWRITTEN = { rom: false, resetVector: false, start: Infinity, end: 0 };

/**
 * The chip's memory for GDB, and what follows from its `load`: new firmware starts from a reset,
 * whatever the chip was doing. GDB does not announce a load, so its traces have to tell.
 */
export class Memory implements TargetMemory {
  readonly flashBlocks: readonly AddressRange[];
  /** What plain writes have changed since the chip last ran. */
  private written = { ...UNWRITTEN };
  /** Where the last load started the chip, if not at its reset vector. */
  private ownEntry: number | undefined = undefined;
  private readonly chip: Chip;

  constructor(
    private readonly session: Session,
    private readonly breakpoints: Breakpoints,
  ) {
    this.chip = session.chip;
    this.flashBlocks = this.chip.flash.blocks;
  }

  read(address: number, length: number): Uint8Array {
    const { bus } = this.chip;
    let end = address;
    for (let region; end < address + length && (region = bus.regionAt(end));) end = region.end;
    return bus.peekBytes(address, Math.min(end - address, length));
  }

  find(pattern: Uint8Array, { start, end }: AddressRange): number | undefined {
    const starts = this.chip.bus.regions.map((region) => region.start).sort((a, b) => a - b);
    let searchedTo = start;
    for (const from of [start, ...starts]) {
      if (from < searchedTo || from >= end) continue;
      const data = this.read(from, end - from);
      const index = Buffer.from(data).indexOf(pattern);
      if (index >= 0) return from + index;
      searchedTo = from + data.length;
    }
    return undefined;
  }

  write(address: number, data: Uint8Array): void {
    const { bus, cpu, probe } = this.chip;
    const wasAtReset = cpu.pc === this.resetVector;
    const replaced = bus.peek(address, 1);
    probe.writeMemory(address, data);
    if (data.length === 1) this.noteByte(address, data[0], replaced);
    if (this.chip.gnuSim) return this.noteSimulatorWrite(address, address + data.length);
    const region = bus.regionAt(address);
    if (region?.kind !== 'rom' && !(region?.kind === 'device' && region.stored)) return;
    this.written.rom = true;
    if (address + data.length <= RESET_VECTOR) return;
    this.written.resetVector = true;
    if (wasAtReset) probe.reset();
  }

  eraseFlash({ start, end }: AddressRange): void {
    const covered = this.flashBlocks.reduce(
      (sum, block) => sum + Math.max(0, Math.min(end, block.end) - Math.max(start, block.start)),
      0,
    );
    if (covered !== end - start) {
      throw new UserError(`${formatAddress(start)} to ${formatAddress(end - 1)} is not all flash`);
    }
    this.write(start, new Uint8Array(covered).fill(ERASED));
  }

  /** A reset by pin, which keeps the sections that GDB has just put in RAM. */
  finishFlash(): void {
    const { cpu, probe } = this.chip;
    const { pc } = cpu;
    probe.reset();
    // GDB does not send a PC that it believes the chip to have already.
    if (pc === this.ownEntry) probe.writeRegister('pc', pc);
    this.written.resetVector = false;
    this.session.image = this.imageInChip();
  }

  /**
   * Where to go when GDB sets PC, which is the last thing that a load does. Files from the Renesas
   * tools have 0 for an entry address, and mean the reset vector.
   */
  entryFor(pc: number): number {
    if (this.written.resetVector || (this.written.rom && pc === 0)) this.finishFlash();
    if (!this.written.rom) return pc & ADDRESS_MASK;
    this.ownEntry = pc === 0 || pc === this.resetVector ? undefined : pc & ADDRESS_MASK;
    return this.ownEntry ?? this.resetVector;
  }

  /** The chip is about to run, so any load is over. */
  settle(): void {
    this.written = { ...UNWRITTEN };
  }

  /** A client that does not use `Z0` writes BRK over an opcode, and expects a stop at it. */
  private noteByte(address: number, byte: number, replaced: number): void {
    const { breakpoints, chip } = this;
    if (byte !== BRK) breakpoints.clear('written', address);
    else if (replaced !== BRK && breakpoints.count < MOST_BREAKPOINTS) {
      breakpoints.set('written', address, () => chip.bus.peek(address, 1) === BRK);
    }
  }

  /** A simulator program lives in RAM, so `run` needs a copy of it. The vector is loaded last. */
  private noteSimulatorWrite(start: number, end: number): void {
    const { written, session } = this;
    if (start < RESET_VECTOR) {
      written.start = Math.min(written.start, start);
      written.end = Math.max(written.end, end);
    }
    if (end <= RESET_VECTOR || written.end === 0) return;
    if (this.chip.cycles.isHeld(Hold.Exit)) this.chip.probe.reset();
    const data = this.read(written.start, written.end - written.start);
    session.image = this.imageInChip() ?? {
      name: session.image?.name ?? '',
      format: 'binary',
      segments: [{ address: written.start, data }],
      entry: this.resetVector,
      symbols: new SymbolTable(),
    };
  }

  /** Wrong symbols are worse than none. Most often, GDB has loaded the same file after a rebuild. */
  private imageInChip(): Image | undefined {
    const { image } = this.session;
    if (!image || this.holds(image)) return image;
    try {
      const rebuilt = readFirmware([image.name]);
      return this.holds(rebuilt) ? rebuilt : undefined;
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }

  private holds({ segments }: Image): boolean {
    return segments.every(
      ({ address, data }) => Buffer.compare(this.read(address, data.length), data) === 0,
    );
  }

  private get resetVector(): number {
    return this.chip.bus.peek(RESET_VECTOR, VECTOR_BYTES);
  }
}
