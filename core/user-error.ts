/** Bad input. Its message names the cause and the place, and is shown without a stack trace. */
export class UserError extends Error {
  override readonly name: string = 'UserError';
}

/** The text of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs `parse`, and puts `place` in front of the message of any `UserError`. */
export function within<T>(place: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${place}: ${error.message}`) : error;
  }
}

const LONGEST_QUOTE = 40;

/** What the user wrote, for a message: in quotes, with escapes, and cut if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text);
}
