/** Bad input. Its message names the cause and the place, and is shown without a stack trace. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
}

/** The text of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

const LONGEST_QUOTE = 40;

/** What the user wrote, for a message: in quotes, with escapes, and cut if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}
