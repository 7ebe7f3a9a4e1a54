import { expect, test } from "vitest";
import { project } from "../../support/cli.ts";

const NAMESPACES = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f"';
const library = (content) => `<xsl:stylesheet version="3.0" ${NAMESPACES}>${content}</xsl:stylesheet>`;
const variable = (name, value, more = "") => `<xsl:variable name="${name}" select="'${value}'" ${more}/>`;
const fn = (select, more = "") => `<xsl:function name="f:f" ${more}><xsl:sequence select="${select}"/></xsl:function>`;
const IMPORT = '<xsl:import href="a.xsl"/>';

/** The value of `select` in a schema with these declarations, or else the code of the first finding. */
function result(declarations, select, modules, ...flags) {
  const files = project({
    "d.xml": "<d/>",
    "s.sch": `<schema xmlns="http://purl.oclc.org/dsdl/schematron" ${NAMESPACES} queryBinding="xslt3">${declarations}
      <pattern id="main"><rule context="d"><report test="true()"><value-of select="${select}"/></report></rule></pattern></schema>`,
    ...Object.fromEntries(Object.entries(modules).map(([name, content]) => [`${name}.xsl`, library(content)])),
  });
  const { stdout } = files.xmlsmith(["validate", "-s", "s.sch", "d.xml", "--format", "json", ...flags]);
  const [{ code, message }] = JSON.parse(stdout).diagnostics;
  return code === "schematron/report" ? message : code;
}

test("a variable and a function replace those that are imported, for the imported code too", () => {
  expect(result(IMPORT + variable("v", "own"), "f:f()", { a: variable("v", "imported") + fn("$v") })).toBe("own");
  expect(result(IMPORT + fn("'own'"), "f:f()", { a: fn("'imported'") })).toBe("own");
});

test("a later import outranks an earlier one, and an included module ranks with the one that includes it", () => {
  const modules = { a: variable("v", "a"), b: '<xsl:include href="c.xsl"/>', c: variable("v", "c") };
  expect(result(`${IMPORT}<xsl:import href="b.xsl"/>`, "$v", modules)).toBe("c");
  expect(result(`<xsl:import href="b.xsl"/>${IMPORT}`, "$v", modules)).toBe("a");
  expect(result(`<xsl:include href="a.xsl"/>${variable("v", "own")}`, "$v", modules)).toBe("schematron/duplicate");
});

test("precedence comes before priority among template rules", () => {
  const own = '<xsl:template match="*">own <xsl:apply-imports/></xsl:template>';
  const apply = '<xsl:variable name="v"><xsl:apply-templates select="/d"/></xsl:variable>';
  const a = '<xsl:template match="d" priority="9">imported</xsl:template>';
  expect(result(IMPORT + own + apply, "$v", { a })).toBe("own imported");
});

test("use-when sees static parameters, and leaves out variables, functions and whole modules", () => {
  const chosen = '<xsl:param name="on" static="yes" as="xs:boolean" select="true()"/>';
  const a = `<xsl:param name="on" static="yes" select="false()"/>
    ${variable("v", "on", 'use-when="$on"')}${variable("v", "off", 'use-when="not($on)"')}
    ${fn("'never'", 'use-when="not($on)"')}${fn("$v")}<xsl:include href="absent.xsl" use-when="not($on)"/>`;
  expect(result(chosen + IMPORT, "f:f()", { a })).toBe("on");
});

test("--param is refused for a static parameter whose declared value has chosen what is compiled", () => {
  const parameter = (name) => `<xsl:param name="${name}" static="yes" select="true()"/>`;
  const declarations = parameter("on") + parameter("other") + variable("v", "on", 'use-when="$on"');
  expect(result(declarations, "$v", {}, "--param", "on", "false()")).toBe("schematron/unsupported");
  expect(result(declarations, "$other", {}, "--param", "other", "false()")).toBe("false");
});

test("a pattern's variable replaces an imported one while that pattern is active", () => {
  const declarations = `${IMPORT}<phase id="with"><active pattern="main"/><active pattern="set"/></phase>
    <phase id="without"><active pattern="main"/></phase><pattern id="set">${variable("v", "set")}</pattern>`;
  const modules = { a: variable("v", "imported") + fn("$v") };
  expect(result(declarations, "f:f()", modules, "--phase", "with")).toBe("set");
  expect(result(declarations, "f:f()", modules, "--phase", "without")).toBe("imported");
});
