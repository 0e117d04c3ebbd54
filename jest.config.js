/** @type {import('jest').Config} */
module.exports = {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['ts-jest', { diagnostics: false }] },
  globalSetup: '<rootDir>/test/support/build-once.ts',
  // Looking a global up through the sandbox is very slow, and the emulator uses these constantly.
  sandboxInjectedGlobals: ['Math', 'Infinity', 'Number', 'String'],
  testTimeout: 60_000,
  // Jest keeps every test file's modules, and with them its chips, until the worker ends.
  workerIdleMemoryLimit: '500MB',
  // A busy host needs longer than the default half second to end a worker.
  workerGracefulExitTimeout: 10_000,
};
