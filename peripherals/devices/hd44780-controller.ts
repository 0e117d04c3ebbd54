import type { Scope } from '../../core/state/scope';

const DDRAM_BYTES = 80;
const LINE_BYTES = 40;
const SECOND_LINE_ADDRESS = 0x40;
const CGRAM_BYTES = 64;
const BLANK = 0x20;

/** At the nominal 270 kHz. */
const EXECUTION_NS = 37_000;
const HOME_NS = 1_520_000;

/** An instruction is told by its highest set bit; the bits below are its arguments. */
const CLEAR = 0x01;
const HOME = 0x02;
const ENTRY_MODE = 0x04;
const DISPLAY_CONTROL = 0x08;
const SHIFT = 0x10;
const FUNCTION_SET = 0x20;
const SET_CGRAM_ADDRESS = 0x40;
const SET_DDRAM_ADDRESS = 0x80;

const ENTRY_INCREMENT = 0x02;
const ENTRY_SHIFT = 0x01;
const DISPLAY_ON = 0x04;
const CURSOR_ON = 0x02;
const BLINK_ON = 0x01;
const SHIFT_DISPLAY = 0x08;
const SHIFT_RIGHT = 0x04;
const EIGHT_BIT_BUS = 0x10;
const TWO_LINES = 0x08;

function wrap(value: number, length: number): number {
  return (value + length) % length;
}

/** The memories and instructions of an HD44780, as they are after its power-on reset. */
export class Hd44780Controller {
  private readonly state: {
    ddram: Uint8Array;
    cgram: Uint8Array;
    /** The address counter, as an index into one of the two. */
    index: number;
    inCgram: boolean;
    /** How far the display has moved to the left. */
    shift: number;
    entryMode: number;
    displayControl: number;
    functionSet: number;
  };

  constructor(scope: Scope) {
    this.state = scope.state<typeof this.state>('controller', {
      ddram: new Uint8Array(DDRAM_BYTES).fill(BLANK),
      cgram: new Uint8Array(CGRAM_BYTES),
      index: 0,
      inCgram: false,
      shift: 0,
      entryMode: ENTRY_INCREMENT,
      displayControl: 0,
      functionSet: EIGHT_BIT_BUS,
    });
  }

  get eightBitBus(): boolean {
    return (this.state.functionSet & EIGHT_BIT_BUS) !== 0;
  }

  get displayOn(): boolean {
    return (this.state.displayControl & DISPLAY_ON) !== 0;
  }

  get addressCounter(): number {
    const { index, inCgram } = this.state;
    const onSecondLine = !inCgram && this.twoLines && index >= LINE_BYTES;
    return onSecondLine ? index - LINE_BYTES + SECOND_LINE_ADDRESS : index;
  }

  /** The byte at the address counter. */
  get data(): number {
    return this.memory[this.state.index];
  }

  /** What is shown at a position of line 0 or 1. */
  cell(line: number, position: number): { code: number; hasCursor: boolean } {
    const { ddram, shift, index, inCgram, displayControl } = this.state;
    if (!this.displayOn || (line === 1 && !this.twoLines)) return { code: BLANK, hasCursor: false };
    const at =
      line * LINE_BYTES + ((position + shift) % (this.twoLines ? LINE_BYTES : DDRAM_BYTES));
    const cursorOn = (displayControl & (CURSOR_ON | BLINK_ON)) !== 0;
    return { code: ddram[at], hasCursor: cursorOn && !inCgram && at === index };
  }

  /** This and the next two return how long the controller is busy. */
  instruct(byte: number): number {
    const { state } = this;
    if (byte & SET_DDRAM_ADDRESS) this.setDdramAddress(byte & ~SET_DDRAM_ADDRESS);
    else if (byte & SET_CGRAM_ADDRESS)
      Object.assign(state, { inCgram: true, index: byte % CGRAM_BYTES });
    else if (byte & FUNCTION_SET) state.functionSet = byte;
    else if (byte & SHIFT) {
      const step = byte & SHIFT_RIGHT ? 1 : -1;
      if (byte & SHIFT_DISPLAY) this.shiftDisplay(-step);
      else this.moveCounter(step);
    } else if (byte & DISPLAY_CONTROL) state.displayControl = byte;
    else if (byte & ENTRY_MODE) state.entryMode = byte;
    else if (byte & (HOME | CLEAR)) {
      if (byte === CLEAR) {
        state.ddram.fill(BLANK);
        state.entryMode |= ENTRY_INCREMENT;
      }
      Object.assign(state, { inCgram: false, index: 0, shift: 0 });
      return HOME_NS;
    }
    return EXECUTION_NS;
  }

  write(byte: number): number {
    const { state } = this;
    this.memory[state.index] = byte;
    if (state.entryMode & ENTRY_SHIFT && !state.inCgram) this.shiftDisplay(this.entryStep);
    return this.advance();
  }

  /** Follows each read or write of data. */
  advance(): number {
    this.moveCounter(this.entryStep);
    return EXECUTION_NS;
  }

  private get twoLines(): boolean {
    return (this.state.functionSet & TWO_LINES) !== 0;
  }

  private get memory(): Uint8Array {
    return this.state.inCgram ? this.state.cgram : this.state.ddram;
  }

  private get entryStep(): number {
    return this.state.entryMode & ENTRY_INCREMENT ? 1 : -1;
  }

  private setDdramAddress(address: number): void {
    const onSecondLine = this.twoLines && address >= SECOND_LINE_ADDRESS;
    const index = onSecondLine ? address - SECOND_LINE_ADDRESS + LINE_BYTES : address;
    Object.assign(this.state, { inCgram: false, index: index % DDRAM_BYTES });
  }

  private moveCounter(step: number): void {
    this.state.index = wrap(this.state.index + step, this.memory.length);
  }

  private shiftDisplay(step: number): void {
    this.state.shift = wrap(this.state.shift + step, DDRAM_BYTES);
  }
}
