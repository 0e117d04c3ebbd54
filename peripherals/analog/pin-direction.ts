import type { RegisterFile } from '../../core/bus/register-file';
import type { Pin } from '../pins/pins';

/** Whether a port pin's bit in its direction register is 1. */
export function isOutputPin(registers: RegisterFile, pin: Pin): boolean {
  const [port, bit] = pin.name.slice(1).split('_');
  return (((registers.find(`PD${port}`)?.value ?? 0) >> Number(bit)) & 1) === 1;
}
