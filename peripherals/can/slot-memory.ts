import type { Register } from '../../core/bus/register';
import type { FieldSpec } from '../../core/bus/register-spec';
import { type CanAccess, SLOT_COUNT, slotFields, slotMask } from './access';
import { type CanFrame, dlcOf, MOST_DATA_BYTES } from './frame';
import { EXTENSION_BITS } from './frame-bits';

const WINDOW_ADDRESSES = [0x1e0, 0x1f0];
const SLOT_BYTES = 16;
const DLC_BYTE = 5;
const DATA_BYTE = 6;
const STAMP_BYTE = 14;
const STANDARD_ID_BYTES = 2;

/** How an identifier is spread over the first five bytes of a slot, and of a mask. */
export const ID_BYTES = [
  { about: 'standard ID 0', prefix: 'SID', first: 6, width: 5 },
  { about: 'standard ID 1', prefix: 'SID', first: 0, width: 6 },
  { about: 'extended ID 0', prefix: 'EID', first: 14, width: 4 },
  { about: 'extended ID 1', prefix: 'EID', first: 6, width: 8 },
  { about: 'extended ID 2', prefix: 'EID', first: 0, width: 6 },
] as const;

export function idFields(byte: number, suffix: '' | 'M'): Record<string, FieldSpec> {
  const { prefix, first, width } = ID_BYTES[byte];
  const fields: Record<string, FieldSpec> = {};
  for (let bit = 0; bit < width; bit++) {
    const name = `${prefix}${first + bit}`;
    fields[name + suffix] = { bits: bit, about: suffix ? `Compare ${name}` : 'Identifier bit' };
  }
  return fields;
}

/** The identifier, or the mask, that five such bytes hold. */
export function joinId(byteAt: (byte: number) => number, extended: boolean): number {
  const whole = ID_BYTES.reduce((id, { width }, byte) => (id << width) | byteAt(byte), 0);
  return extended ? whole : whole >> EXTENSION_BITS;
}

function describeByte(byte: number): { about: string; fields?: Record<string, FieldSpec> } {
  if (byte < DLC_BYTE) return { about: ID_BYTES[byte].about, fields: idFields(byte, '') };
  if (byte === DLC_BYTE) {
    return { about: 'data length code', fields: { DLC: { bits: [3, 0], about: 'Data length' } } };
  }
  if (byte < STAMP_BYTE) return { about: `data ${byte - DATA_BYTE}` };
  return { about: byte === STAMP_BYTE ? 'time stamp, high byte' : 'time stamp, low byte' };
}

/** The contents of the 16 message slots, and the two windows that firmware sees them through. */
export class SlotMemory {
  private readonly state: { bytes: Uint8Array };
  private readonly formats: Register;

  /** `checkUnused` warns if any of the slots in a mask is in use. */
  constructor(access: CanAccess, checkUnused: (register: Register, slots: number) => void) {
    this.state = access.block.state({ bytes: new Uint8Array(SLOT_COUNT * SLOT_BYTES) }, 'slots');
    this.formats = access.register({
      name: 'C0IDR',
      about: 'CAN0 extended ID register',
      section: '23.1.5',
      address: 0x204,
      size: 2,
      reset: 0,
      fields: slotFields('IDE', 'uses the extended format'),
      onWrite: ({ previous, value }) => checkUnused(this.formats, previous ^ value),
    });
    const select = access.register({
      name: 'C0SBS',
      about: 'CAN0 slot buffer select register',
      section: '23.1.21',
      address: 0x240,
      reset: 0,
      fields: {
        SBS0: { bits: [3, 0], about: 'The slot in buffer 0' },
        SBS1: { bits: [7, 4], about: 'The slot in buffer 1' },
      },
    });
    WINDOW_ADDRESSES.forEach((base, window) => {
      const start = (): number => select.get(window === 0 ? 'SBS0' : 'SBS1') * SLOT_BYTES;
      for (let byte = 0; byte < SLOT_BYTES; byte++) {
        const { about, fields } = describeByte(byte);
        access.register({
          name: `C0SLOT${window}_${byte}`,
          about: `CAN0 message slot buffer ${window}, ${about}`,
          section: '23.1.22',
          address: base + byte,
          reset: 0,
          fields,
          read: () => this.state.bytes[start() + byte],
          beforeWrite: ({ previous, value }) => {
            this.state.bytes[start() + byte] = value;
            return previous;
          },
        });
      }
    });
  }

  isExtended(slot: number): boolean {
    return (this.formats.value & slotMask(slot)) !== 0;
  }

  id(slot: number): number {
    return joinId((byte) => this.state.bytes[slot * SLOT_BYTES + byte], this.isExtended(slot));
  }

  load(slot: number, remote: boolean): CanFrame {
    const { bytes } = this.state;
    const start = slot * SLOT_BYTES;
    const dlc = bytes[start + DLC_BYTE];
    const length = remote ? 0 : Math.min(dlc, MOST_DATA_BYTES);
    const data: number[] = [];
    for (let i = 0; i < length; i++) data.push(bytes[start + DATA_BYTE + i]);
    return { id: this.id(slot), data, extended: this.isExtended(slot), remote, dlc };
  }

  store(slot: number, frame: CanFrame): void {
    const { bytes } = this.state;
    const start = slot * SLOT_BYTES;
    let id = frame.id;
    for (let byte = (frame.extended ? ID_BYTES.length : STANDARD_ID_BYTES) - 1; byte >= 0; byte--) {
      const { width } = ID_BYTES[byte];
      bytes[start + byte] = id & ((1 << width) - 1);
      id >>= width;
    }
    bytes[start + DLC_BYTE] = dlcOf(frame);
    bytes.set(frame.data, start + DATA_BYTE);
  }

  stamp(slot: number, time: number): void {
    this.state.bytes.set([time >> 8, time & 0xff], slot * SLOT_BYTES + STAMP_BYTE);
  }
}
