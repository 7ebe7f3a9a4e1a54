import fc from "fast-check";

const units = (...items: string[]) => fc.string({ unit: fc.constantFrom(...items), maxLength: 6 });

/** Text with every kind of character that needs care. */
export const trickyText = units(
  "a",
  "b c",
  " ",
  "\n",
  "\t",
  "\r",
  "<",
  ">",
  "&",
  '"',
  "'",
  "]]>",
  "]",
  "é",
  "e\u0301",
  "漢",
  "😀",
  "\u0085",
  "\u2028",
  "-",
  "?",
);

const space = units(" ", "\n", "\t", "\r\n", "\n\n");
const writtenText = units(
  "x",
  " ",
  "\n",
  "\r\n",
  "&amp;",
  "&#10;",
  "&#13;",
  "&#x1F600;",
  "&e;",
  "é",
  "漢",
  "]",
  "&gt;",
  "e\u0301",
);
const value = units("v", " ", "\t", "\n", "&lt;", "&#9;", "&quot;", "&t;", "é", ">", "'", "a-rather-long-word");
const name = fc.constantFrom("a", "b", "item", "p:c", "q:d", "naïve");
const declaration = fc.constantFrom("", "", ' xmlns="urn:d"', ' xmlns=""', ' xmlns:p="urn:p"', ' xmlns:q="urn:other"');
const attributes = fc
  .uniqueArray(
    fc.tuple(fc.constantFrom("x", "y", "p:z", "long-name", "xml:lang"), fc.constantFrom(" ", "  ", "\n   "), value),
    { selector: ([key]) => key, maxLength: 4 },
  )
  .map((list) => list.map(([key, before, text]) => `${before}${key}="${text}"`).join(""));
const misc = fc.constantFrom("<!-- c -->", "<!--\n  two\n-->", "<?go now?>", "<?go?>");

const { element } = fc.letrec((tie) => ({
  content: fc.oneof(
    { maxDepth: 4, depthIdentifier: "xml" },
    writtenText,
    {
      weight: 4,
      arbitrary: fc
        .array(fc.oneof(space, space, tie("element"), tie("element"), misc), { maxLength: 6 })
        .map((parts) => parts.join("")),
    },
    fc
      .array(fc.oneof(writtenText, tie("element"), misc, fc.constant("<![CDATA[ <&]] ]]>")), { maxLength: 4 })
      .map((parts) => parts.join("")),
  ),
  element: fc
    .tuple(name, declaration, attributes, fc.constantFrom("", " ", "\n"), tie("content"))
    .map(([tag, xmlns, rest, end, content]) =>
      content === "" ? `<${tag}${rest}${xmlns}${end}/>` : `<${tag}${rest}${xmlns}${end}>${content}</${tag}${end}>`,
    ),
}));

/** The text of a namespace-well-formed document that uses most of the syntax. */
export const xmlDocument = fc
  .tuple(
    fc.constantFrom("", '<?xml version="1.0"?>', '<?xml version="1.0" encoding="UTF-8"?>\n'),
    fc.array(misc, { maxLength: 2 }),
    space,
    fc.array(fc.tuple(space, element), { maxLength: 3 }),
  )
  .map(
    ([xmlDeclaration, prolog, gap, children]) =>
      `${xmlDeclaration}<!DOCTYPE root [<!ENTITY t "t t"><!ENTITY e "<b>&t;</b> "><!ATTLIST item kind CDATA "k">]>${prolog.join(gap)}` +
      `<root xmlns:p="urn:p" xmlns:q="urn:q">${children.flat().join("")}</root>${gap}`,
  );

const digits = (most: number) => fc.string({ unit: fc.constantFrom(..."00123456789"), minLength: 1, maxLength: most });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const optional = (...texts: string[]) => fc.constantFrom("", ...texts);

/** Text that is, or nearly is, the value of a typed binary record. */
export const typedText = fc.oneof(
  joined(optional("-", "+"), digits(30)),
  joined(optional("-"), digits(12), fc.constant("."), digits(18), optional("E+15", "E-05", "E-5", "E+300", "e+20")),
  fc.double({ noNaN: true }).map((value) => value.toPrecision(15).toUpperCase()),
  joined(
    fc
      .date({ noInvalidDate: true, min: new Date("0001-01-01"), max: new Date("9999-12-31") })
      .map((date) => date.toISOString().slice(0, 19)),
    optional(".5", ".50", ".1234567"),
    optional("Z", "+00:00"),
  ),
  joined(
    optional("-"),
    fc.constant("P"),
    optional("1D", "400D", "0D", "99999999D"),
    optional("T1H", "T25H", "T1H30M5.25S", "T0S"),
  ),
  joined(
    optional("urn:uuid:"),
    fc.oneof(
      fc.uuid(),
      fc.uuid().map((uuid) => uuid.toUpperCase()),
    ),
  ),
  fc.base64String(),
  fc.constantFrom(
    "true",
    "True",
    "false",
    "INF",
    "-INF",
    "NaN",
    "-0",
    "AB==",
    "A=A=",
    "Envelope",
    "s:Sender",
    "漢字かな",
    "😀",
    "\ufeff",
    "2023-02-30T00:00:00",
  ),
);
