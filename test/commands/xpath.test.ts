import { expect, test } from "vitest";
import { project, xmlsmith } from "../support/cli.ts";

const xpath = (args: string[], input?: string) => xmlsmith(["xpath", ...args, "--xpath-version", "1.0"], { input });

test("one result a line, with the document's own prefixes", () => {
  const input = `<a><p:b xmlns:p="u" k="&lt;">x&amp;</p:b><!--c--></a>`;
  expect(xpath(["//p:b | //@k | //text() | //comment()"], input).stdout).toBe(
    `<p:b xmlns:p="u" k="&lt;">x&amp;</p:b>\n<\nx&\n<!--c-->\n`,
  );
  expect(xpath(["count(//p:b)", "--ns", "p=other"], input).stdout).toBe("0\n");
});

test("--locations", () => {
  expect(xpath(["--locations", "//book/@id", "fixtures/library/library.xml"]).stdout).toMatch(
    /^fixtures\/library\/library.xml:5:9: dune\n.*:10:9: messiah\n$/,
  );
});

test("a default namespace is named when it explains an empty result, and only then", () => {
  const pom = "fixtures/xslt/pom.xml";
  const { stderr, exitCode } = xpath(["/project/version", pom]);
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining("--default-ns http://maven.apache.org/POM/4.0.0")]);
  expect(xpath(["/project/name", pom]).stderr).toBe("");
  expect(xpath(["--default-ns", "http://maven.apache.org/POM/4.0.0", "string(//version)", pom]).stdout).toBe("1.4.0\n");
});

test("--no-input", () => {
  expect(xpath(["-(1 + 2)", "--no-input"]).stdout).toBe("-3\n");
  expect(xpath(["/a", "--no-input"]).stderr).toContain("xpath/no-context");
});

test("a broken expression is exit 2, and a broken document exit 1", () => {
  expect(xpath(["a[", "-"], "<a/>")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("<expression>:1:3"),
  });
  expect(xpath(["a", "-"], "<a>").exitCode).toBe(1);
});

test("--xinclude applies to the documents that doc() reads", () => {
  const files = project({
    "list.xml": '<list><include xmlns="http://www.w3.org/2001/XInclude" href="item.xml"/></list>',
    "item.xml": "<item/>",
  });
  const count = (...flags) => files.xmlsmith(["xpath", "--no-input", "count(doc('list.xml')//item)", ...flags]).stdout;
  expect([count(), count("--xinclude")]).toEqual(["0\n", "1\n"]);
});

test("says so when the file is given before the expression", () => {
  const { xmlsmith } = project({ "a.xml": "<a.xml>1</a.xml>" });
  for (const expression of ["//a", "count(//a[1])"]) {
    expect(xmlsmith(["xpath", "a.xml", expression])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining("the expression comes first"),
    });
  }
  expect(xmlsmith(["xpath", "a.xml", "a.xml"]).stdout).toBe("<a.xml>1</a.xml>\n");
  expect(xmlsmith(["xpath", "a.xml", "*.xml"]).exitCode).toBe(0);
});
