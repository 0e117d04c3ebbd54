import { execFileSync } from 'node:child_process';
import { bundle } from './bundle';

async function main(): Promise<void> {
  await bundle();
  const tsc = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json'], { stdio: 'inherit' });
}

void main();
