import type { Cpu, CpuOptions } from './contract';

export function createCpu(options: CpuOptions): Cpu {
  throw new Error(`No CPU for ${options.scope.path} yet`);
}
