import type { Register } from '../../core/bus/register';
import { type CanAccess, slotMask } from './access';
import { ID_BYTES, idFields, joinId } from './slot-memory';

export const LOCAL_SLOT_A = 14;
export const LOCAL_SLOT_B = 15;

const MASKS = [
  { name: 'C0GMR', about: 'global mask', address: 0x228, slots: 0xfffc },
  { name: 'C0LMAR', about: 'local mask A', address: 0x230, slots: slotMask(LOCAL_SLOT_A) },
  { name: 'C0LMBR', about: 'local mask B', address: 0x238, slots: slotMask(LOCAL_SLOT_B) },
];

/** The global mask and the two local masks (23.1.19). */
export class AcceptanceMasks {
  private readonly masks: Register[][];

  /** `receiving` gives the slots that have a receive request. */
  constructor(access: CanAccess, banked: () => boolean, receiving: () => number) {
    this.masks = MASKS.map(({ name, about, address, slots }) =>
      ID_BYTES.map((part, byte) => {
        const register: Register = access.register({
          name: `${name}${byte}`,
          about: `CAN0 ${about}, ${part.about}`,
          section: '23.1.19',
          address: address + byte,
          reset: 0,
          fields: idFields(byte, 'M'),
          when: banked,
          onWrite: ({ previous, value }) => {
            if (previous === value || (receiving() & slots) === 0) return;
            register.warn('Change a mask only while its slots have no receive request');
          },
        });
        return register;
      }),
    );
  }

  /** The identifier bits that a slot compares. */
  of(slot: number, extended: boolean): number {
    const bytes = this.masks[Math.max(0, slot - LOCAL_SLOT_A + 1)];
    return joinId((byte) => bytes[byte].value, extended);
  }
}

/** C0AFS turns the first two bytes of a slot into an index and a bit for a 256-byte table. */
export function declareFilterSupport(access: CanAccess): void {
  const state = access.block.state({ written: 0 }, 'filter-support');
  access.register({
    name: 'C0AFS',
    about: 'CAN0 acceptance filter support register',
    section: '23.1.23',
    address: 0x244,
    size: 2,
    reset: 0x0100,
    beforeWrite: ({ written, lanes }) => {
      state.written = (state.written & ~lanes) | written;
      const id = ((state.written & 0x1f) << 6) | ((state.written >> 8) & 0x3f);
      return (0x100 << (id & 7)) | (id >> 3);
    },
  });
}
