import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { recordVcd } from '../../server/vcd/writer';
import type { Bench } from './bench';
import { findTool } from './tools';

interface Decoding {
  /** What to record, as for `--vcd-signals`. The decoder's channels have the same names. */
  signals: string[];
  /** The argument of `-P`, such as `uart:rx=TxD0:baudrate=9600`. */
  decoder: string;
  /** The argument of `-A`, such as `uart=rx-data`. */
  annotations: string;
  /** sigrok's time goes with the number of samples: about a tenth of the shortest pulse is best. */
  sampleNs: number;
}

export function runSigrok(...args: string[]) {
  const run = spawnSync(findTool('sigrok-cli')!, args, { encoding: 'utf8', maxBuffer: 1 << 26 });
  if (run.status !== 0 || run.stderr !== '') throw new Error(`sigrok-cli failed: ${run.stderr}`);
  return run.stdout;
}

/**
 * Records while `run` runs the bench, and returns the annotations that sigrok-cli makes of the
 * file, such as `['48', '69']`. sigrok reads a floating pin as low, so start once lines are idle.
 */
export function decodeWithSigrok(bench: Bench, decoding: Decoding, run: () => unknown) {
  const { signals, decoder, annotations, sampleNs } = decoding;
  const folder = mkdtempSync(join(tmpdir(), 'm32c-sigrok-'));
  try {
    const path = join(folder, 'capture.vcd');
    const recording = recordVcd(bench.chip, path, signals);
    try {
      run();
    } finally {
      recording.close();
    }
    const format = `vcd:downsample=${sampleNs}`;
    const lines = runSigrok('-I', format, '-i', path, '-P', decoder, '-A', annotations).split('\n');
    return lines.filter((line) => line !== '').map((line) => line.replace(/^[^:]+: /, ''));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
