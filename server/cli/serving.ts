import { UserError } from '../../core/user-error';
import { serveGdb } from '../gdb';
import { formatEndpoint, isLoopback, type Listening } from '../net';
import { describeDiagnostic } from '../session/describe';
import type { Session } from '../session/session';
import { serveUart } from '../uart';
import { serveWeb } from '../web';
import type { ServeArguments } from './commands/serve';
import { DEMO_BOARD, DEMO_FIRMWARE, demoGuide } from './demo';
import { EXIT, untilSignalled } from './exit';
import { Workbench } from './workbench';

const DEFAULT_HOST = '127.0.0.1';
const DEFAULT_GDB_PORT = 3333;
const DEFAULT_WS_PORT = 3334;

function withDemo(args: ServeArguments): ServeArguments {
  if (args.firmware?.length)
    throw new UserError('--demo brings its own firmware; give one or the other');
  return { ...args, run: args.run ?? true, firmware: [DEMO_FIRMWARE] };
}

/** With no debugger to tell, the log has to say why the chip stopped. */
function logUnattendedStops(session: Session): void {
  session.runner.stopped.watch((stop) => {
    if (session.chip.cpu.debuggerAttached) return;
    if (stop.kind === 'exit') session.log.info(`The firmware exited with status ${stop.status}`);
    if (stop.kind !== 'caught') return;
    session.log.error(
      `Halted (${stop.diagnostic.kind}): ${describeDiagnostic(stop.diagnostic, session.symbols)}`,
    );
  });
}

/** The default command. Resolves to its exit status. */
export async function serveUntilSignalled(given: ServeArguments): Promise<number> {
  const signalled = untilSignalled();
  const args = given.demo ? withDemo(given) : given;
  const bench = await Workbench.open(args, {
    speed: args.speed ?? 'realtime',
    board: args.demo ? DEMO_BOARD : undefined,
    historyBytes: args.history,
    workFolder: args['work-dir'],
  });
  const { session } = bench;
  const { log } = session;
  const host = args.host ?? (process.env.M32C_HOST || DEFAULT_HOST);
  const token = args.token ?? (process.env.M32C_TOKEN || undefined);
  const open = async (starting: Promise<Listening>): Promise<string> => {
    const server = await starting;
    bench.onClose(() => server.close());
    return formatEndpoint({ host, port: server.port });
  };

  const gdb = await open(serveGdb(session, { host, port: args.port ?? DEFAULT_GDB_PORT }));
  const web = await open(
    serveWeb(session, {
      host,
      port: args['ws-port'] ?? DEFAULT_WS_PORT,
      token,
      allowedHosts: args['allow-host'],
      allowedOrigins: args['allow-origin'],
    }),
  );
  const others: string[] = [];
  for (const { uart, port } of args['uart-port'] ?? []) {
    others.push(`UART${uart} on ${await open(serveUart(session, uart, { host, port }))}`);
  }
  if (args['slcan-port'] !== undefined) {
    const { serveSlcan } = await import('../slcan');
    others.push(
      `SLCAN on ${await open(serveSlcan(session.chip.can.bus, { host, port: args['slcan-port'], log }))}`,
    );
  }
  if (args.watch) bench.watchFirmware();
  logUnattendedStops(session);
  await bench.joinTerminal('drop');
  if (args.run) session.runner.resume(bench.replayEndNs);

  const panel = `http://${web.replace(/^(0\.0\.0\.0|\[::\]):/, 'localhost:')}/`;
  if (!isLoopback(host)) {
    const exposed =
      token === undefined
        ? 'with no --token, so anyone who reaches these ports'
        : 'and the GDB port has no token, so anyone who reaches it';
    log[token === undefined ? 'warn' : 'info'](
      `Listening beyond loopback ${exposed} controls the chip`,
    );
  }
  for (const line of others) log.info(line);
  log.info(`Listening for GDB on ${gdb}`);
  log.info(`Pins on ws://${web}`);
  log.info(`Panel on ${panel}${token === undefined ? '' : ' (add ?token=...)'}`);
  if (args.demo) for (const line of demoGuide(Number(gdb.split(':').at(-1)), panel)) log.info(line);
  else if (!args.run)
    log.info('Halted until a debugger or a client resumes it; --run starts at once');

  await signalled;
  return (await bench.close()) ? EXIT.passed : EXIT.badInput;
}
