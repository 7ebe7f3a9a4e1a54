import { expect, test } from "vitest";
import { failure, root, transformed, valueIn } from "../support/xslt.ts";

const IDENTITY = `<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>`;

/** Counts down from `from`. `around` is the template's work, with CALL for its call of itself. */
function countdown(from: number, around: string): string {
  const call = (n) => `<xsl:call-template name="t"><xsl:with-param name="n" select="${n}"/></xsl:call-template>`;
  const body = `<xsl:if test="$n">${around.replace("CALL", () => call("$n - 1"))}</xsl:if>`;
  return `${root(call(from))}<xsl:template name="t"><xsl:param name="n"/>${body}</xsl:template>`;
}

test("tail calls go beyond the depth limit", () => {
  expect(transformed(countdown(1_000_000, `<xsl:if test="$n = 1">end</xsl:if>CALL`))).toBe("end");
  const next = `<xsl:template match="i">.<xsl:apply-templates select="following-sibling::i[1]"/></xsl:template>`;
  expect(
    transformed(root(`<xsl:apply-templates select="l/i[1]"/>`) + next, `<l>${"<i/>".repeat(150_000)}</l>`),
  ).toHaveLength(150_000);
});

test("other recursion works up to the limit, and then names it", () => {
  expect(transformed(countdown(99_990, "CALL."))).toHaveLength(99_990);
  const nested = `<xsl:variable name="v">CALL</xsl:variable><xsl:copy-of select="$v"/><a/>`;
  expect(transformed(countdown(99_990, nested))).toHaveLength(4 * 99_990);
  const { code, related, exitCode } = failure(() => transformed(countdown(100_001, "CALL.")));
  expect([code, exitCode]).toEqual(["limit/template-depth", 2]);
  expect(related.slice(1).map(({ message }) => message)).toEqual([
    'in template name="t", 99,999 calls deep,',
    'from template match="/"',
  ]);
});

test("functions recurse as deeply", () => {
  const sum = `<func:function name="my:sum"><xsl:param name="n"/><xsl:choose>
    <xsl:when test="$n"><func:result select="$n + my:sum($n - 1)"/></xsl:when>
    <xsl:otherwise><func:result select="0"/></xsl:otherwise></xsl:choose></func:function>`;
  expect(valueIn("my:sum(90000)", undefined, sum)).toBe("4050045000");
  expect(valueIn("my:sum(150000)", undefined, sum.replace("$n + ", ""))).toBe("0");
});

test.each([
  ["a predicate", '<func:result select="count(*[1] | self::*[my:depth($n - 1) = 1])"/>'],
  ["a predicate after several nodes", '<func:result select="count((. | ..)/*[my:depth($n - 1)][last()])"/>'],
  ["a filter", '<func:result select="count((.)[my:depth($n - 1)])"/>'],
  [
    "a sort key",
    '<xsl:for-each select="."><xsl:sort select="my:depth($n - 1)"/><func:result select="1"/></xsl:for-each>',
  ],
  ["dyn:evaluate()", `<func:result select="0 + dyn:evaluate('my:depth($n - 1)')"/>`],
  ["dyn:sum()", `<func:result select="dyn:sum(., 'my:depth($n - 1)')"/>`],
])("and through %s", (_, step) => {
  const depth = `<func:function name="my:depth"><xsl:param name="n"/><xsl:choose><xsl:when test="$n">${step}</xsl:when>
    <xsl:otherwise><func:result select="1"/></xsl:otherwise></xsl:choose></func:function>`;
  expect(valueIn("count(*[my:depth(20000)])", undefined, depth)).toBe("1");
});

test.each([
  ["a rule's pattern", `<xsl:apply-templates/>`, `<xsl:template match="/r//a[my:down()]">1</xsl:template>`],
  ["a positional pattern", `<xsl:apply-templates/>`, `<xsl:template match="*/a[my:down()][1]">1</xsl:template>`],
  [
    "the pattern of xsl:number",
    `<xsl:for-each select="a"><xsl:number level="any" from="a[my:down()]"/></xsl:for-each>`,
    "",
  ],
  [
    "a key",
    `<xsl:variable name="less"><e n="{sum(@n) + 1}"/></xsl:variable><xsl:for-each select="exsl:node-set($less)">
      <xsl:value-of select="count(key('k', 'true'))"/></xsl:for-each>`,
    `<xsl:key name="k" match="e" use="@n = 1500 or my:down()"/>`,
  ],
])("and through %s", (_, step, declaration) => {
  const down = `<func:function name="my:down"><xsl:variable name="v">${step}</xsl:variable>
    <func:result select="$v = 1 or not(* | @n)"/></func:function>`;
  const deep = `<r>${"<a>".repeat(1500)}${"</a>".repeat(1500)}</r>`;
  expect(valueIn("count(r[my:down()])", deep, down + declaration)).toBe("1");
});

test("so do global variables", () => {
  const chain = Array.from({ length: 5000 }, (_, i) => `<xsl:variable name="v${i}" select="$v${i + 1} + 1"/>`);
  expect(valueIn("$v0", undefined, `${chain.join("")}<xsl:variable name="v5000" select="0"/>`)).toBe("5000");
});

test("endless recursion of every kind is refused", () => {
  const limits = { "template-depth": 1000 };
  const code = (declarations: string) => failure(() => transformed(declarations, undefined, { limits })).code;
  expect(code(countdown(-1, "CALL"))).toBe("limit/template-depth");
  expect(code(root(`<xsl:apply-templates select="."/>`))).toBe("limit/template-depth");
  const evaluating = `<xsl:variable name="e" select="'dyn:evaluate($e)'"/><xsl:copy-of select="dyn:evaluate($e)"/>`;
  expect(code(root(evaluating))).toBe("limit/template-depth");
});

test("a tree 10,000 deep", () => {
  const deep = `${Array.from({ length: 10_000 }, (_, i) => `<a xmlns:p="u${i}">`).join("")}t${"</a>".repeat(10_000)}`;
  expect(transformed("", deep)).toBe("t");
  expect(transformed(IDENTITY, deep)).toBe(deep);
  expect(transformed(root(`<xsl:copy-of select="."/>`), deep)).toBe(deep);
  expect(
    transformed(
      `<xsl:template match="b//a//a//a">wrong</xsl:template>`,
      `${"<a>".repeat(2000)}t${"</a>".repeat(2000)}`,
    ),
  ).toBe("t");
});

test("40,000 attributes, each in a namespace of its own", () => {
  const each = (part) => Array.from({ length: 40_000 }, (_, i) => part(i)).join("");
  const wide = `<a${each((i) => ` xmlns:p${i}="u${i}"`)}${each((i) => ` p${i}:k="v"`)}/>`;
  expect(transformed(IDENTITY, wide) === wide).toBe(true);
});

test("numbering and positional patterns do not count again for each sibling", () => {
  const rule = `<xsl:template match="i[position() > 1]"><xsl:number/>,<xsl:number level="any"/>;</xsl:template>`;
  expect(transformed(rule, `<l>${"<i/>".repeat(100_000)}</l>`).slice(-15)).toBe(";100000,100000;");
});

test("a stylesheet may be long, and nest up to its limit", () => {
  const branches = Array.from({ length: 10_000 }, (_, i) => `<xsl:when test="${i} = 9999">${i}</xsl:when>`);
  expect(transformed(root(`<xsl:choose>${branches.join("")}</xsl:choose>`))).toBe("9999");
  const nested = (depth: number) =>
    root(`${`<xsl:for-each select=".">`.repeat(depth)}t${"</xsl:for-each>".repeat(depth)}`);
  expect(transformed(nested(495))).toBe("t");
  expect(failure(() => transformed(nested(5000))).code).toBe("limit/syntax-depth");
});
