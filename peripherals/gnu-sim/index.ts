import type { Bus } from '../../core/bus/bus';
import { ADDRESS_SPACE } from '../../core/bus/region';
import { addStorage } from '../../core/bus/storage';
import { formatAddress } from '../../core/format';
import type { Outlet } from '../../core/signal/outlet';
import { SimConsole } from './console';
import { type SystemCallNeeds, SystemCalls } from './system-calls';

const SYSTEM_CALL = 0x400;
const PUT_CHARACTER = 0x401;
/** The simulator's sketch of UART1, at its M32C and its M16C addresses. */
const UART_TRANSMIT = [0x2ea, 0x3aa];
const UART_STATUS = [0x2ed, 0x3ad];
const UART_RECEIVE = 0x2ee;
const STATUS_INPUT_WAITING = 0x02;
const STATUS_NO_INPUT = 0x0a;

/** The console of a program built with `-msim`. */
export interface GnuSim {
  /** Each byte of stdout and stderr. */
  readonly output: Outlet<number>;
  /** How many bytes of stdin the program has not read yet. */
  readonly backlog: number;
  /** Adds to stdin. */
  write(data: Uint8Array, atNs?: number): void;
  /** Ends stdin: once it is used up, `read` returns 0 in place of waiting. */
  endInput(atNs?: number): void;
}

interface SpecialByte {
  readonly peek?: () => number;
  readonly onRead?: () => void;
  readonly onWrite?: (value: number) => void;
}

export function createGnuSim(needs: SystemCallNeeds): GnuSim {
  const { bus } = needs;
  const block = needs.block('gnu-sim', '3');
  const console = new SimConsole(block);
  const calls = new SystemCalls(block, console, needs);
  const uart = block.state<{ sentZero: boolean }>({ sentZero: false }, 'uart');

  /** The second zero byte ends the run. */
  function transmit(byte: number): void {
    if (byte !== 0) console.output.emit(byte);
    else if (uart.sentZero) calls.exit(0);
    else uart.sentZero = true;
  }
  const status = (): number =>
    console.nextByte === undefined ? STATUS_NO_INPUT : STATUS_INPUT_WAITING;

  const ram = { name: 'RAM', kind: 'ram', start: 0, end: ADDRESS_SPACE } as const;
  addStorage(block.scope, 'ram', bus, ram, 0);
  bus.map(ram);
  mapByte(bus, SYSTEM_CALL, { onWrite: (call) => calls.request(call) });
  mapByte(bus, PUT_CHARACTER, { onWrite: (byte) => console.output.emit(byte) });
  for (const address of UART_TRANSMIT) mapByte(bus, address, { onWrite: transmit });
  for (const address of UART_STATUS) mapByte(bus, address, { peek: status });
  mapByte(bus, UART_RECEIVE, { peek: () => console.nextByte ?? 0, onRead: () => console.take(1) });

  return {
    output: console.output,
    get backlog() {
      return console.backlog;
    },
    write: (data, atNs) => console.send(Uint8Array.from(data), atNs),
    endInput: (atNs) => console.send(null, atNs),
  };
}

/** A byte of RAM that does something more. */
function mapByte(bus: Bus, address: number, special: SpecialByte): void {
  const peek = special.peek ?? ((): number => bus.bytes[address]);
  bus.map({
    name: `simulator port ${formatAddress(address)}`,
    kind: 'device',
    stored: true,
    start: address,
    end: address + 1,
    device: {
      peek,
      read: () => {
        const value = peek();
        special.onRead?.();
        return value;
      },
      write: (_address, _size, value) => {
        bus.bytes[address] = value;
        special.onWrite?.(value);
      },
    },
  });
}
