import { Emitter } from '../../core/signal/outlet';
import { Alarm } from '../../core/time/alarm';
import { UserError } from '../../core/user-error';
import type { Chip } from '../../peripherals/chip';

/** A UART's number, or the first to transmit in UART mode, or none. */
export type ConsoleChoice = number | 'auto' | 'none';

/** How long typed text waits for a UART to speak first, before it goes to one that is merely set up. */
const SILENT_FIRMWARE_NS = 20_000_000;

const RECENT_BYTES = 8192;
const MOST_BACKLOG_BYTES = 1 << 20;

interface Channel {
  write(data: Uint8Array): void;
  readonly backlog: number;
}

/** The firmware's console: one UART, tapped behind its pins, or the system calls of `gnu-sim`. */
export class FirmwareConsole {
  readonly output = new Emitter<number>();
  private channel: Channel | undefined = undefined;
  private readonly typedAhead: number[] = [];
  private readonly ring = new Uint8Array(RECENT_BYTES);
  private outputCount = 0;
  private readonly patience: Alarm;

  constructor(
    private readonly chip: Chip,
    private readonly choice: ConsoleChoice = 'auto',
  ) {
    this.patience = new Alarm(chip.scope, 'console', () => this.trySilentUart(), 'input');
    this.output.watch((byte) => (this.ring[this.outputCount++ % RECENT_BYTES] = byte));
    if (choice === 'none') return;
    if (chip.gnuSim) {
      this.channel = chip.gnuSim;
      chip.gnuSim.output.watch((byte) => this.output.emit(byte));
      return;
    }
    if (choice !== 'auto') this.channel = chip.serial.uarts[choice];
    for (const uart of chip.serial.uarts) {
      uart.transmitted.watch((word) => {
        if (!this.channel && uart.asynchronous) {
          this.channel = uart;
          this.deliverTypedAhead(uart);
        }
        if (uart === this.channel) this.output.emit(word & 0xff);
      });
    }
  }

  /** The last few kilobytes of output. */
  get recent(): Uint8Array {
    const split = this.outputCount % RECENT_BYTES;
    const older = this.ring.subarray(this.outputCount < RECENT_BYTES ? RECENT_BYTES : split);
    return Buffer.concat([older, this.ring.subarray(0, split)]);
  }

  /** Bytes that were written and that the firmware has not been sent yet. */
  get backlog(): number {
    return this.channel?.backlog ?? this.typedAhead.length;
  }

  write(data: Uint8Array): void {
    if (this.choice === 'none') return;
    if (this.backlog + data.length > MOST_BACKLOG_BYTES) {
      throw new UserError(
        `The console queues at most ${MOST_BACKLOG_BYTES} bytes; let the firmware read some first`,
      );
    }
    if (this.channel) return this.channel.write(data);
    for (const byte of data) this.typedAhead.push(byte);
    if (!this.patience.armed) this.patience.after(SILENT_FIRMWARE_NS);
  }

  /** Lets a `gnu-sim` program see the end of its input. A serial line has none. */
  end(): void {
    this.chip.gnuSim?.endInput();
  }

  /** Firmware that only answers never transmits first. */
  private trySilentUart(): void {
    const uart = this.chip.serial.uarts.find(({ asynchronous }) => asynchronous);
    if (uart) this.deliverTypedAhead(uart);
    else if (this.chip.machine.nextActivityNs !== Infinity) this.patience.after(SILENT_FIRMWARE_NS);
  }

  private deliverTypedAhead(channel: Channel): void {
    this.patience.cancel();
    // This is inside a run, where a refusal has nobody to go to. Others may have filled the UART.
    const room = MOST_BACKLOG_BYTES - channel.backlog;
    const data = Uint8Array.from(this.typedAhead.splice(0)).subarray(0, room);
    if (data.length > 0) channel.write(data);
  }
}
