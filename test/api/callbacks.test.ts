import { describe, expect, test } from "vitest";
import * as x from "../../src/index.ts";
import { dom, outcomeOf, printing, READERS, streamOf, xsd, xsl } from "./support.ts";

const A = { content: "<a/>" };
const WITH_DTD = { content: '<!DOCTYPE a SYSTEM "a.dtd"><a/>' };

/** The engines turn errors like these into findings when they are their own. */
const THROWN = [new Error("down"), new RangeError("Maximum call stack size exceeded"), "text", undefined];

describe("what a program's own code throws comes back as it is", () => {
  const expectPassed = async (run) => {
    for (const thrown of THROWN) {
      const fail = () => {
        throw thrown;
      };
      await expect((async () => run(fail))()).rejects.toBe(thrown);
    }
  };

  test.each(Object.keys(READERS))("from a resolver in %s", (name) =>
    expectPassed((resolver) => READERS[name](WITH_DTD, { resolver })),
  );

  test.each(
    Object.entries({
      "a resolver in checkSchema": (resolver) =>
        x.checkSchema(xsd('<xs:include schemaLocation="b.xsd"/>'), { resolver }),
      "a resolver in normalizeDocument": (resolver) =>
        x.normalizeDocument(dom(WITH_DTD.content), { validate: true }, { resolver }),
      "a resolver under doc-available": (resolver) =>
        x.evaluateXPath("doc-available('b.xml')", A, { version: "3.1", resolver }),
      "a resolver under document()": (resolver) =>
        x.compileStylesheet(printing("document('b.xml')"), { resolver }).transform(A),
      "an async resolver": (fail) =>
        x.compileSchemaAsync("https://example.org/a.xsd", { resolver: async () => fail() }),
      "a handler": (startElement) => x.parse(A, { startElement }),
      "a handler of a stream": (endDocument) => x.parseStream(streamOf("<a/>"), { endDocument }),
      "a function in XPath 1.0": (f) =>
        x.evaluateXPath("f:f()", A, { prefixes: { f: "urn:f" }, functions: { "urn:f": { f } } }),
      "a function under xsl:try": (f) =>
        x
          .compileStylesheet(
            xsl('<xsl:template match="/"><xsl:try select="f:f()"><xsl:catch/></xsl:try></xsl:template>', "3.0"),
            { functions: { "urn:f": { f } } },
          )
          .transform(A),
      onMessage: (onMessage) =>
        x.compileStylesheet(xsl('<xsl:template match="/"><xsl:message/></xsl:template>')).transform(A, { onMessage }),
      "a provider": (compile) =>
        x.validate(A, { against: { content: "", name: "a.own" }, providers: [{ extensions: [".own"], compile }] }),
      "a provider's validator": (startElement) => {
        const compile = () => ({ createValidator: () => Object.assign(new x.Sink(), { startElement }) });
        x.validate(A, { against: { content: "", name: "a.own" }, providers: [{ extensions: [".own"], compile }] });
      },
    }),
  )("from %s", (_, run) => expectPassed(run));
});

test("an async handler is refused before any event, or at its first promise", async () => {
  const events = [];
  const startDocument = () => events.push("start");
  expect(() => x.parse(A, { startDocument, async text() {} })).toThrow("the handler's text must not be async");
  expect(events).toEqual([]);
  const rejecting = { endElement: () => Promise.reject(new Error("unheard")) };
  expect(() => x.parse(A, rejecting)).toThrow(TypeError);
  await expect(x.parseStream(streamOf("<a/>"), rejecting)).rejects.toThrow("events are reused");
});

test("a resolver's answer is checked", async () => {
  const answering = (answer) => outcomeOf(() => x.validate(WITH_DTD, { resolver: () => answer }));
  expect(await answering({ content: new TextEncoder().encode("<!ELEMENT a EMPTY>").buffer })).toMatchObject({
    checked: "validated",
  });
  expect((await answering(null)).diagnostics[0].code).toBe("resource/unreadable");
  expect((await answering("<!ELEMENT a EMPTY>")).message).toContain("a resolver's answer must be { content }");
  expect((await answering(Promise.reject(new Error("unheard")))).message).toContain("the resolver is async");
});
