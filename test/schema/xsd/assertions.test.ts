import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { places } from "../../support/engine.ts";
import { checkSchema, codes, messages, root, rules, validate, XSI } from "./support.ts";

const FAILED = ["xsd/failed-assertion"];
const RANGE = '<xs:attribute name="min" type="xs:int"/><xs:attribute name="max" type="xs:int"/>';
const assert = (test: string, more = "") => `<xs:assert test="${test.replaceAll("<", "&lt;")}" ${more}/>`;
const children = (declarations: string) => `<xs:choice minOccurs="0" maxOccurs="unbounded">${declarations}</xs:choice>`;

describe("typed nodes", () => {
  const content = `${children(`<xs:element name="n" type="xs:decimal" default="4" nillable="true"/>
    <xs:element name="list"><xs:simpleType><xs:list itemType="xs:int"/></xs:simpleType></xs:element>
    <xs:element name="day" type="xs:date"/>`)}${RANGE}<xs:attribute name="unit" type="xs:token" default="kg"/>`;

  test.each([
    ["@min lt @max", '<r min="9" max="10"/>'],
    ["@unit = 'kg'", "<r/>"],
    ["@unit = 'g'", '<r unit=" g "/>'],
    ["sum(n) eq 0.3", "<r><n>0.1</n><n>0.2</n></r>"],
    ["n eq 4", "<r><n/></r>"],
    ["nilled(n) and empty(data(n))", `<r ${XSI}><n xsi:nil="true"/></r>`],
    ["count(data(list)) eq 3", "<r><list>1 2 3</list></r>"],
    ["day[2] - day[1] eq xs:dayTimeDuration('P2D')", "<r><day>2030-02-28</day><day>2030-03-02</day></r>"],
    ["@min instance of attribute(*, xs:integer) and not(. instance of element(*, xs:untyped))", '<r min="1"/>'],
    ["for-each(@min, function($n as xs:int) { $n }) eq 1", '<r min="1"/>'],
    ["empty(text()) and empty(comment())", "<r> <n>1</n> <!-- c --> </r>"],
    ["not(doc-available('s.xsd'))", "<r/>"],
  ])("%s", (expression, document) => {
    expect(codes(validate(root(content + assert(expression)), document))).toEqual([]);
    expect(codes(validate(root(content + assert(`not(${expression})`)), document))).toEqual(FAILED);
  });

  test("compare as their types do", () => {
    const body = root(RANGE + assert("@min le @max"));
    const int = fc.integer({ min: -1000, max: 1000 });
    fc.assert(
      fc.property(int, int, (min, max) => {
        expect(codes(validate(body, `<r min="${min}" max="${max}"/>`))).toEqual(min <= max ? [] : FAILED);
      }),
      { numRuns: 30 },
    );
  });
});

describe("what an assertion sees", () => {
  const nested = (expression: string) =>
    `<xs:element name="r"><xs:complexType>${children('<xs:element ref="r"/>')}${RANGE}${assert(expression)}</xs:complexType></xs:element>`;

  test("nothing outside its element, though an outer one is held", () => {
    const alone =
      "empty((.., preceding::*, following::*, preceding-sibling::*)) and root() is . and count(namespace::*) eq 1";
    expect(codes(validate(nested(alone), "<r><r><r/></r><r/><r><r/><r/></r></r>"))).toEqual([]);
  });

  test("each element of a deep nest is judged by its own subtree", () => {
    const document = '<r max="3"><r max="0"><r max="0"/></r><r max="0"/></r>';
    expect(places(validate(nested("count(.//r) le @max"), document))).toEqual(["xsd/failed-assertion 1:13"]);
  });

  test("nothing is left over from the record before", () => {
    const record = `<xs:element name="a"><xs:complexType mixed="true">${children('<xs:element name="n" type="xs:int"/>')}${RANGE}
      ${assert("every $t in text() satisfies data($t) instance of xs:untypedAtomic")}${assert("count(node()) eq 1")}</xs:complexType></xs:element>`;
    expect(codes(validate(root(children(record)), '<r><a min="1"><n>1</n></a><a>x</a><a><n>2</n></a></r>'))).toEqual(
      [],
    );
  });

  test("a default that is a name keeps the namespace that it has in the schema", () => {
    const body = (local: string) =>
      root(
        `${children('<xs:element name="q" type="xs:QName" default="p:a" xmlns:p="urn:p"/>')}${assert(`q eq QName('urn:p', '${local}')`)}`,
      );
    expect(["a", "b"].map((local) => validate(body(local), "<r><q/></r>").errors)).toEqual([0, 1]);
  });

  test("$value, and the assertions of the base", () => {
    const body = `<xs:complexType name="B"><xs:simpleContent><xs:extension base="xs:int">${assert("$value gt 0")}</xs:extension></xs:simpleContent></xs:complexType>
      ${root(`<xs:simpleContent><xs:extension base="B">${assert("$value mod 2 eq 0")}</xs:extension></xs:simpleContent>`)}`;
    expect(["2", "3", "-3"].map((value) => validate(body, `<r>${value}</r>`).errors)).toEqual([0, 1, 2]);
  });
});

describe("findings", () => {
  const content = `${children('<xs:element name="n" type="xs:int"/>')}${RANGE}`;
  const document = '<r min="7" max="3"><n>1</n><n>5</n></r>';

  test.each([
    ["@min le @max", "@min is 7, @max is 3"],
    ["@min gt 0 and @max gt 3", "@max is 3"],
    ["@min lt 0 or n = 2", "@min is 7, n is (1, 5)"],
    ["every $n in n satisfies $n le @max", "$n is 5, @max is 3"],
    ["if (@min) then @step else true()", "@min is present, @step is absent"],
    ["exists(@step | @by)", "@step | @by is absent"],
    ["not(count(n) eq 2)", "count(n) is 2"],
    ["@min idiv 0", "FOAR0001"],
  ])("%s", (expression, reason) => {
    const [finding, ...others] = validate(root(content + assert(expression)), document).diagnostics;
    expect(JSON.stringify(finding)).toContain(reason);
    expect(finding).toMatchObject({ line: 1, column: 2, rule: "cvc-assertion", related: [{ file: "s.xsd", line: 2 }] });
    expect(others).toEqual([]);
  });

  test.each([
    assert("false()", 'xmlns:x="http://xerces.apache.org" x:message="own words"'),
    assert("false()", 'xmlns:s="http://saxon.sf.net/" s:message="own words"'),
    '<xs:assert test="false()"><xs:annotation><xs:documentation>own\n <b>words</b></xs:documentation></xs:annotation></xs:assert>',
  ])("use the schema's words: %s", (assertion) => {
    expect(messages(validate(root(assertion), "<r/>"))).toEqual(["<r> fails an assertion: own words"]);
  });

  test("a fault that has been reported is not reported again", () => {
    const body = root(content + assert("@min le @max") + assert("sum(n) gt 0"));
    expect(codes(validate(body, '<r min="x" max="3"><n>1</n></r>'))).toEqual(["xsd/invalid-value"]);
    expect(codes(validate(body, '<r mim="1" max="3"><n>1</n></r>'))).toEqual(["xsd/unexpected-attribute"]);
    expect(codes(validate(body, '<r min="x" max="3"/>')).sort()).toEqual([...FAILED, "xsd/invalid-value"]);
  });

  test("the facet", () => {
    const body = `<xs:element name="r"><xs:simpleType><xs:restriction base="xs:int">
      <xs:assertion test="$value mod 2 eq 0" xmlns:x="http://xerces.apache.org" x:message="{$value} is odd"/>
      </xs:restriction></xs:simpleType></xs:element>`;
    expect(codes(validate(body, "<r>4</r>"))).toEqual([]);
    expect(messages(validate(body, "<r>5</r>"))).toEqual([
      '"5" is not a valid value for <r>: 5 is odd; $value mod 2 is 1',
    ]);
  });

  test("static errors are the schema's", () => {
    const body = root(assert("1 +") + assert("$other") + assert("unparsed-text('s.xsd')"));
    expect(rules(checkSchema(body))).toEqual(["XPST0003", "XPST0008", "XPST0017"]);
    expect(validate(body, "<r/>").exitCode).toBe(2);
  });
});

describe("type alternatives", () => {
  const simple = (name: string, base: string) =>
    `<xs:complexType name="${name}"><xs:simpleContent><xs:extension base="${base}"><xs:attribute name="as"/></xs:extension></xs:simpleContent></xs:complexType>`;
  const body = `${simple("Int", "xs:int")}${simple("Day", "xs:date")}${root(
    `${children(`<xs:element name="v"><xs:alternative test="@as = 'int'" type="Int"/><xs:alternative test="xs:int(@as)" type="Int"/>
      <xs:alternative test="matches(@as, '^d')" type="Day"/><xs:alternative type="xs:error"/></xs:element>`)}
     <xs:attribute name="as" inheritable="true"/>`,
  )}`;

  test.each([
    ['<r><v as="int">1</v><v as="day">2030-01-01</v></r>', []],
    ['<r><v as="day">1</v></r>', ["xsd/invalid-value"]],
    ['<r as="int"><v>1</v><v as="day">2030-01-01</v></r>', []],
    ['<r as="day"><v>1</v></r>', ["xsd/invalid-value"]],
    ["<r><v>1</v></r>", ["xsd/bad-type"]],
    [`<r ${XSI}><v as="int" xsi:type="Day">2030-01-01</v></r>`, ["xsd/bad-type"]],
  ])("%s", (document, expected) => expect(codes(validate(body, document))).toEqual(expected));
});
