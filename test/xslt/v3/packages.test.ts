import { expect, test } from "vitest";
import { errorCode, root, run, STANDARD_ATTRIBUTES, sheet } from "./support.ts";

const library = (content: string, version = "1.0") => ({
  name: `library-${version}.xsl`,
  content: `<xsl:package name="urn:library" package-version="${version}" ${STANDARD_ATTRIBUTES}>${content}</xsl:package>`,
});
const use = (content = "", attributes = "") =>
  `<xsl:use-package name="urn:library" ${attributes}>${content}</xsl:use-package>`;
const override = (content: string) => use(`<xsl:override>${content}</xsl:override>`);

const GREETING = library(`
  <xsl:mode name="m" visibility="public"/>
  <xsl:template match="v" mode="m">v</xsl:template>
  <xsl:variable name="name" as="xs:string" select="'world'" visibility="public"/>
  <xsl:function name="f:greet" as="xs:string" visibility="public"><xsl:param name="who" as="xs:string"/>hello {$who}</xsl:function>
  <xsl:function name="f:final" visibility="final"/>
  <xsl:function name="f:private"/>
  <xsl:template name="t" visibility="public"><xsl:param name="end" as="xs:string" select="'!'"/>{f:greet($name)}{$end}</xsl:template>`);
const CALL = root('<xsl:call-template name="t"/>');
const greet = (body: string, type = "xs:string") =>
  `<xsl:function name="f:greet" as="xs:string" visibility="public"><xsl:param name="who" as="${type}"/>${body}</xsl:function>`;

test.each([
  ["nothing", use() + CALL, "hello world!"],
  ["a variable", override(`<xsl:variable name="name" as="xs:string" select="'you'"/>`) + CALL, "hello you!"],
  ["a function", override(greet("{upper-case(xsl:original($who))}")) + CALL, "HELLO WORLD!"],
  [
    "a template",
    override(
      `<xsl:template name="t"><xsl:param name="end" as="xs:string" select="'?'"/><xsl:param name="more"/>{$end}</xsl:template>`,
    ) + CALL,
    "?",
  ],
  [
    "a rule",
    override('<xsl:template match="w/v" mode="m">[<xsl:next-match/>]</xsl:template>') +
      root('<xsl:apply-templates mode="m"/>'),
    "vv[v]",
  ],
])("overriding %s changes what the package itself does", (_, main, expected) => {
  expect(run(main, { packages: [GREETING] })).toBe(expected);
});

test.each([
  ["XPST0017", use() + root("{f:private()}")],
  [
    "XPST0017",
    use('<xsl:accept component="function" names="f:greet#1" visibility="hidden"/>') + root("{f:greet('a')}"),
  ],
  ["XTSE0650", use('<xsl:accept component="*" names="*" visibility="hidden"/>') + CALL],
  ["XTSE0020", use("", 'package-version="one"')],
  ["XTSE3000", use("", 'package-version="2"')],
  ["XTSE3030", use('<xsl:accept component="template" names="none" visibility="public"/>')],
  ["XTSE3032", use('<xsl:accept component="*" names="t" visibility="public"/>')],
  ["XTSE3040", use('<xsl:accept component="function" names="f:final#0" visibility="public"/>')],
  ["XTSE3050", `${use()}<xsl:template name="t"/>`],
  ["XTSE3050", use() + use()],
  [
    "XTSE3051",
    use(
      `<xsl:accept component="function" names="f:greet#1" visibility="public"/><xsl:override>${greet("a")}</xsl:override>`,
    ),
  ],
  ["XTSE3058", override('<xsl:template name="none"/>')],
  ["XTSE3060", override('<xsl:function name="f:final"/>')],
  ["XTSE3060", override('<xsl:template match="a" mode="other"/>')],
  ["XTSE3070", override(greet("a", "xs:integer"))],
  ["XTSE3070", override('<xsl:template name="t"/>')],
  ["XTSE3440", override('<xsl:template match="a" mode="#all"/>')],
  ["XTSE3460", override('<xsl:template match="a" mode="m"><xsl:apply-imports/></xsl:template>')],
])("%s: %s", (code, main) => expect(errorCode(main, { packages: [GREETING] })).toBe(code));

test("xsl:expose sets visibility, and a whole name beats a wildcard", () => {
  const exposing = library(`<xsl:expose component="*" names="*" visibility="public"/>
    <xsl:expose component="variable" names="b" visibility="private"/>
    <xsl:variable name="a" select="1"/><xsl:variable name="b" select="2"/><xsl:variable name="c" select="3" visibility="private"/>`);
  expect(run(use() + root("{$a}"), { packages: [exposing] })).toBe("1");
  for (const name of ["b", "c"])
    expect(errorCode(use() + root(`{$${name}}`), { packages: [exposing] })).toBe("XPST0008");
});

test.each([
  [
    "XTSE3010",
    '<xsl:expose component="template" names="t" visibility="public"/><xsl:template name="t" visibility="private"/>',
  ],
  ["XTSE3020", '<xsl:expose component="template" names="none" visibility="public"/>'],
  ["XTSE3022", '<xsl:expose component="*" names="t" visibility="public"/><xsl:template name="t"/>'],
  ["XTSE3025", '<xsl:expose component="template" names="*" visibility="abstract"/><xsl:template name="t"/>'],
  ["XTSE3085", '<xsl:template match="a" mode="undeclared"/>'],
  ["XTSE0010", '<xsl:template name="t" visibility="abstract">body</xsl:template>'],
  ["XTTE0590", '<xsl:global-context-item use="required"/>'],
])("%s in a library: %s", (code, content) => expect(errorCode(use(), { packages: [library(content)] })).toBe(code));

test("an abstract component fails only if it is called and nothing overrides it", () => {
  const packages = [
    library(
      '<xsl:template name="a" visibility="abstract"/><xsl:template name="t" visibility="public"><xsl:call-template name="a"/></xsl:template>',
    ),
  ];
  expect(run(override('<xsl:template name="a">done</xsl:template>') + CALL, { packages })).toBe("done");
  expect(errorCode(use('<xsl:accept component="template" names="a" visibility="hidden"/>') + CALL, { packages })).toBe(
    "XTDE3052",
  );
});

test.each([
  ["*", "3.0.1"],
  ["1", "1.0"],
  ["1.*", "1.10"],
  ["2-beta", "2.0-beta"],
  ["to 1.9", "1.2"],
  ["1.1 to 2.*", "2.0"],
  ["2+", "3.0.1"],
  ["1.2, 1.0", "1.2"],
])("the range %s takes version %s, the highest in it", (range, expected) => {
  const packages = ["1.10", "2.0-alpha", "2.0", "3.0.1", "1.0", "2.0-beta", "1.2"].map((version) =>
    library(`<xsl:template name="t" visibility="public">${version}</xsl:template>`, version),
  );
  expect(run(use("", `package-version="${range}"`) + CALL, { packages })).toBe(expected);
});

test.each([
  ['<xsl:strip-space elements="*"/>', "", "1 3"],
  ["", '<xsl:strip-space elements="*"/>', "3 1"],
])("each package strips space by its own rules: %j and %j", (inLibrary, inTop, expected) => {
  const count = "count(doc('list.xml')/*/node())";
  const reader = library(`${inLibrary}<xsl:function name="f:count" visibility="public">{${count}}</xsl:function>`);
  const options = { packages: [reader], files: { "list.xml": "<l> <i/> </l>" } };
  expect(run(use() + inTop + root(`{f:count()} {${count}}`), options)).toBe(expected);
});

const transformed = (options: string) =>
  root(`{transform(map { ${options}, 'initial-template': xs:QName('t') })?output}`);

test("fn:transform can run a library package, by its name or its file", () => {
  const options = { packages: [GREETING], files: { "p.xsl": GREETING.content } };
  expect(run(transformed("'package-name': 'urn:library', 'package-version': '1.*'"), options)).toBe("hello world!");
  expect(run(transformed("'package-location': 'p.xsl'"), options)).toBe("hello world!");
  expect(errorCode(transformed("'package-name': 'urn:library', 'package-version': '2'"), options)).toBe("FOXT0002");
});

test("a stylesheet that fn:transform runs can use the caller's packages", () => {
  const accepted = use('<xsl:accept component="template" names="t" visibility="public"/>');
  const options = { packages: [GREETING], files: { "inner.xsl": sheet(accepted) } };
  expect(run(transformed("'stylesheet-location': 'inner.xsl'"), options)).toBe("hello world!");
});

test.each([
  ["a template", '<xsl:template name="t">{RAISE}</xsl:template>'],
  ["a global variable", '<xsl:variable name="v" select="RAISE"/><xsl:template name="t">{$v}</xsl:template>'],
])("the caller of fn:transform catches the name and value of an error in %s", (_, inner) => {
  const files = { "inner.xsl": sheet(inner.replace("RAISE", "error(QName('urn:e', 'e:stop'), 'no', (1, 2))")) };
  const call = "transform(map { 'stylesheet-location': 'inner.xsl', 'initial-template': xs:QName('t') })?output";
  const report = "{$err:code} {$err:description} {sum($err:value)}";
  const attempt = `<xsl:try xmlns:err="http://www.w3.org/2005/xqt-errors" select="${call}"><xsl:catch>${report}</xsl:catch></xsl:try>`;
  expect(run(root(attempt), { files })).toBe("e:stop no 3");
});
