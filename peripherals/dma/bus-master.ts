import type { Bus } from '../../core/bus/bus';

/** Makes `accesses` under the name `master`, and returns the wait cycles that they ran up. */
export function asBusMaster(bus: Bus, master: string, accesses: () => void): number {
  const { master: previousMaster, waitCycles: previousWaits } = bus;
  bus.master = master;
  bus.waitCycles = 0;
  try {
    accesses();
    return bus.waitCycles;
  } finally {
    bus.master = previousMaster;
    bus.waitCycles = previousWaits;
  }
}
