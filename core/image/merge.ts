import type { Image } from './image';
import { LineTable } from './lines';
import { joinPieces } from './segments';
import { SymbolTable } from './symbols';

/** Several files as one, such as a bootloader and an application. For a shared name, the later wins. */
export function mergeImages(images: readonly Image[]): Image {
  if (images.length === 1) return images[0];
  const pieces = images.flatMap(({ name, segments }) =>
    segments.map((segment) => ({ ...segment, file: name })),
  );
  const lastElf = images.findLast(({ elf }) => elf);
  return {
    name: images.map(({ name }) => name).join(' + '),
    format: (lastElf ?? images[0]).format,
    segments: joinPieces(pieces, 'Link the files to separate addresses, or load only one.'),
    entry: images.find(({ entry }) => entry)?.entry,
    symbols: new SymbolTable(images.flatMap(({ symbols }) => symbols.all)),
    lines: lastElf && LineTable.merge(images.flatMap(({ lines }) => lines ?? [])),
    elf: lastElf?.elf,
  };
}
