const PSEUDO_ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g;
const REFERENCE = /&(?:#x([0-9a-fA-F]{1,5})|#([0-9]{1,6})|(lt|gt|amp|apos|quot));/g;
const PREDEFINED: Readonly<Record<string, string>> = { lt: "<", gt: ">", amp: "&", apos: "'", quot: '"' };

/** The pseudo-attributes of an `xml-stylesheet` or `xml-model` instruction. */
export function parsePseudoAttributes(data: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name, doubleQuoted, singleQuoted] of data.matchAll(PSEUDO_ATTRIBUTE)) {
    const value = (doubleQuoted ?? singleQuoted).replace(REFERENCE, (_, hexadecimal, decimal, entity) =>
      entity === undefined ? String.fromCodePoint(Number(decimal ?? `0x${hexadecimal}`)) : PREDEFINED[entity],
    );
    attributes.set(name, value);
  }
  return attributes;
}
