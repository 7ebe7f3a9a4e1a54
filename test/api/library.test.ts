import { Readable } from "node:stream";
import { expect, test } from "vitest";
import {
  checkSchema,
  GrammarPool,
  parse,
  parseStream,
  Sink,
  validate,
  validateStream,
  XmlError,
} from "../../src/index.ts";

const pieces = (text) => Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte)));

test("parse gives the events of SAX2", () => {
  const calls = [];
  const log = (name, show) => [name, (...args) => calls.push(`${name} ${show(...args)}`.trim())];
  let locate = (_span) => undefined;
  const handler = Object.fromEntries([
    log("startDtd", ({ name }) => name),
    log("elementDeclaration", ({ name }, model) => `${name.text} ${model}`),
    log("attributeDeclaration", ({ name, defaultValue }) => `${name.text}=${defaultValue}`),
    log("entityDeclaration", ({ name, value }) => `${name}=${value}`),
    log("notationDeclaration", ({ name }) => name),
    log("comment", String),
    log("endDtd", () => ""),
    log("startPrefixMapping", (prefix, uri) => `${prefix}=${uri}`),
    log("startElement", (tag) => `${tag.name.local} ${locate(tag.span()).line}`),
    log("ignorableWhitespace", () => ""),
    log("endPrefixMapping", String),
    [
      "setLocator",
      (given) => {
        locate = given;
      },
    ],
  ]);
  const dtd =
    '<!ELEMENT a ( b | c )+><!ATTLIST a x CDATA "1" x CDATA "2"><!--c--><!ENTITY e "1"><!ENTITY e "2"><!NOTATION n SYSTEM "n">';
  parse({ content: `<!DOCTYPE a [${dtd}]>\n<a xmlns:p="u:">\n<b/></a>` }, handler);
  expect(calls).toEqual([
    "startDtd a",
    "elementDeclaration a (b|c)+",
    "attributeDeclaration x=1",
    "comment c",
    "entityDeclaration e=1",
    "notationDeclaration n",
    "endDtd",
    "startPrefixMapping p=u:",
    "startElement a 2",
    "ignorableWhitespace",
    "startElement b 3",
    "endPrefixMapping p",
  ]);
});

test("an ill-formed document throws an XmlError, and a handler's own exception passes through", () => {
  expect(() => parse({ content: "<a>", name: "a.xml" }, {})).toThrow(
    expect.objectContaining({ exitCode: 1, message: expect.stringMatching(/^a.xml:1:2: /) }),
  );
  expect(() => parse("missing.xml", {})).toThrow(XmlError);
  expect(() => parse(Buffer.from("<a/>"), { startElement: () => null.x })).toThrow(TypeError);
});

test("streams", async () => {
  const names = [];
  await parseStream(pieces("<é><b/></é>"), { startElement: ({ name }) => names.push(name.local) });
  expect(names).toEqual(["é", "b"]);
  await expect(parseStream(pieces("<a>\n</b>"), {})).rejects.toMatchObject({ diagnostics: [{ line: 2, column: 3 }] });
  const result = await validateStream(pieces("<library><shelf/></library>"), {
    against: ["fixtures/library/library.dtd"],
    name: "s.xml",
  });
  expect(result).toMatchObject({ valid: false, checked: "validated", diagnostics: [{ file: "s.xml", column: 11 }] });
});

test("validate and checkSchema return their findings", () => {
  expect(validate("fixtures/library/library.xml")).toEqual({
    valid: true,
    exitCode: 0,
    checked: "validated",
    diagnostics: [],
  });
  expect(validate("missing.xml")).toMatchObject({ valid: false, exitCode: 2, checked: "incomplete" });
  const { diagnostics } = checkSchema({ content: "<!ELEMENT a ((a,a)|(a,b))>", name: "a.dtd" });
  expect(diagnostics.map(({ severity, code }) => `${severity} ${code}`)).toEqual([
    "warning dtd/ambiguous-content",
    "warning dtd/undeclared-element",
  ]);
});

test("a custom resolver", () => {
  const resolver = ({ publicId }) => (publicId === "-//A//EN" ? { content: "<!ELEMENT a EMPTY>" } : undefined);
  const content = '<!DOCTYPE a PUBLIC "-//A//EN" "http://example.org/a.dtd"><a/>';
  expect(validate({ content }, { resolver, against: "dtd" }).valid).toBe(true);
});

test("a custom provider is compiled once, and its findings are located", () => {
  let compiled = 0;
  const provider = {
    language: "names",
    extensions: [".names"],
    compile([{ source }]) {
      compiled++;
      const allowed = Buffer.from(source.read()).toString().split(" ");
      const startElement = (report) => (tag) =>
        allowed.includes(tag.name.local) || report({ code: "names/unknown", message: "unknown", span: tag.span() });
      return { createValidator: ({ report }) => Object.assign(new Sink(), { startElement: startElement(report) }) };
    },
  };
  const options = { providers: [provider], pool: new GrammarPool(), against: [{ content: "a b", name: "s.names" }] };
  expect(validate({ content: "<a><b/></a>" }, options).valid).toBe(true);
  expect(validate({ content: "<a>\n <c/></a>" }, options).diagnostics).toMatchObject([
    { code: "names/unknown", line: 2, column: 3 },
  ]);
  expect(compiled).toBe(1);
});
