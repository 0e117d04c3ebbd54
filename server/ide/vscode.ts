import type { EntryList } from './merge';

export const WORKSPACE = '${workspaceFolder}';

const HOST = '127.0.0.1';
const SERVE_TASK = 'M32C: serve';
const READY = 'Listening for GDB on';
const SERVER_START_MS = 30_000;

/** Paths are as VS Code is to see them. */
export interface Project {
  readonly firmware: string;
  readonly gdb: string;
  readonly svd: string | undefined;
  readonly node: string;
  /** The server's script, the firmware and the options, without `--port`. */
  readonly serverArguments: readonly string[];
  readonly port: number;
}

function serverArguments(project: Project, port: number = project.port): string[] {
  return [...project.serverArguments, '--port', String(port)];
}

function cppdbg(name: string, { firmware, gdb, port, svd }: Project): Record<string, unknown> {
  return {
    name,
    type: 'cppdbg',
    request: 'launch',
    program: firmware,
    cwd: WORKSPACE,
    MIMode: 'gdb',
    miDebuggerPath: gdb,
    miDebuggerServerAddress: `${HOST}:${port}`,
    // cppdbg refuses to start unless it is given an architecture from its own list.
    targetArchitecture: 'x86',
    svdPath: svd,
  };
}

export function launchConfigurations(project: Project): EntryList {
  const { firmware, gdb, node, svd } = project;
  const commandLine = serverArguments(project).map((word) =>
    /^[\w.-]+$/.test(word) ? word : `"${word}"`,
  );
  const entries = [
    {
      ...cppdbg('M32C (cppdbg)', project),
      debugServerPath: node,
      debugServerArgs: commandLine.join(' '),
      serverStarted: READY,
      filterStderr: true,
      filterStdout: true,
      serverLaunchTimeout: SERVER_START_MS,
    },
    {
      name: 'M32C (CDT GDB)',
      type: 'gdbtarget',
      request: 'launch',
      program: firmware,
      cwd: WORKSPACE,
      gdb,
      target: {
        type: 'remote',
        host: HOST,
        server: node,
        // This adapter waits for the server only where it has to learn the port from it.
        serverParameters: serverArguments(project, 0),
        serverPortRegExp: `${READY} [\\d.]+:(\\d+)\\D`,
        portDetectionTimeout: SERVER_START_MS,
      },
      customResetCommands: ['monitor reset', 'maintenance flush register-cache'],
      definitionPath: svd,
    },
    {
      ...cppdbg('M32C (cppdbg, console in a terminal)', project),
      preLaunchTask: SERVE_TASK,
      // The task outlives a debugging session, so the chip may be running already.
      postRemoteConnectCommands: [{ text: 'load' }],
    },
  ];
  return { version: '0.2.0', key: 'configurations', nameKey: 'name', entries };
}

export function tasks(project: Project): EntryList {
  const serve = {
    label: SERVE_TASK,
    type: 'process',
    command: project.node,
    args: [...serverArguments(project), '--watch'],
    options: { cwd: WORKSPACE },
    isBackground: true,
    problemMatcher: {
      owner: 'm32c-gdbserver',
      pattern: { regexp: '^m32c-gdbserver: (.+):(\\d+): (.*)$', file: 1, line: 2, message: 3 },
      background: { activeOnStart: true, beginsPattern: '^m32c-gdbserver', endsPattern: READY },
    },
  };
  return { version: '2.0.0', key: 'tasks', nameKey: 'label', entries: [serve] };
}
