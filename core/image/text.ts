const CTRL_Z = 0x1a;

function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [a, b, c, d] = bytes;
  // With no byte-order mark, UTF-16 shows in the zero halves of its first two characters.
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return 'utf-8';
}

function decode(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8') {
    // DOS tools append Ctrl-Z as one byte, whatever the encoding.
    const odd = bytes.length % 2 === 1 && bytes.at(-1) === CTRL_Z;
    return new TextDecoder(encoding).decode(odd ? bytes.subarray(0, -1) : bytes);
  }
  return new TextDecoder().decode(bytes);
}

/**
 * A text file as editors save it (UTF-8 or UTF-16, any line ends, a closing Ctrl-Z) as plain text
 * whose lines end in LF. Bytes of any other encoding become U+FFFD.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  let end = text.length;
  for (let i = end - 1; i >= 0 && '\x1a\0\r\n '.includes(text[i]); i--) {
    if (text[i] === '\x1a' || text[i] === '\0') end = i;
  }
  return text.slice(0, end).replace(/\r{1,2}\n|\r/g, '\n');
}
