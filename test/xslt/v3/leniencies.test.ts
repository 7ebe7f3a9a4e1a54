/** What published stylesheets rely on because Saxon allows it. */
import { expect, test } from "vitest";
import { project } from "../../support/cli.ts";
import { errorCode, root, run, sheet } from "./support.ts";

const result = (expression: string) => run(root(`<xsl:value-of select="${expression}"/>`));
const SAXON = "http://saxon.sf.net/collation";

test.each([
  [String.raw`matches('a-_', '^[\w\d-_:]+$')`, "true"],
  ["matches('b', '[a-c-e]'), matches('-', '[a-c-e]'), matches('d', '[a-c-e]')", "true true false"],
  [String.raw`replace('{a}', '\{(.*)}', '$1')`, "a"],
  [`compare('a', 'A', '${SAXON}?ignore-case=yes'), compare('e', 'é', '${SAXON}?ignore-case=yes')`, "0 -1"],
  [`compare('E', 'é', '${SAXON}?lang=de_DE;ignore-modifiers=yes')`, "0"],
  [`compare('a9', 'a10', '${SAXON}?alphanumeric=yes'), compare('a9', 'a10', '${SAXON}')`, "-1 1"],
  [`compare('a', 'A', '${SAXON}?case-order=upper-first'), compare('z', 'ä', '${SAXON}?lang=sv')`, "1 -1"],
  ["(1, 11, 110, 2345, 10000) ! format-integer(., '一')", "一 十一 百十 二千三百四十五 10000"],
  ["(3, 50, 51) ! format-integer(., '①'), format-integer(3, 'あ'), format-integer(23, 'א')", "③ ㊿ 51 う אא"],
])("%s is %s", (expression, expected) => {
  expect(result(expression)).toBe(expected);
});

test.each(["class=com.example.Order", "rules=a&lt;b", "strength=none"])("a collation with %s is refused", (setting) => {
  expect(errorCode(root(`{compare('a', 'b', '${SAXON}?${setting}')}`))).toBe("FOCH0002");
});

test("a pattern may have a dot after a slash, but cannot start a path with one", () => {
  expect(run('<xsl:template match="w/(.//v)">inner</xsl:template>')).toBe("31inner");
  expect(errorCode('<xsl:template match=".//v"/>')).toBe("XTSE0340");
});

test("an unreadable document is one warning in version 2.0, and an error in 3.0", () => {
  const text = sheet(root(`<xsl:value-of select="for $i in 1 to 2 return count(document(concat('none', '.xml')))"/>`));
  const files = project({ "3.xsl": text, "2.xsl": text.replace('version="3.0"', 'version="2.0"'), "d.xml": "<d/>" });
  const earlier = files.xmlsmith(["xslt", "2.xsl", "d.xml"]);
  expect(earlier).toMatchObject({ status: 0, stdout: expect.stringMatching(/>0 0$/) });
  expect(earlier.stderr.match(/warning\[xslt\/unreadable-document]: cannot read none.xml/g)).toHaveLength(1);
  expect(files.xmlsmith(["xslt", "3.xsl", "d.xml"])).toMatchObject({ status: 1, stdout: "" });
});
