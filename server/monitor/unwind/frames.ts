import type { SymbolTable } from '../../../core/image/symbols';
import type { Chip } from '../../../peripherals/chip';
import { followsCall, instructionAt, isHandler } from './code';
import { explore, Path } from './path';

/** Stand-ins, beyond the address space, for SP and FB as a function was entered with them. */
const ENTRY_SP = 0x2000000;
const ENTRY_FB = 0x3000000;
/** How far up the stack a return address is looked for, when the code does not tell. */
const GUESS_BYTES = 256;

export interface Frame {
  readonly pc: number;
  /** `call` and `guess` are at a return address, and the others at the next instruction to run. */
  readonly kind: 'current' | 'call' | 'interrupted' | 'guess';
}

interface Caller {
  readonly path: Path;
  readonly kind: Frame['kind'];
}

/** Finds a function's caller from its machine code. */
class Unwinder {
  constructor(
    private readonly chip: Chip,
    private readonly symbols: SymbolTable,
  ) {}

  callerOf({ path, kind }: Caller): Caller | undefined {
    const symbol = this.symbols.at(kind === 'call' || kind === 'guess' ? path.pc - 1 : path.pc);
    const entry = symbol?.kind === 'function' ? symbol.address : undefined;
    const endsInCall = entry !== undefined && this.symbols.at(path.pc) !== symbol;
    return (
      (endsInCall ? undefined : this.byReturning(path)) ??
      (entry === undefined ? this.byGuessing(path) : this.byEntering(path, entry))
    );
  }

  /** Follows the code on to any return. That needs no symbols, and is right in a prologue too. */
  private byReturning(start: Path): Caller | undefined {
    const { bus, cpu } = this.chip;
    for (const [reached, { mnemonic }] of explore(bus, this.symbols, start)) {
      let caller: Caller | undefined;
      if (mnemonic === 'RTS') caller = this.returnFromCall(reached.fork());
      else if (mnemonic === 'REIT') caller = this.returnFromInterrupt(reached.fork());
      else if (mnemonic === 'EXITD') {
        const path = reached.fork();
        path.sp = path.fb;
        path.fb = path.pop(4);
        caller = this.returnFromCall(path);
      } else if (mnemonic === 'FREIT') {
        caller = { path: reached.fork(cpu.readRegister('svp')), kind: 'interrupted' };
        caller.path.flg = cpu.readRegister('svf');
      }
      if (caller) return caller;
    }
    return undefined;
  }

  /** For a function that never returns: follows it from its entry to here, and undoes that. */
  private byEntering(here: Path, entry: number): Caller | undefined {
    const { bus } = this.chip;
    const start = new Path(bus, entry, here.flg, [ENTRY_SP, ENTRY_SP], [ENTRY_FB, ENTRY_FB]);
    let model: Path | undefined;
    for (const [path, { address, length, mnemonic }] of explore(bus, this.symbols, start)) {
      const isHere = address === here.pc;
      const callsFromHere = address + length === here.pc && mnemonic.startsWith('JSR');
      // The cases of a switch are reached through a table, with the stack as it is at the jump.
      if (isHere || callsFromHere || mnemonic === 'JMPI') model = path.fork();
      if (isHere || callsFromHere) break;
    }
    if (!model) return undefined;

    const shift = model.fb < ENTRY_SP ? here.fb - model.fb : here.sp - model.sp;
    const path = here.fork();
    const savedFb = [...model.pushed].find(([at, value]) => value === ENTRY_FB && at >= model.sp);
    if (savedFb) {
      path.sp = savedFb[0] + shift;
      path.fb = path.pop(4);
    }
    path.sp = ENTRY_SP + shift;
    return isHandler(this.chip, entry) ? this.returnFromInterrupt(path) : this.returnFromCall(path);
  }

  private byGuessing(here: Path): Caller | undefined {
    for (let offset = 0; offset < GUESS_BYTES; offset++) {
      const path = here.fork();
      path.sp += offset;
      if (this.returnFromCall(path)) return { path, kind: 'guess' };
    }
    return undefined;
  }

  private returnFromCall(path: Path): Caller | undefined {
    path.pc = path.pop(4);
    return followsCall(this.chip.bus, path.pc) ? { path, kind: 'call' } : undefined;
  }

  private returnFromInterrupt(path: Path): Caller | undefined {
    path.pc = path.pop(4);
    path.flg = path.pop(2);
    return instructionAt(this.chip.bus, path.pc) ? { path, kind: 'interrupted' } : undefined;
  }
}

/** The frames from the innermost out. On a damaged stack there may be no end to them. */
export function* unwind(chip: Chip, symbols: SymbolTable): Generator<Frame> {
  const { cpu, bus } = chip;
  const unwinder = new Unwinder(chip, symbols);
  const path = new Path(
    bus,
    cpu.pc,
    cpu.readRegister('flg'),
    [cpu.readRegister('isp'), cpu.readRegister('usp')],
    [cpu.readRegister('fb', 0), cpu.readRegister('fb', 1)],
  );
  let frame: Caller | undefined = { path, kind: 'current' };
  for (; frame; frame = unwinder.callerOf(frame)) {
    frame.path.pushed.clear();
    yield { pc: frame.path.pc, kind: frame.kind };
  }
}
