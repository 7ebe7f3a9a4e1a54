import { describe, expect, test } from "vitest";
import { Sink } from "../../../src/parser/handler.ts";
import { xmlsmith } from "../../support/cli.ts";
import { places, validateText } from "../../support/engine.ts";
import { checkFiles, codes } from "../relaxng/support.ts";
import { CASES, document, rule, SUBSCHEMAS, script } from "./cases.ts";

const validate = (nvdl: string, xml: string, options = {}, files = {}) =>
  validateText(xml, ["s.nvdl"], { "s.nvdl": nvdl, ...SUBSCHEMAS, ...files }, options);
const check = (nvdl: string, files = {}) => checkFiles({ "s.nvdl": nvdl, ...SUBSCHEMAS, ...files });

test.each(Object.entries(CASES))("%s", (_, { script, valid, invalid }) => {
  for (const xml of valid) expect(validate(script, xml).diagnostics).toEqual([]);
  for (const xml of invalid) expect(validate(script, xml).exitCode, xml).toBe(1);
});

describe("broken scripts", () => {
  const named = (body: string) => script(body, 'startMode="m"');
  test.each([
    [script(rule("a", "<alow/>")), "nvdl/syntax"],
    [script(rule("a", "<attach/><unwrap/>")), "nvdl/syntax"],
    [script(rule("a", "<validate/>")), "nvdl/syntax"],
    [script(rule("a", '<allow><context path="a//b"/></allow>')), "nvdl/syntax"],
    [script(rule("a", '<allow useMode="m"/>')), "nvdl/undefined-mode"],
    [named('<mode name="m"/><mode name="m"/>'), "nvdl/conflict"],
    [script(rule("a*", "<allow/>") + rule("*b", "<allow/>")), "nvdl/conflict"],
    [script(rule("a", '<allow><context path="x"/><context path="y|x"/></allow>')), "nvdl/conflict"],
    [
      script(rule("a", '<validate schema="a.rnc"><option name="urn:o" mustSupport="true"/></validate>')),
      "nvdl/unsupported-option",
    ],
    [script(rule("a", '<validate schema="s.nvdl"/>')), "schema/circular"],
  ])("%s", (nvdl, code) => expect(codes(check(nvdl))).toEqual([code]));

  test("a fault in an inline compact schema is placed in the script", () => {
    const nvdl = script(
      rule("a", '<validate schemaType="application/x-rnc"><schema>\nelement a { b }</schema></validate>'),
    );
    expect(places(check(nvdl))).toEqual(["relaxng/undefined s.nvdl:2:13"]);
  });

  test("a broken subschema is reported once", () => {
    const nvdl = script(["a", "b"].map((ns) => rule(ns, '<validate schema="bad.rnc"/>')).join(""));
    expect(places(check(nvdl, { "bad.rnc": "element" }))).toEqual(["relaxng/syntax bad.rnc:1:8"]);
  });
});

test("a user's provider is found by media type or namespace, compiled once, and given its options", () => {
  let compiled = 0;
  const provider = {
    language: "echo",
    mediaTypes: ["text/x-echo"],
    namespaces: ["urn:echo"],
    compile() {
      compiled++;
      const createValidator = ({ report, options }) =>
        Object.assign(new Sink(), {
          startElement: (tag) => report({ code: "echo/seen", message: String(options.get("urn:o")), span: tag.span() }),
        });
      return { supportedOptions: ["urn:o"], createValidator };
    },
  };
  const nvdl = script(
    rule(
      "a",
      '<validate schema="e" schemaType="text/x-echo"><option name="urn:o" arg="on" mustSupport="1"/></validate>',
    ) + rule("b", '<validate schema="e"/>'),
  );
  const { diagnostics } = validate(nvdl, document("<b:y/>"), { providers: [provider] }, { e: '<e xmlns="urn:echo"/>' });
  expect([diagnostics.map(({ message }) => message), compiled]).toEqual([["on", "undefined"], 1]);
});

test("what is inside a rejected section is not rejected again", () => {
  expect(codes(validate(script(rule("a", "<allow/>")), document("<b:y><c:z/></b:y>")))).toEqual(["nvdl/rejected"]);
});

test("8,000 nested sections, and a rule whose work squares with depth", () => {
  const deep = document(`${"<b:y><c:y>".repeat(4000)}${"</c:y></b:y>".repeat(4000)}`);
  const any = { "any.rnc": "start = e e = element * { e* }" };
  const each = (actions: string) => codes(validate(script(`<anyNamespace>${actions}</anyNamespace>`), deep, {}, any));
  expect(each('<validate schema="any.rnc"/><allow/>')).toEqual([]);
  expect(each('<validate schema="any.rnc"/><attach/>')).toEqual(["limit/automaton-size"]);
});

test("the worked example: places, origins and --explain", () => {
  const run = (name: string) =>
    xmlsmith(["validate", "--explain", "--format", "json", "-s", "fixtures/nvdl/page.nvdl", `fixtures/nvdl/${name}`]);
  const valid = run("page.xml");
  expect(valid.exitCode).toBe(0);
  expect(valid.stderr).toContain(
    'page.xml:13:8: <g:drawing> in the namespace "urn:example:graphics", in the mode "body": validate against fixtures/nvdl/graphics.xsd, attachPlaceholder',
  );
  const { diagnostics } = JSON.parse(run("page-invalid.xml").stdout);
  expect(diagnostics.map(({ code, line, related }) => `${code} ${line} from ${related.at(-1).line}`)).toEqual([
    "dtd/missing-element 7 from 14",
    "relaxng/unexpected-element 10 from 6",
    "xsd/invalid-value 13 from 20",
    "nvdl/rejected 16 from 24",
  ]);
  expect(diagnostics[3].help).toBe("metadata belongs in the head");
});
