import { LIMITS } from "../limit-table.ts";
import { groupDigits } from "../wording.ts";

export const XML_CODES = {
  "encoding/contradiction":
    "The declared encoding is not the one that the byte-order mark or the bytes show. Editors often change one and not the other. Correct the declaration, or save the file again.",
  "encoding/invalid-bytes":
    "Some bytes are not valid in the encoding that the file claims, by its declaration or its mark. Text in another encoding was probably pasted in.",
  "encoding/undeclared":
    "A file with no declaration and no mark must be UTF-8, and this one is not. xmlsmith does not guess among legacy encodings: declare the right one, or convert the file.",
  "encoding/unsupported": "The named encoding is unknown, or is not supported. Convert the file to UTF-8.",
  "namespace/malformed-name":
    "With namespaces, a name has at most one colon, and the names of entities, notations and instruction targets have none. `--no-namespaces` reads documents that predate them.",
  "namespace/reserved":
    "The prefixes `xml` and `xmlns` and their namespaces cannot be rebound, and only XML 1.1 can undeclare a prefix.",
  "namespace/undeclared-prefix":
    "A name has a prefix that no `xmlns:` attribute on its element or an ancestor declares.",
  "xinclude/bad-pointer":
    "The `xpointer` attribute is neither an ID nor a list of `scheme(…)` parts with balanced parentheses.",
  "xinclude/invalid":
    "An `include` or `fallback` element breaks a rule of XInclude 1.0, or an include that is the root does not give exactly one element.",
  "xinclude/loop": "A document, or a part of one, includes itself, directly or through others.",
  "xinclude/no-match":
    "The pointer identifies no element, and the include has no fallback. An ID is an `xml:id`, or an attribute that the DTD declares as ID.",
  "xinclude/unsupported-pointer":
    "Only IDs and the `element()` scheme are supported. If the include has a fallback, that is used and this is a warning.",
  "xml/bad-id":
    "An `xml:id` is not a name without a colon, is used twice, or is declared with another type than ID. It is a warning, because the document stays well-formed.",
  "xml/bare-ampersand": "Every `&` starts a reference that ends with `;`, in URLs too. Write a literal one as `&amp;`.",
  "xml/cdata-end-in-text": "`]]>` may only end a CDATA section. In text, write `]]&gt;`.",
  "xml/content-outside-root":
    "A document has one root element, with only comments, instructions and white space around it.",
  "xml/duplicate-attribute":
    "An element has two attributes with the same name, or with different prefixes for the same namespace and the same local name.",
  "xml/entity-version": "An XML 1.0 document refers to an external entity that declares version 1.1.",
  "xml/external-entity-in-attribute": "An attribute value refers to an external entity, which XML forbids.",
  "xml/hyphens-in-comment": "A comment cannot hold `--` or end with `-`, so comments cannot be nested.",
  "xml/illegal-character":
    "XML 1.0 allows no control character but tab, line feed and carriage return, even as a reference, and never U+FFFE, U+FFFF or half a surrogate pair.",
  "xml/less-than-in-attribute":
    "An attribute value cannot hold `<`. Write `&lt;`, or look for a missing closing quote.",
  "xml/merge-conflict": "The file holds the markers of an unresolved merge.",
  "xml/mismatched-tag":
    "An end tag does not match the innermost open element. Both places are shown; the mistake is often a missing end tag between them.",
  "xml/misplaced-declaration":
    "`<?xml …?>` must be the first bytes of a file, and no other instruction may have the target `xml` in any letter case.",
  "xml/no-root": "The file is empty, or has no element.",
  "xml/not-xml": "The file is in another format, such as a zip archive, JSON or .NET binary XML.",
  "xml/parameter-entity-in-declaration":
    "In the internal subset, a parameter entity can stand only between declarations. An external DTD has no such rule.",
  "xml/recursive-entity": "An entity refers to itself, directly or through others.",
  "xml/syntax": "The markup breaks the grammar of XML. The message says what was expected.",
  "xml/unclosed-element": "The file, or the entity in which an element starts, ends before that element's end tag.",
  "xml/undeclared-entity":
    "Only `&lt;`, `&gt;`, `&amp;`, `&apos;` and `&quot;` are predefined; HTML's entities are not. In a document with an external DTD that is not being validated, it is a warning.",
  "xml/unexpected-end":
    "The file or an entity ends inside a tag, a comment, a CDATA section or a declaration. It may have been cut short.",
  "xml/unparsed-entity": "An entity declared with NDATA is not text, so it can be named only by an ENTITY attribute.",
};

export const OUTPUT_CODES = {
  "binary/bad-dictionary": "Each line of a dictionary file is a decimal id, a tab and a string, and no id comes twice.",
  "binary/bad-notation":
    "The input is not the hexadecimal or base64 text that `--input-encoding` says. Offsets and a text column, as in a hex dump, must be removed.",
  "binary/cannot-carry":
    "Binary XML has no record for a DOCTYPE, a processing instruction or an undeclared prefix. `--lossy` drops them, and this becomes a warning.",
  "binary/encrypted": "The connection was upgraded to TLS or Negotiate, so the rest of the capture cannot be read.",
  "binary/framing-fault":
    "The framing stream holds a Fault record: the peer refused or aborted the connection, for the reason that the URI names.",
  "binary/malformed":
    "A record breaks MC-NBFX or MC-NMF. A session's message that is decoded without `--session`, or the reverse, fails this way.",
  "binary/not-binary":
    "The input is XML text, hexadecimal, base64, gzip data or an HTTP message rather than binary XML.",
  "binary/truncated": "The input ends inside a record or an element, or a length reaches past its end.",
  "binary/unknown-id":
    "A record names a dictionary string that is not known. Even ids need the sender's `--dictionary`, and odd ids the session's earlier messages. `--placeholders` writes `strN`.",
  "binary/unsupported": "The framing stream carries MTOM, or another content type that is neither binary nor text XML.",
  "format/unformatted": "Under `--check`: `format --write` would change this file.",
  "format/unsafe":
    "The formatter compared its output with the input and found a difference in content, so it wrote nothing.",
  "normalize/cdata-split":
    "A CDATA section holds `]]>` or a character that the output encoding lacks. It is split with a warning, or without `split-cdata-sections` is an error.",
  "normalize/illegal-name": "A node of a DOM has a name that XML does not allow.",
  "normalize/no-namespace":
    "A node of a DOM has a colon in its name but was made without a namespace, so no declaration can be added for it.",
  "normalize/no-schema":
    "`validate` or `datatype-normalization` was asked for, and the document has no DTD or schema. `validate-if-schema` allows that.",
  "normalize/not-normal": "Under `--check`: `normalize-dom --write` with these flags would change this file.",
  "normalize/not-normalized":
    "Text or a name is not in Unicode normalization form C, or starts with a combining character.",
  "normalize/selection": "`normalize-dom --select` must give exactly one element, or the document.",
  "normalize/relative-namespace":
    "Canonical XML is not defined for a document whose namespace names are relative URIs.",
  "output/serialization":
    "A result cannot be written with its serialization parameters. The rule is the error's code in Serialization 3.1.",
  "output/unwritable-character":
    "A character cannot be written: XML 1.0 does not allow it, or the output encoding lacks it in a place, such as a name or a comment, where no reference can stand.",
};

export const JOB_CODES = {
  "config/invalid":
    "The configuration has an unknown setting, a value of the wrong kind, or a path to a file that does not exist.",
  "config/syntax": "The configuration is not valid JSON. Comments and trailing commas are allowed.",
  "internal/error": "A fault in xmlsmith itself. Set `XMLSMITH_DEBUG=1` for a stack trace to report.",
  ...Object.fromEntries(
    Object.entries(LIMITS).flatMap(([name, { value, refusal }]) =>
      name === "expansion-threshold"
        ? []
        : [
            [
              `limit/${name}`,
              `Refused because ${refusal.replace("#", groupDigits(value))}. If you trust the input, raise the limit with \`--limit ${name}=VALUE\`.`,
            ],
          ],
    ),
  ),
  "limit/memory": "The work needs a larger string, list or table than JavaScript allows.",
  "limit/stack": "The input is nested too deeply for the call stack, usually because a limit on depth was raised.",
  "resource/bad-catalog":
    "A file is not an OASIS XML catalog, or one of its entries lacks an attribute and is ignored.",
  "resource/download-failed":
    "`fetch` could not get a resource: the connection failed or timed out, or the server answered with an error or an HTML page.",
  "resource/modified":
    "A fetched file, or what its URL now serves, does not have the hash in the lock file. `fetch` restores the file, and `fetch --update` accepts a change.",
  "resource/no-schema":
    "Under `--require-schema`: neither the command line, the configuration nor the document names a schema.",
  "resource/refused":
    "The rules on what may be read, written or fetched do not allow this. The help names the flag that does.",
  "resource/remote":
    "Only `fetch` uses the network. Run it, or map the URL with a catalog. Where the work can go on without the resource, this is a warning.",
  "resource/unreadable":
    "A file does not exist or cannot be read. For a DTD that the job can do without, it is a warning.",
  "resource/unwritable": "A file cannot be written. The old one is as it was.",
  "schema/bad-hint":
    "`xsi:schemaLocation` has an odd number of words, so its last names no schema, or `xml-model` has no `href`. It is a warning.",
  "schema/circular": "A schema dispatches to itself, directly or through others.",
  "schema/unknown-language": "Neither the file's extension nor its root namespace is that of a known schema language.",
  "usage/invalid": "The command line asks for something that cannot be done.",
  "usage/no-files": "A glob matches nothing, or a folder holds no file to work on.",
  "usage/not-staged":
    "Under `--staged`: the working copy has a configuration, an `.editorconfig` or a `.xmlsmith` folder that git's index lacks, so it was not used.",
};
