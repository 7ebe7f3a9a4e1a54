// What `validate` does with the schemas and documents that communities really have.
import { describe, expect, test } from "vitest";
import { checkSchema, validate } from "../../src/api/validate.ts";
import { pathToUri } from "../../src/resources/uri.ts";
import { LAUNCHER, project, run } from "../support/cli.ts";

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const xsd = (body: string, attributes = "") =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${body}</xs:schema>`;
const root = (content: string) => `<xs:element name="r"><xs:complexType>${content}</xs:complexType></xs:element>`;
const pattern = (value: string) =>
  xsd(
    `<xs:element name="r"><xs:simpleType><xs:restriction base="xs:string"><xs:pattern value="${value}"/></xs:restriction></xs:simpleType></xs:element>`,
  );

/** Validates against the first of `files`. */
function check(document: string, files: Record<string, string>) {
  const [[name, content]] = Object.entries(files);
  const byUri = new Map(Object.entries(files).map(([file, text]) => [pathToUri(file), { content: text }]));
  return validate(
    { content: document, name: "d.xml" },
    { against: [{ name, content }], resolver: ({ uri }) => byUri.get(uri) },
  );
}

describe("a document cannot choose its own schema", () => {
  const files = {
    "order.xsd": xsd(
      '<xs:element name="order" type="xs:int"/><xs:simpleType name="N"><xs:restriction base="xs:int"/></xs:simpleType>',
      'targetNamespace="urn:order"',
    ),
    "other.xsd": xsd(
      '<xs:element name="any" nillable="true"/><xs:complexType name="T"/>',
      'targetNamespace="urn:other"',
    ),
    "plain.xsd": xsd('<xs:element name="any"/>'),
  };
  const other = 'xmlns="urn:other" xsi:schemaLocation="urn:other other.xsd"';
  test.each([
    other,
    'xsi:noNamespaceSchemaLocation="plain.xsd"',
    `${other} xsi:type="T"`,
    `${other} xmlns:o="urn:order" xsi:type="o:N" xsi:nil="true"`,
    'xmlns:xs="http://www.w3.org/2001/XMLSchema" xsi:type="xs:anyType"',
  ])("%s", (attributes) => expect(check(`<any ${XSI} ${attributes}/>`, files).exitCode).toBe(1));

  test("but its root may name one of the schema's types", () =>
    expect(check(`<any ${XSI} xmlns:o="urn:order" xsi:type="o:N">1</any>`, files).exitCode).toBe(0));

  test("nor through the configuration", () => {
    const config = JSON.stringify({ schemas: { "*.xml": "order.xsd" } });
    const { xmlsmith } = project({ ...files, "d.xml": `<any ${XSI} ${other}/>`, "xmlsmith.config.json": config });
    expect(xmlsmith(["validate", "d.xml"]).exitCode).toBe(1);
  });
});

describe("a check that is skipped is mentioned", () => {
  const files = { "s.xsd": xsd(root('<xs:sequence><xs:any processContents="lax" minOccurs="0"/></xs:sequence>')) };
  const hinted = (content) => `<r ${XSI} xsi:schemaLocation="urn:x http://example.invalid/x.xsd">${content}</r>`;
  test("a remote hint, if an element needed it", () => {
    expect(check(hinted('<a xmlns="urn:x"/>'), files).diagnostics).toMatchObject([
      { code: "resource/remote", severity: "warning" },
    ]);
    expect(check(hinted(""), files).diagnostics).toEqual([]);
  });

  test("an xml-model that names nothing", () =>
    expect(validate({ content: "<?xml-model href=s.rng?><r/>" }).diagnostics).toMatchObject([
      { code: "schema/bad-hint" },
    ]));

  test("a remote location for the root does not turn off an xml-model", () => {
    const content = `<?xml-model href="s.rnc"?><r xmlns="urn:x" ${XSI} xsi:schemaLocation="urn:x http://example.invalid/x.xsd"/>`;
    expect(
      validate(
        { content },
        { resolver: ({ href }) => (href === "s.rnc" ? { content: "element a { empty }" } : undefined) },
      ).exitCode,
    ).toBe(1);
  });
});

describe("an absent DTD", () => {
  const files = {
    "public.xml": '<!DOCTYPE topic PUBLIC "-//Example//DTD Topic//EN" "topic.dtd">\n<topic/>',
    "sub/public.xml": '<!DOCTYPE topic PUBLIC "-//Example//DTD Topic//EN" "topic.dtd">\n<topic/>',
    "typo.xml": '<!DOCTYPE topic SYSTEM "topik.dtd">\n<topic/>',
    "part.xml": '<!DOCTYPE topic SYSTEM "dtd/part.dtd">\n<topic/>',
    "entity.xml": '<!DOCTYPE topic SYSTEM "topik.dtd">\n<topic>&e;</topic>',
    "dtd/topic.dtd": "<!ELEMENT topic EMPTY>",
    "dtd/part.dtd": '<!ENTITY % m SYSTEM "none.mod">%m;<!ELEMENT topic (%a;|b)>',
    "s.xsl": '<r xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>',
  };
  test.each([
    ["validate --well-formed public.xml typo.xml part.xml entity.xml", 0, "warning"],
    ["validate -s dtd/topic.dtd public.xml typo.xml", 0, "2 validated"],
    ["xpath name(/*) public.xml", 0, "topic\n"],
    ["xslt s.xsl typo.xml", 0, "warning"],
    ["normalize-dom entity.xml", 0, "<topic>&e;</topic>"],
    ["xpath string(/) entity.xml", 2, "&e;"],
    ["xslt s.xsl entity.xml", 2, "&e;"],
    ["normalize-dom --canonical entity.xml", 2, "&e;"],
    ["validate --dtd public.xml", 2, "--catalog"],
    ["validate --dtd part.xml", 2, "none.mod"],
    ["validate public.xml sub/public.xml", 0, "(2 files)"],
    ["validate --require-schema public.xml", 2, "--catalog"],
    ["validate typo.xml", 2, "--well-formed"],
  ])("%s", (line, exitCode, text) => {
    const result = project(files).xmlsmith(line.split(" "));
    expect(result.stdout + result.stderr).toContain(text);
    expect(result.exitCode).toBe(exitCode);
  });
});

test("one warning for one remote schema, on any number of threads", () => {
  const text = '<!DOCTYPE p SYSTEM "http://example.invalid/p.dtd">\n<p/>';
  const { xmlsmith } = project({ "a.xml": text, "b.xml": text, "c.xml": text });
  const { stdout } = xmlsmith(["validate", "."]);
  expect(stdout.match(/^warning.*/gm)).toEqual([expect.stringContaining("(3 files)")]);
  expect(xmlsmith(["validate", ".", "--jobs", "2"]).stdout).toBe(stdout);
  expect(xmlsmith(["validate", ".", "--verbose"]).stdout.match(/^warning/gm)).toHaveLength(3);
  expect(JSON.parse(xmlsmith(["validate", ".", "--format", "json"]).stdout)).toMatchObject({
    diagnostics: [{ file: "a.xml", related: [{ file: "b.xml" }, { file: "c.xml" }] }],
    summary: { warnings: 1 },
  });
});

describe("validate uses a schema whose meaning is clear, and check-schema reports it", () => {
  const a = '<xs:element name="a" type="xs:int"/>';
  const restriction = (base, own) =>
    xsd(
      `<xs:complexType name="B">${base}</xs:complexType>${root(`<xs:complexContent><xs:restriction base="B">${own}</xs:restriction></xs:complexContent>`)}`,
    );
  test.each([
    ["s.xsd", xsd(root(`<xs:choice>${a}${a}</xs:choice>`)), "<a>1</a>", "<b/>"],
    [
      "s.xsd",
      xsd(
        root(
          `<xs:choice><xs:sequence>${a}<xs:element name="b"/></xs:sequence><xs:sequence>${a}<xs:element name="c"/></xs:sequence></xs:choice>`,
        ),
      ),
      "<a>1</a><c/>",
      "<a>1</a>",
    ],
    ["s.xsd", xsd(root(`<xs:choice><xs:any processContents="skip"/>${a}</xs:choice>`)), "<b/>", "<a>x</a>"],
    [
      "s.xsd",
      xsd(root(`<xs:sequence>${a}<xs:element name="a" type="xs:date"/></xs:sequence>`)),
      "<a>1</a><a>2000-01-01</a>",
      "<a>1</a><a>1</a>",
    ],
    [
      "s.xsd",
      restriction(`<xs:sequence>${a}</xs:sequence>`, `<xs:sequence maxOccurs="2">${a}</xs:sequence>`),
      "<a>1</a><a>1</a>",
      "",
    ],
    ["s.xsd", restriction('<xs:attribute name="n" use="required"/>', '<xs:attribute name="n"/>'), "", "x"],
    ["s.xsd", pattern("\\$[0-9]+\\/"), "$1/", "1/"],
    ["s.xsd", pattern("[a-c-_]+"), "a-_", "d"],
    ["s.rnc", 'element r { xsd:string { pattern = "\\$[0-9]+" } }', "$1", "1"],
  ])("%s %s", (name, content, good, bad) => {
    expect(check(`<r>${good}</r>`, { [name]: content }).diagnostics).toEqual([]);
    expect(check(`<r>${bad}</r>`, { [name]: content }).exitCode).toBe(1);
    expect(checkSchema({ name, content }).exitCode).toBe(1);
  });

  test.each([xsd(root(`<xs:choice>${a}<xs:element name="a" type="xs:date"/></xs:choice>`)), pattern("\\bword")])(
    "but not %s",
    (content) => expect(check("<r/>", { "s.xsd": content }).exitCode).toBe(2),
  );
});

test("a schema may import one that describes the built-in types", () => {
  const files = {
    "s.xsd": xsd(
      '<xs:import namespace="http://www.w3.org/2001/XMLSchema" schemaLocation="x.xsd"/><xs:element name="r" type="xs:boolean"/>',
    ),
    "x.xsd": xsd(
      '<xs:simpleType name="boolean"><xs:restriction base="xs:anySimpleType"/></xs:simpleType>',
      'targetNamespace="http://www.w3.org/2001/XMLSchema"',
    ),
  };
  expect(["true", "x"].map((value) => check(`<r>${value}</r>`, files).exitCode)).toEqual([0, 1]);
});

test.each([
  '<element name="a" xmlns="http://relaxng.org/ns/structure/1.0"><empty/></element>',
  "element a { empty }",
  "<!ELEMENT a EMPTY>",
])("a schema can come through a pipe: %s", (schema) => {
  const { root: cwd } = project({ "a.xml": "<a/>", "b.xml": "<a>x</a>" });
  const { stdout } = run(
    "sh",
    ["-c", 'echo "$2" | "$0" "$1" validate -j 2 -s /dev/stdin a.xml b.xml', process.execPath, LAUNCHER, schema],
    { cwd },
  );
  expect(stdout).toContain("(2 validated, 0 only well-formed): 1 error");
});

describe("one fault gives one finding", () => {
  const basic = xsd(
    '<xs:element name="id"/><xs:element name="name"/><xs:attribute name="at"/><xs:complexType name="T"/>',
    'targetNamespace="urn:basic-2"',
  );
  const importing = (content) => ({
    "s.xsd": xsd(
      `<xs:import namespace="urn:basic-2" schemaLocation="b.xsd"/>${root(content)}`,
      'xmlns:b="urn:basic-2"',
    ),
    "b.xsd": basic,
  });
  test.each([
    importing('<xs:sequence><xs:element ref="b:id"/><xs:element ref="b:name"/></xs:sequence>'),
    importing('<xs:sequence><xs:any maxOccurs="2"/></xs:sequence>'),
    { "s.rnc": 'namespace b = "urn:basic-2" element r { element b:id { empty }, element b:name { empty } }' },
    {
      "s.nvdl":
        '<rules xmlns="http://purl.oclc.org/dsdl/nvdl/ns/structure/1.0"><namespace ns=""><allow/></namespace><namespace ns="urn:basic-2"><allow/></namespace></rules>',
    },
  ])("a mistyped namespace, at its declaration: %j", (files) => {
    const { diagnostics } = check('<r xmlns:b="urn:basic-2.1">\n<b:id/>\n<b:name/>\n</r>', files);
    expect(diagnostics).toMatchObject([
      { line: 1, column: 13, help: 'write xmlns:b="urn:basic-2"', related: [{ line: 2 }] },
    ]);
  });

  test.each([
    ['xmlns:b="urn:basic"', 'b:at="1"'],
    [`xmlns:b="urn:basic" ${XSI}`, 'xsi:type="b:T"'],
    ['xmlns:xsi="http://www.w3.org/2001/XMLSchema-Instance"', 'xsi:type="T" more=""'],
  ])("a mistyped namespace of attributes or types: %s", (declarations, attributes) => {
    const files = importing(
      '<xs:sequence><xs:element name="e" maxOccurs="2"><xs:complexType><xs:attribute ref="b:at"/></xs:complexType></xs:element></xs:sequence>',
    );
    expect(check(`<r ${declarations}>\n<e ${attributes}/><e ${attributes}/></r>`, files).diagnostics).toMatchObject([
      { line: 1 },
    ]);
  });

  test("a missing xsi:type", () => {
    const types =
      '<xs:complexType name="Any" abstract="true"/><xs:complexType name="Qty"><xs:complexContent><xs:extension base="Any"><xs:attribute name="n"/></xs:extension></xs:complexContent></xs:complexType>';
    const { diagnostics } = check('<r n="1"><x/></r>', { "s.xsd": xsd(`${types}<xs:element name="r" type="Any"/>`) });
    expect(diagnostics).toMatchObject([{ message: expect.stringContaining("expected the xsi:type Qty") }]);
  });

  test.each([
    { "s.rnc": "element r { element p { attribute xml:id { xsd:ID } }* }" },
    { "s.dtd": "<!ELEMENT r (p*)><!ELEMENT p EMPTY><!ATTLIST p xml:id ID #IMPLIED>" },
  ])("a repeated xml:id: %j", (files) =>
    expect(check('<r><p xml:id="a"/><p xml:id="a"/></r>', files).diagnostics).toMatchObject([{ severity: "error" }]),
  );
});

describe("messages", () => {
  test.each([
    {
      "s.xsd": xsd(
        root(
          `<xs:sequence>${["date", "time", "note"].map((name) => `<xs:element name="${name}" minOccurs="0"/>`).join("")}</xs:sequence>`,
        ),
      ),
    },
    { "s.rnc": "element r { element date { empty }?, element time { empty }?, element note { empty }? }" },
    { "s.dtd": "<!ELEMENT r (date?, time?, note?)><!ELEMENT date EMPTY><!ELEMENT time EMPTY><!ELEMENT note EMPTY>" },
  ])("a late element is told what it must precede: %j", (files) =>
    expect(check("<r><time/><date/></r>", files).diagnostics).toMatchObject([
      { help: "<date> must come before <time>" },
    ]),
  );

  test.each([{ "s.xsd": pattern("^\\d{3}$") }, { "s.rnc": 'element r { xsd:string { pattern = "\\d{3}$" } }' }])(
    "anchors are explained: %j",
    (files) =>
      expect(check("<r>123</r>", files).diagnostics).toMatchObject([{ help: expect.stringContaining('"^" and "$"') }]),
  );

  test("a fault in an entity names each document that used it", () => {
    const bad = '<!DOCTYPE doc SYSTEM "shared.dtd">\n<doc><t>&mark;</t></doc>';
    const { xmlsmith } = project({
      "shared.dtd":
        '<!ELEMENT doc (b|t)*><!ELEMENT t (#PCDATA)><!ELEMENT b EMPTY><!ENTITY in "<b/>"><!ENTITY mark "&in;">',
      "good.xml": bad.replace(/<\/?t>/g, ""),
      "one.xml": bad,
      "two.xml": bad,
    });
    const { stdout } = xmlsmith(["validate", "--format", "gnu", "good.xml", "one.xml", "two.xml"]);
    expect(stdout.match(/^\w+\.xml.*/gm)).toEqual(
      ["one", "two"].map((name) => `${name}.xml:2:9: note: the entity &mark; is referenced`),
    );
  });

  test("--verbose cuts nothing short", () => {
    const long = "[a-z]".repeat(20);
    const choices = Array.from({ length: 12 }, (_, i) => `element e${i} { empty }`).join("|");
    const { xmlsmith } = project({
      "s.rnc": `element r { attribute a { xsd:string { pattern = "${long}" } }, (${choices}) }`,
      "d.xml": '<r a=""/>',
    });
    const output = (...flags) => xmlsmith(["validate", "--format", "gnu", "-s", "s.rnc", "d.xml", ...flags]).stdout;
    expect(output()).toMatch(/5 more.*…/s);
    expect(output("--verbose")).toContain(long);
    expect(
      output("--verbose")
        .match(/expected .*/g)[0]
        .match(/<e\d+>/g).length,
    ).toBeGreaterThanOrEqual(12);
  });
});
