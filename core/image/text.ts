const [NUL, LF, CR, CTRL_Z, SPACE] = [0x00, 0x0a, 0x0d, 0x1a, 0x20];

/**
 * A text file as editors save it (UTF-8 or UTF-16, any line ends, a closing Ctrl-Z) as plain text
 * whose lines end in LF. Bytes of any other encoding become U+FFFD.
 */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder().decode(withLineFeeds(withoutPadding(asUtf8(bytes))));
}

function asUtf8(bytes: Uint8Array): Uint8Array {
  const [a, b, c, d] = bytes;
  // With no byte-order mark, UTF-16 shows in the zero halves of its first two characters.
  const little = (a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d);
  if (!little && !big) return bytes;
  // DOS tools append Ctrl-Z as one byte, whatever the encoding.
  const units = bytes.length % 2 === 1 && bytes.at(-1) === CTRL_Z ? bytes.subarray(0, -1) : bytes;
  return Buffer.from(new TextDecoder(little ? 'utf-16le' : 'utf-16be').decode(units));
}

function withoutPadding(bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  for (let i = end - 1; i >= 0; i--) {
    if (bytes[i] === CTRL_Z || bytes[i] === NUL) end = i;
    else if (bytes[i] > SPACE) break;
  }
  return bytes.subarray(0, end);
}

/** Done on bytes, since replacing millions of matches in a string takes gigabytes. */
function withLineFeeds(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(CR)) return bytes;
  const result = new Uint8Array(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] !== CR) result[length++] = bytes[i];
    else {
      // CR CR LF is a line end that has been converted twice.
      const next = bytes[i + 1] === CR ? bytes[i + 2] : bytes[i + 1];
      if (next !== LF) result[length++] = LF;
    }
  }
  return result.subarray(0, length);
}
