/** Bad input. Its message names the cause and the place, and is shown without a stack trace. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
}

/** The text of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
