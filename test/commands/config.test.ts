import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/cli.ts";

const CONFIG = {
  $schema: "./node_modules/xmlsmith/xmlsmith.config.schema.json",
  schemas: { "orders/**/*.xml": "schemas/order.dtd", "*.order": ["schemas/order.dtd"] },
  ignore: ["vendor/", "*.min.xml"],
  catalogs: ["schemas/catalog.xml"],
  limits: { "element-depth": 3 },
  format: { indent: 4 },
  severity: { "dtd/undeclared-attribute": "warning" },
};

function setUp(config: unknown = CONFIG) {
  const files = project({
    ".git/HEAD": "",
    "xmlsmith.config.json": typeof config === "string" ? config : JSON.stringify(config, undefined, 2),
    "schemas/order.dtd": "<!ELEMENT order (item+)><!ELEMENT item EMPTY>",
    "schemas/catalog.xml":
      '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">\n    <system systemId="urn:order" uri="order.dtd"/>\n</catalog>\n',
    "orders/good.xml": '<order rush="yes">\n    <item/>\n</order>\n',
    "orders/2024/bad.xml": "<order/>\n",
    "misc/a.order": "<order/>\n",
    "misc/named.xml": '<!DOCTYPE order SYSTEM "urn:order">\n<order/>\n',
    "misc/deep.svg": "<a><b><c><d/></c></b></a>",
    "vendor/x.xml": "<",
    "misc/x.min.xml": "<",
  });
  const findings = (args, options = {}) =>
    JSON.parse(files.xmlsmith(["validate", "--format", "json", ...args], options).stdout).diagnostics.map(
      ({ file, severity, code, line, column }) =>
        file.endsWith(".json") ? `${code} ${line}:${column}` : `${file} ${severity} ${code}`,
    );
  return { ...files, findings };
}

test("a bare validate does the whole project by the configuration, even with a pipe for input", () => {
  expect(setUp().findings([], { input: "" })).toEqual([
    "misc/a.order error dtd/missing-element",
    "misc/deep.svg error limit/element-depth",
    "misc/named.xml error dtd/missing-element",
    "orders/2024/bad.xml error dtd/missing-element",
    "orders/good.xml warning dtd/undeclared-attribute",
  ]);
});

test("it is found from a subfolder, and flags override it", () => {
  const { findings, path } = setUp();
  expect(findings(["bad.xml"], { cwd: path("orders/2024") })).toEqual(["bad.xml error dtd/missing-element"]);
  expect(findings(["--well-formed", "--limit", "element-depth=9", "orders", "misc"])).toEqual([]);
  expect(findings(["--no-config", "orders"])).toEqual([]);
});

test("what it ignores is skipped even when a hook names it", () => {
  const { xmlsmith } = setUp();
  expect(xmlsmith(["validate", "vendor/x.xml"])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(/^0 files/),
  });
  expect(xmlsmith(["format", "--write", "misc/x.min.xml"]).exitCode).toBe(0);
});

test("a bare format --check follows `files` and the format options", () => {
  expect(setUp({ ...CONFIG, files: ["orders/**", "schemas/*.xml"] }).xmlsmith(["format", "--check"])).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/^3 files/),
  });
  expect(setUp({ files: ["orders/**"], format: { indent: 2 } }).xmlsmith(["format", "--check"]).exitCode).toBe(1);
});

test.each([
  ['{\n  "shemas": {}\n}', "config/invalid 2:3", 'did you mean "schemas"?'],
  ['{"format": {"indent": "4"}}', "config/invalid 1:23", 'a whole number from 0 to 16 or "tab"'],
  ['{"severity": {"dtd/unknown-idd": "off"}}', "config/invalid 1:15", "dtd/unknown-id"],
  ['{"schemas": {"é": "none.xsd"}}', "config/invalid 1:19", "there is no file none.xsd"],
  ['{"ignore": [], "ignore": []}', "config/invalid 1:16", "twice"],
  ['{"ignore": ["a" "b"]}', "config/syntax 1:17", "comma expected"],
  ["", "config/syntax 1:1", "value expected"],
])("the mistake in %j is located", (text, place, words) => {
  const { findings, xmlsmith } = setUp(text);
  expect(findings([])).toEqual([place]);
  expect(xmlsmith(["validate"])).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(words) });
});

test("comments, a mark and Windows line ends are fine", () => {
  expect(setUp('\ufeff{\r\n  // Only these.\r\n  "files": ["orders/good.xml"],\r\n}').findings([])).toEqual([]);
});

test("the shipped JSON Schema knows every setting", () => {
  const { properties } = JSON.parse(readFileSync("xmlsmith.config.schema.json", "utf8"));
  expect(Object.keys(properties).sort()).toEqual([...Object.keys(CONFIG), "xsdVersion", "files"].sort());
});
