import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readFirmware } from '../../../server/files/read';

export const ROOT = join(__dirname, '..', '..', '..');
const WORKLOAD_SOURCES = 'scripts/bench/workloads';
const CHIP_SOURCES = 'scripts/bench/firmware';
const RUNTIME = 'test/firmware/runtime';

const ON_CHIP = [
  ...[`-I${RUNTIME}`, '-Iexamples/demo', '--param=min-pagesize=0', `${RUNTIME}/start.S`],
  ...['-nostartfiles', `-T${RUNTIME}/fixture.ld`, '-Wl,--nmagic,--no-warn-rwx-segments'],
];

export const WORKLOADS: readonly string[] = readdirSync(join(ROOT, WORKLOAD_SOURCES))
  .filter((file) => file.endsWith('.c'))
  .map((file) => basename(file, '.c'));

/** What the harness does beside its workload. */
export type Variant = 'alone' | 'interrupts' | 'pwm';

/** The options that run a workload's firmware flat out, strapped for a variant. */
export function harnessOptions(elf: string, variant: Variant): string[] {
  const straps = `P1_0=${Number(variant === 'interrupts')},P1_1=${Number(variant === 'pwm')}`;
  return [elf, '--speed', 'max', '--console', 'uart0', '--pin', straps];
}

export function addressOf(elf: string, symbol: string): number {
  const found = readFirmware([elf]).symbols.find(symbol);
  if (!found) throw new Error(`${elf} has no symbol ${symbol}`);
  return found.address;
}

/** Builds each program when it is first asked for. Every method returns the path of an ELF file. */
export class Firmware {
  constructor(private readonly folder: string) {}

  /** For m32c-elf-run and `--chip gnu-sim`. */
  forSimulator(workload: string): string {
    return this.build(`${workload}-sim.elf`, ['-msim', `${WORKLOAD_SOURCES}/${workload}.c`]);
  }

  inHarness(workload: string): string {
    const source = `${WORKLOAD_SOURCES}/${workload}.c`;
    const object = this.build(`${workload}.o`, ['-g', '-Dmain=workload', '-c', source]);
    return this.build(`${workload}.elf`, [...ON_CHIP, `${CHIP_SOURCES}/harness.c`, object]);
  }

  program(name: 'sleeper' | 'echo'): string {
    return this.build(`${name}.elf`, [...ON_CHIP, `${CHIP_SOURCES}/${name}.c`]);
  }

  private build(name: string, args: readonly string[]): string {
    const path = join(this.folder, name);
    if (existsSync(path)) return path;
    const command = ['-mcpu=m32c', '-O2', ...args, '-o', path];
    const { error, status, stderr } = spawnSync('m32c-elf-gcc', command, { cwd: ROOT });
    if (error)
      throw new Error('cannot run m32c-elf-gcc; scripts/toolchain.sh builds the toolchain');
    if (status !== 0) throw new Error(`cannot build ${name}:\n${stderr}`);
    return path;
  }
}
