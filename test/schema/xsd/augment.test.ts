import { expect, test } from "vitest";
import { Sink } from "../../../src/parser/handler.ts";
import { parse } from "../../../src/parser/parser.ts";
import { attempt, source } from "../../support/engine.ts";
import { root, schema } from "./support.ts";

const SCHEMA = schema(
  root(`<xs:sequence><xs:element name="t" type="xs:token" default=" none " maxOccurs="9"/></xs:sequence>
    <xs:attribute name="list" type="xs:NMTOKENS"/><xs:attribute name="kind" type="xs:QName" default="k:plain"/>`),
  'xmlns:k="urn:kinds"',
);

function events(augment) {
  const seen = [];
  const next = Object.assign(new Sink(), {
    startElement({ attributes, namespaces }) {
      for (const { name, value, specified } of attributes)
        seen.push(`${name.local}=${value}${specified ? "" : " (default)"}`);
      if (attributes.length > 0) seen.push(...namespaces.bindings().values());
    },
    text: (text) => seen.push(text.ignorable ? "ignorable" : String(text)),
  });
  const { diagnostics } = attempt((context) => {
    const [grammar] = context.load([{ source: source(SCHEMA, "s.xsd") }]);
    parse(
      source('<r list=" a  b"> <t> x <![CDATA[ y]]></t><t/></r>'),
      grammar.createValidator({ ...context, augment }, next),
      context,
    );
  });
  expect(diagnostics).toEqual([]);
  return seen;
}

test("events pass unchanged, but for the flag on white space", () => {
  expect(events(undefined)).toEqual(["list= a  b", "ignorable", " x ", " y"]);
});

test("defaults are supplied, with the prefixes that they need", () => {
  expect(events({ defaults: true, normalizeValues: false })).toEqual([
    "list= a  b",
    "kind=NS1:plain (default)",
    "urn:kinds",
    "ignorable",
    " x ",
    " y",
    "none",
  ]);
});

test("values are normalized", () => {
  expect(events({ defaults: false, normalizeValues: true })).toEqual(["list=a b", "ignorable", "x y"]);
});
