/** An operand's size in bytes. Values are unsigned, except that those of 4 bytes are signed. */
export type Size = 1 | 2 | 3 | 4;

/** How far left a value of this size goes to put its top bit into the sign of a host integer. */
export function signShift(size: Size): number {
  return 32 - 8 * size;
}

export function sizeMask(size: Size): number {
  return (-1 >>> signShift(size)) | 0;
}

export function signExtend(value: number, size: Size): number {
  return (value << signShift(size)) >> signShift(size);
}

/** A byte takes two on the stack. */
export function bytesOnStack(size: Size): number {
  return size === 1 ? 2 : size;
}
