type Digit4 = 0 | 1 | 2 | 3 | 4;
type Digit7 = Digit4 | 5 | 6 | 7;

/** A source with an interrupt control register, by that register's name without `IC`. */
export type VectoredSource =
  | `DM${0 | 1 | 2 | 3}`
  | `TA${Digit4}`
  | `TB${Digit4 | 5}`
  | `S${Digit4}${'T' | 'R'}`
  | `BCN${Digit4}`
  | `INT${Digit4 | 5}`
  | 'AD0'
  | 'KUP';

/** A source behind the IIOiIR and IIOiIE registers. `TM1j` stands for `PO1j` too: they share a bit. */
export type GroupedSource =
  | `SIO${0 | 1}${'R' | 'T'}`
  | `G${0 | 1}${'RI' | 'TO'}`
  | `SRT${0 | 1}`
  | 'BT1'
  | `TM1${Digit7}`
  | `CAN0${0 | 1 | 2}`;

/** The three sources of the watchdog vector. */
export type WatchdogVectorSource = 'watchdog' | 'oscillation-stop' | 'low-voltage';

/** A block's request line, to the CPU and the DMA controllers alike. */
export interface InterruptLine {
  request(): void;
  /**
   * False while another request would change nothing: its request bit is still set and no DMA
   * channel listens. A fast periodic source then need not schedule its events.
   */
  readonly wanted: boolean;
  /** Called when `wanted` turns true. */
  onWanted(listener: () => void): void;
}

export interface Interrupts {
  line(source: VectoredSource | GroupedSource): InterruptLine;
  requestWatchdogVector(source: WatchdogVectorSource): void;
  /** Called in wait or stop mode when a request is to end it. The clock block restarts the CPU. */
  onWake(listener: () => void): void;
  /** Whether a request that would end wait or stop mode is pending already. */
  readonly wakePending: boolean;
}
