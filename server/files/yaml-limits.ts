import { type CST, Lexer, Parser } from 'yaml';

export const YAML_LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  /** Each word, space and mark of punctuation is one or two. */
  tokens: 1_000_000,
  depth: 32,
  keys: 1000,
  aliases: 1000,
} as const;

/** A limit that the text breaks. Composing recurses and compares each key with all others; parsing does neither. */
export function findExcess(text: string): { offset: number; what: string } | undefined {
  const open: [token: CST.Token | null | undefined, depth: number][] = [];
  const tooDeep = `nested deeper than the limit of ${YAML_LIMITS.depth} levels`;
  const parser = new Parser();
  let tokens = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (++tokens > YAML_LIMITS.tokens) {
      return {
        offset: parser.offset,
        what: `longer than the limit of ${YAML_LIMITS.tokens} tokens`,
      };
    }
    for (const token of parser.next(lexeme)) open.push([token, 0]);
    // Stops before megabytes of opening brackets become gigabytes of tree.
    if (parser.stack.length > 2 * YAML_LIMITS.depth)
      return { offset: parser.offset, what: tooDeep };
  }
  for (const token of parser.end()) open.push([token, 0]);
  for (let next = open.pop(); next; next = open.pop()) {
    const [token, depth] = next;
    if (token?.type === 'document') open.push([token.value, depth]);
    if (!token || !('items' in token)) continue;
    const { offset } = token;
    if (depth >= YAML_LIMITS.depth) return { offset, what: tooDeep };
    const isMapping =
      token.type === 'block-map' || ('start' in token && token.start.source === '{');
    if (isMapping && token.items.length > YAML_LIMITS.keys) {
      return { offset, what: `more keys than the limit of ${YAML_LIMITS.keys} in one mapping` };
    }
    for (const { key, value } of token.items) open.push([key, depth + 1], [value, depth + 1]);
  }
  return undefined;
}
