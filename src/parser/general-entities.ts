import type { Finding, Span } from "../diagnostics/finding.ts";
import { didYouMean } from "../diagnostics/wording.ts";
import { remoteFinding } from "../resources/resources.ts";
import type { Dtd, EntityDeclaration } from "./dtd/declarations.ts";
import { unreadFinding } from "./dtd/unread.ts";
import type { SkippedEntity } from "./events.ts";
import { type NameSymbol, symbolFor } from "./names.ts";

const PREDEFINED = new Map(
  Object.entries({ lt: "<", gt: ">", amp: "&", apos: "'", quot: '"' }).map(([name, character]) => [
    symbolFor(name),
    character.charCodeAt(0),
  ]),
);

/** The character of a predefined entity (XML 4.6). */
export function predefinedCharacter(name: NameSymbol): number | undefined {
  return PREDEFINED.get(name);
}

/** The HTML entities that most often stray into XML. */
const HTML_ENTITIES =
  "nbsp:160 copy:169 reg:174 trade:8482 deg:176 euro:8364 pound:163 yen:165 cent:162 sect:167 para:182 middot:183 " +
  "times:215 plusmn:177 laquo:171 raquo:187 ndash:8211 mdash:8212 lsquo:8216 rsquo:8217 ldquo:8220 rdquo:8221 " +
  "hellip:8230 bull:8226 rarr:8594 larr:8592 shy:173 auml:228 ouml:246 uuml:252 Auml:196 Ouml:214 Uuml:220 szlig:223 " +
  "aacute:225 eacute:233 iacute:237 oacute:243 uacute:250 agrave:224 egrave:232 ccedil:231 ntilde:241";

/** The finding for a reference to an entity with no declaration. */
export function undeclaredEntity(name: string, span: Span, dtd?: Dtd): Finding {
  const declared = dtd?.subsets.flatMap(({ entities }) => [...entities.keys()]) ?? [];
  const html = HTML_ENTITIES.split(" ").find((entry) => entry.startsWith(`${name}:`));
  const predefined = [...PREDEFINED.keys()].map(({ text }) => text);
  return {
    code: "xml/undeclared-entity",
    message: `the entity &${name}; is not declared${html === undefined ? "" : ": it belongs to HTML, not to XML"}`,
    help:
      html !== undefined
        ? `write &#${html.slice(name.length + 1)}; or the character itself, or declare the entity in a DOCTYPE`
        : (didYouMean(name, [...predefined, ...declared], (other) => `&${other};`) ??
          'declare it in a DOCTYPE, or write a literal "&" as &amp;'),
    span,
  };
}

/** The finding for a reference whose text is missing, for jobs that need all of the document. */
export function skippedEntityFinding({ name, span }: SkippedEntity, dtd: Dtd | undefined): Finding {
  const systemId = dtd?.entity(name)?.systemId;
  if (systemId !== undefined) return remoteFinding({ href: systemId, span });
  const [unread] = dtd?.subsets.flatMap((subset) => subset.unread) ?? [];
  if (unread === undefined) return undeclaredEntity(name, span, dtd);
  const message = `the entity &${name}; may be declared in ${unread.systemId}, which was not read`;
  return { ...unreadFinding(unread), message, span };
}

/** How general entity references are resolved at some point of a document or a DTD. */
export interface GeneralEntities {
  /** The parsed entity for a reference; undefined if the reference is to be skipped. */
  resolve(name: string, span: Span, inAttribute: boolean): EntityDeclaration | undefined;
}

/** An unparsed entity is only named in attributes, and may not be referred to (WFC: Parsed Entity). */
export function unparsedReference(entity: EntityDeclaration, span: Span): Finding {
  return {
    code: "xml/unparsed-entity",
    message: `&${entity.name}; is an unparsed entity, which only an ENTITY attribute can name`,
    span,
    notes: [{ message: "it is declared", span: entity.span }],
  };
}
