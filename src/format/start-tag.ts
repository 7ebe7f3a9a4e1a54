/** A well-formed start tag in its parts, with the white space between them, which the parser's events leave out. */

export interface WrittenAttribute {
  /** The white space before it. */
  space: string;
  readonly name: string;
  /** With any white space around it. */
  equals: string;
  /** With its quotes. */
  readonly value: string;
}

export interface WrittenStartTag {
  /** `<` and the name. */
  readonly opening: string;
  readonly attributes: readonly WrittenAttribute[];
  spaceAtEnd: string;
  /** `>` or `/>` */
  readonly closing: string;
}

const OPENING = /<[^ \t\n/>]+/y;
const ATTRIBUTE = /([ \t\n]+)([^ \t\n=]+)([ \t\n]*=[ \t\n]*)("[^"]*"|'[^']*')/y;

export function splitStartTag(tag: string): WrittenStartTag {
  OPENING.lastIndex = 0;
  const [opening] = OPENING.exec(tag) as RegExpExecArray;
  const attributes: WrittenAttribute[] = [];
  let end = opening.length;
  ATTRIBUTE.lastIndex = end;
  for (let match = ATTRIBUTE.exec(tag); match !== null; match = ATTRIBUTE.exec(tag)) {
    attributes.push({ space: match[1], name: match[2], equals: match[3], value: match[4] });
    end = ATTRIBUTE.lastIndex;
  }
  const closing = tag.endsWith("/>") ? "/>" : ">";
  return { opening, attributes, spaceAtEnd: tag.slice(end, -closing.length), closing };
}

export function joinStartTag({ opening, attributes, spaceAtEnd, closing }: WrittenStartTag): string {
  let tag = opening;
  for (const { space, name, equals, value } of attributes) tag += space + name + equals + value;
  return tag + spaceAtEnd + closing;
}
