import { expect, test } from "vitest";
import { project, startXmlsmith, xmlsmith } from "../support/cli.ts";

const INPUT = `<r k="top">\n<b id="1"><t>a, "b"</t></b>\n<b id="-2" xmlns:p="u"><t>=1+1</t><p:x>y</p:x><b id="3"/></b>\n</r>`;
const xpath = (...args) => xmlsmith(["xpath", ...args], { input: INPUT });

test.each([
  [["--stringparam", "s", "'", "--param", "n", "1 + 1", "$s, $n * 2"], "'\n4\n"],
  [["--xpath-version", "1.0", "--param", "n", "2", "string(/r/b[$n]/@id)"], "-2\n"],
  [["--with-filename", "count(//b)"], "<stdin>:3\n"],
  [["--json", "/r/b[1] ! (map { 'z': t, 'a': [1, (), true()] }, @id)"], '{"z":"a, \\"b\\"","a":[1,null,true]}\n"1"\n'],
  [["--json", "--with-filename", "1"], '{"file":"<stdin>","value":1}\n'],
  [["--csv", "//b ! map { 't': t, 'id': @id }"], `t,id\n"a, ""b""",1\n'=1+1,-2\n,3\n`],
  [["--csv", "--allow-formulas", "[/r/b[2]/t]"], "=1+1\n"],
  [["--each", "b", "--csv", "[position(), @id, /r/@k]"], "1,1,top\n2,-2,top\n3,3,top\n"],
  [["--each", "/r/b[@id < 0]", "--locations", "t"], '<stdin>:3:25: <t xmlns:p="u">=1+1</t>\n'],
  [["--each", "b", "p:x/text(), t[last() = 2]"], "y\n"],
  [["--each", "p:x | r/b/b", "name()"], "p:x\nb\n"],
])("%j", (args, stdout) => {
  expect(xpath(...args)).toMatchObject({ stdout, stderr: "", exitCode: 0 });
});

test.each([
  [["--exit-status", "//none"], 1, ""],
  [["--exit-status", "1 = 2"], 1, ""],
  [["--exit-status", "--each", "b", "@id = 3"], 0, ""],
  [["--exit-status", "--each", "none", "."], 1, ""],
  [["string(//@id)"], 1, "--xpath-version 1.0, or take the first node"],
  [["--json", "map { 'a': //t }"], 1, "array {"],
  [["--csv", "map { 'a': 1 }, map { 'b': 1 }"], 1, "not in the header"],
  [["--each", "b[t]", "."], 2, "cannot be decided at a start tag"],
  [["--each", "b[string() = '']", "."], 2, "cannot be decided at a start tag"],
  [["--each", "b[2]", "."], 2, "may be a position"],
  [["--each", "b/@id", "."], 2, "does not go down to an element"],
  [["--each", "b", "1 idiv (@id + 2)"], 1, "record 2 at <stdin>:3:2"],
  [["--each", "b", "last()"], 2, "last() is not known"],
  [["--each", "b", "q:x"], 2, "xpath/unknown-prefix"],
])("%j exits with %i", (args, exitCode, message) => {
  expect(xpath(...args)).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
});

test("xmllint's spelling fails on an empty node-set alone", () => {
  const exitCodeOf = (expression) => xmlsmith(["--xpath", expression, "-"], { input: INPUT }).exitCode;
  expect(["//none", "//b", "boolean(//none)"].map(exitCodeOf)).toEqual([1, 0, 0]);
});

test("records in a default namespace", () => {
  const run = (...args) => xmlsmith(["xpath", "--each", "version", "string()", "fixtures/xslt/pom.xml", ...args]);
  expect(run().stderr).toContain("--default-ns auto");
  expect(run("--default-ns", "auto").stdout).toBe("1.4.0\n");
});

function xslt(content, args, input = INPUT) {
  const { path } = project({
    "s.xsl": `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output method="text"/>${content}</xsl:stylesheet>`,
  });
  return xmlsmith(["xslt", path("s.xsl"), "-", ...args], { input });
}
const rule = (match, select) => `<xsl:template match="${match}"><xsl:value-of select="${select}"/>;</xsl:template>`;
const calling = (select) =>
  `<xsl:template match="b"><xsl:call-template name="n"/></xsl:template><xsl:template name="n"><xsl:value-of select="${select}"/></xsl:template>`;

test.each([
  ["xpath", "string()"],
  ["xslt", "s.xsl"],
])("%s --each writes a record's result while the input is still open", async (command, argument) => {
  const { root } = project({
    "s.xsl": `<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:output method="text"/></xsl:stylesheet>`,
  });
  const { child, seen, ended } = startXmlsmith([command, "--each", "b", argument, "-"], { cwd: root, stdio: "pipe" });
  child.stdin.write("<r><b>first</b>");
  const feeding = setInterval(() => child.stdin.write("<b>more</b>"), 20);
  await expect
    .poll(() => seen.stdout, { timeout: 10_000 })
    .toContain("first")
    .finally(() => clearInterval(feeding));
  child.stdin.end("<b>last</b></r>");
  expect(await ended).toMatchObject({ exitCode: 0, stdout: expect.stringContaining("last") });
});

test("xslt --each", () => {
  const each = (content) => xslt(content, ["--each", "r/b"]);
  expect(each(rule("b", "concat(position(), ../@k, t[last()])"))).toMatchObject({
    stdout: '1topa, "b";2top=1+1;',
    stderr: "",
  });
  expect(each(calling("position()")).stdout).toBe("12");
  expect(each(rule("b", "last()")).exitCode).toBe(2);
  expect(each(calling("last()")).exitCode).toBe(2);
  expect(each(rule("/", "1")).stderr).toContain("is not run");
  expect(each(`<xsl:variable name="n" select="count(//b)"/>${rule("b", "$n")}`).stderr).toContain("xpath/no-context");
});

test.each(["1.0", "3.0"])("xslt --html in %s", (version) => {
  expect(xslt(rule("p", "."), ["--html", "--xslt-version", version], "<p>a<p>&copy;").stdout).toBe("a;©;");
});
