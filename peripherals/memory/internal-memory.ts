import { ADDRESS_SPACE, type BusDevice, ERASED, type Region } from '../../core/bus/region';
import { SFR_SPACE } from '../../core/bus/register-file';
import { addStorage } from '../../core/bus/storage';
import { UserError } from '../../core/user-error';
import { BLOCK_A } from '../flash/blocks';
import type { Needs } from '../services';
import { wordsAccessed, wordsFetched } from './bus-cycles';
import type { ProcessorMode } from './processor-mode';
import { RegionSet } from './region-set';

export type InternalNeeds = Needs<'config' | 'bus' | 'registers'>;
type Area = Pick<Region, 'name' | 'start' | 'end'>;

const MOST_RAM_BYTES = BLOCK_A.start - SFR_SPACE;
const CAN_REGISTERS = { start: 0x1e0, end: 0x246 };
const CAN_WAITS = 2;

/** The SFR area, RAM and ROM (chapter 3), with their wait states (Table 8.5). */
export class InternalMemory {
  private readonly ram: Area;
  private readonly roms: Area[] = [];
  private readonly ramRegions: RegionSet;
  private readonly romRegions: RegionSet;
  private flashDevice: BusDevice | undefined = undefined;
  private sfrWaits = 1;

  constructor(
    { block, bus, config, registers }: InternalNeeds,
    private readonly mode: ProcessorMode,
  ) {
    const { part, ramBytes } = config;
    if (!Number.isInteger(ramBytes) || ramBytes < 1 || ramBytes > MOST_RAM_BYTES) {
      throw new UserError(
        `A RAM of ${ramBytes} bytes does not fit: there is room for 1 to ${MOST_RAM_BYTES} (59K)`,
      );
    }
    this.ram = { name: 'RAM', start: SFR_SPACE, end: SFR_SPACE + ramBytes };
    if (part.romBytes > 0) {
      this.roms.push({ name: 'ROM', start: ADDRESS_SPACE - part.romBytes, end: ADDRESS_SPACE });
    }
    if (part.kind === 'flash') this.roms.push({ ...BLOCK_A, name: 'block A' });

    const { scope } = block('memory', '3');
    addStorage(scope, this.ram.name, bus, this.ram, 0);
    for (const rom of this.roms) addStorage(scope, rom.name, bus, rom, ERASED);
    bus.map({
      name: 'SFR',
      kind: 'device',
      start: 0,
      end: SFR_SPACE,
      device: registers,
      waits: (address, size) => {
        const isCan = address >= CAN_REGISTERS.start && address < CAN_REGISTERS.end;
        return wordsAccessed(address, size) * (this.sfrWaits + (isCan ? CAN_WAITS : 0));
      },
    });
    this.ramRegions = new RegionSet(bus);
    this.romRegions = new RegionSet(bus);
    this.remap();
    mode.changed.watch(() => this.remap());
    scope.afterRestore(() => this.remap());
  }

  setFlashDevice(device: BusDevice | undefined): void {
    this.flashDevice = device;
    this.remap();
  }

  private remap(): void {
    const { PM1, romVisible } = this.mode;
    const device = this.flashDevice;
    const slow = PM1.is('PM12');
    const timing = slow ? { waits: wordsAccessed, fetchWaits: wordsFetched } : {};
    this.sfrWaits = 1 + PM1.get('PM13');
    this.ramRegions.update([slow], () => [{ ...this.ram, ...timing, kind: 'ram' }]);
    this.romRegions.update([slow, romVisible, device], () =>
      (romVisible ? this.roms : []).map((rom) =>
        device
          ? { ...rom, ...timing, kind: 'device', device, stored: true }
          : { ...rom, ...timing, kind: 'rom' },
      ),
    );
  }
}
