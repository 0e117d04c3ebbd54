/** What V8 spends, roughly and on the high side, with 64-bit pointers. */
const OBJECT_BYTES = 48;
const PROPERTY_BYTES = 40;
const ELEMENT_BYTES = 8;
const BOXED_NUMBER_BYTES = 16;
const BUFFER_BYTES = 200;

export function bufferBytes(buffer: Uint8Array): number {
  return BUFFER_BYTES + buffer.byteLength;
}

/** Estimates the memory that plain data takes. Byte arrays may be shared, so the caller prices them. */
export function footprint(
  value: unknown,
  price: (buffer: Uint8Array) => number = bufferBytes,
): number {
  if (typeof value === 'number') return (value | 0) === value ? 0 : BOXED_NUMBER_BYTES;
  if (typeof value !== 'object' || value === null) return 0;
  if (ArrayBuffer.isView(value)) return price(value as Uint8Array);
  let bytes = OBJECT_BYTES;
  if (Array.isArray(value)) {
    for (const element of value) bytes += ELEMENT_BYTES + footprint(element, price);
  } else {
    for (const member of Object.values(value)) bytes += PROPERTY_BYTES + footprint(member, price);
  }
  return bytes;
}
