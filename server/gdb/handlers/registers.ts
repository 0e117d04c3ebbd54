import { UserError } from '../../../core/user-error';
import { toHex } from '../packet';
import { G_PACKET, REGISTERS, type WireRegister } from '../register-layout';
import { describeTarget } from '../target-description';
import { type Feature, OK, type Peer, transfer } from './feature';

const G_PACKET_BYTES = G_PACKET.reduce((sum, { bytes }) => sum + bytes, 0);
/** No M32C register is wider, whatever stands for it. */
const VALUE_BYTES = 3;

export function registerNumbered({ dialect }: Peer, number: number): WireRegister {
  const register: WireRegister | undefined = REGISTERS[dialect][number];
  if (!register) throw new UserError(`There is no register ${number}`);
  return register;
}

export function registerValue({ target }: Peer, { name, bank }: WireRegister): number {
  return name ? target.registers.read(name, bank) : 0;
}

export function encodeRegister(peer: Peer, register: WireRegister): string {
  const data = Buffer.alloc(register.bytes);
  data.writeUIntLE(registerValue(peer, register), 0, Math.min(register.bytes, VALUE_BYTES));
  return toHex(data);
}

export function registers(peer: Peer): Feature {
  const write = ({ name, bank, bytes }: WireRegister, data: Buffer, offset: number = 0): void => {
    const value = data.readUIntLE(offset, Math.min(bytes, VALUE_BYTES));
    if (name) peer.target.registers.write(name, value, bank);
  };
  return {
    packets: {
      g: () => G_PACKET.map((register) => encodeRegister(peer, register)).join(''),
      G: (packet) => {
        const data = packet.hexBytes(G_PACKET_BYTES);
        let offset = 0;
        for (const register of G_PACKET) {
          write(register, data, offset);
          offset += register.bytes;
        }
        return OK;
      },
      p: (packet) => {
        const register = registerNumbered(peer, packet.number());
        peer.usesX86Registers ||= !G_PACKET.includes(register);
        return encodeRegister(peer, register);
      },
      P: (packet) => {
        const register = registerNumbered(peer, packet.number());
        write(register, packet.skip('=').hexBytes(register.bytes));
        return OK;
      },
      'qXfer:features:read': transfer((annex) =>
        annex === 'target.xml' ? describeTarget(peer.dialect) : undefined,
      ),
    },
  };
}
