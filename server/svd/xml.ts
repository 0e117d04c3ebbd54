/** Keys are elements in order. A list repeats its element, and `undefined` leaves it out. */
export interface XmlChildren {
  readonly [name: string]: XmlContent | readonly XmlContent[] | undefined;
}

type XmlContent = string | number | XmlChildren;

const INDENT = '  ';
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

export function xmlLines(children: XmlChildren, indent: string = INDENT): string[] {
  return Object.entries(children).flatMap(([name, given]) =>
    [given ?? []].flat().flatMap((content) => {
      if (typeof content === 'object') {
        return [`${indent}<${name}>`, ...xmlLines(content, indent + INDENT), `${indent}</${name}>`];
      }
      const text = String(content).replace(/[&<>]/g, (character) => ENTITIES[character]);
      return `${indent}<${name}>${text}</${name}>`;
    }),
  );
}
