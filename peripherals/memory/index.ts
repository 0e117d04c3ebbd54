import { ADDRESS_SPACE, type BusDevice } from '../../core/bus/region';
import { addStorage } from '../../core/bus/storage';
import type { Needs } from '../services';

export interface Memory {
  /** Maps the flash areas as this device in place of plain ROM, or with `undefined` as ROM again. */
  setFlashDevice(device: BusDevice | undefined): void;
}

export function createMemory(needs: Needs<'config' | 'bus' | 'registers'>, wiring: object): Memory {
  void wiring;
  const { bus, config, registers } = needs;
  if (config.part.kind === 'simulator') return { setFlashDevice: () => undefined };
  const { scope } = needs.block('memory', '3');
  const ram = { name: 'RAM', start: 0x400, end: 0x400 + config.ramBytes };
  const roms = [{ name: 'ROM', start: ADDRESS_SPACE - config.part.romBytes, end: ADDRESS_SPACE }];
  if (config.part.kind === 'flash') roms.push({ name: 'block A', start: 0xf000, end: 0x10000 });
  addStorage(scope, 'RAM', bus, ram, 0);
  for (const rom of roms) addStorage(scope, rom.name, bus, rom, 0xff);
  const setFlashDevice = (device: BusDevice | undefined): void => {
    for (const rom of roms)
      bus.map(device ? { ...rom, kind: 'device', device, stored: true } : { ...rom, kind: 'rom' });
  };
  setFlashDevice(undefined);
  bus.map({ ...ram, kind: 'ram' });
  bus.map({ name: 'SFR', kind: 'device', start: 0, end: 0x400, device: registers, waits: () => 1 });
  return { setFlashDevice };
}
