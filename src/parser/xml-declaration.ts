/** [23] XMLDecl and [77] TextDecl */
import type { Span } from "../diagnostics/finding.ts";
import { quote } from "../diagnostics/wording.ts";
import { isSpace } from "../text/characters.ts";
import { Byte, isQuote, Plain, skipPlain } from "./bytes.ts";
import type { Scanner } from "./scanner.ts";

export interface XmlDeclaration {
  readonly version: string | undefined;
  readonly encoding: string | undefined;
  readonly standalone: boolean | undefined;
}

interface PseudoAttribute {
  readonly value: string;
  readonly span: Span;
}

const VALUES = {
  version: { pattern: /^1\.[0-9]+$/, allowed: '"1.0" or "1.1"' },
  encoding: { pattern: /^[A-Za-z][A-Za-z0-9._-]*$/, allowed: 'a name such as "UTF-8"' },
  standalone: { pattern: /^(yes|no)$/, allowed: '"yes" or "no"' },
};

/** Reads the declaration at the start of the current input, if it has one, and moves past it. */
export function readXmlDeclaration(scanner: Scanner, kind: "document" | "entity"): XmlDeclaration | undefined {
  const { input } = scanner;
  if (!input.has("<?xml", input.pos)) return undefined;
  let at = input.pos + "<?xml".length;
  input.require(at);
  if (!isSpace(input.bytes[at]) && input.bytes[at] !== Byte.Question) return undefined;

  const readPseudoAttribute = (name: keyof typeof VALUES, required: boolean): PseudoAttribute | undefined => {
    const start = scanner.skipSpace(at);
    if (!input.has(name, start)) {
      if (required)
        throw scanner.unexpected(start, `${name}="…" in the ${kind === "document" ? "XML" : "text"} declaration`);
      return undefined;
    }
    if (start === at) throw scanner.unexpected(start, `white space before ${name}`);
    const open = scanner.skipSpace(scanner.expect(scanner.skipSpace(start + name.length), Byte.Equals, '"="'));
    if (!isQuote(input.bytes[open])) throw scanner.unexpected(open, "a quoted value");
    const close = skipPlain(input.bytes, open + 1, Plain.InAttribute);
    at = scanner.expect(close, input.bytes[open], "the closing quote");
    const found = { value: scanner.string(open + 1, close), span: input.span(open + 1, close) };
    if (VALUES[name].pattern.test(found.value)) return found;
    const message = `${quote(found.value)} is not a valid value for ${name}`;
    throw scanner.fault({ code: "xml/syntax", message, label: `expected ${VALUES[name].allowed}`, span: found.span });
  };

  const version = readPseudoAttribute("version", kind === "document");
  const encoding = readPseudoAttribute("encoding", kind === "entity");
  const standalone = kind === "document" ? readPseudoAttribute("standalone", false) : undefined;
  at = scanner.skipSpace(at);
  if (!input.has("?>", at)) {
    const order = kind === "document" ? "version, encoding, standalone" : "version, encoding";
    throw scanner.unexpected(at, '"?>"', `the declaration may hold only these, in this order: ${order}`);
  }
  if (encoding !== undefined) checkEncoding(scanner, encoding);
  if (kind === "entity" && version?.value === "1.1" && scanner.version === "1.0") {
    const message = "an XML 1.0 document cannot use an XML 1.1 entity";
    throw scanner.fault({ code: "xml/entity-version", message, span: version.span });
  }
  input.pos = at + 2;
  return { version: version?.value, encoding: encoding?.value, standalone: standalone && standalone.value === "yes" };
}

function checkEncoding(scanner: Scanner, { value, span }: PseudoAttribute): void {
  const format = scanner.input.reader?.format;
  if (format === undefined) return;
  if (format.conflict === "unsupported" || format.assumed) {
    const message = `the encoding ${quote(value)} is not supported`;
    throw scanner.fault({ code: "encoding/unsupported", message, help: "convert the file to UTF-8", span });
  }
  if (format.conflict !== "contradicted") return;
  const actual = format.encoding.name.replace(/[BL]E$/, "");
  let evidence = `it was saved as ${format.encoding.name}`;
  if (format.markLength > 0) evidence = `it starts with a ${format.encoding.name} byte-order mark`;
  else if (format.encoding.unit === 1) evidence = "it was saved in a single-byte encoding or UTF-8";
  throw scanner.fault({
    code: "encoding/contradiction",
    message: `the file declares ${quote(value)}, but ${evidence}`,
    help: `declare encoding="${actual}", or save the file as ${value}`,
    span,
  });
}
