import { decodeText } from '../../../core/image/text';

const TEXT = 'a: é\n\nb: µs\n';

test.each<[string, Buffer]>([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${TEXT}`)],
  ['UTF-16', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(TEXT, 'utf16le').swap16()],
  ['UTF-16 and a one-byte Ctrl-Z', Buffer.from([...Buffer.from(TEXT, 'utf16le'), 0x1a])],
  ['CR LF and Ctrl-Z', Buffer.from(`${TEXT.replaceAll('\n', '\r\n')}\x1a\r\n`)],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['line ends converted twice', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
])('text saved as %s decodes to the same lines', (_, bytes) => {
  expect(decodeText(bytes)).toBe(TEXT);
});
