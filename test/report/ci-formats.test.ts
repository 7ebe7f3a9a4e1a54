import { DOMParser } from "@xmldom/xmldom";
import { expect, test } from "vitest";
import { project } from "../support/cli.ts";

const NAME = "a,b: 100% <é>.xml";

function report(format, ...flags) {
  const { xmlsmith, path } = project({
    ".git/HEAD": "",
    [`docs/${NAME}`]:
      '<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ATTLIST b k (x) #IMPLIED>]>\n<a><b k="{0}[1]%&#10;]]>"/><b k="{0}[1]%&#10;]]>"/></a>',
    "docs/good.xml": "<a/>",
    "docs/remote.xml": '<!DOCTYPE a SYSTEM "http://example.org/a.dtd"><a/>',
  });
  return xmlsmith(["validate", "--format", format, ".", ...flags], { cwd: path("docs") });
}

test("SARIF", () => {
  const { version, runs } = JSON.parse(report("sarif").stdout);
  const [{ results, tool, columnKind }] = runs;
  expect([version, columnKind, tool.driver.name, tool.driver.rules.map(({ id }) => id)]).toEqual([
    "2.1.0",
    "unicodeCodePoints",
    "xmlsmith",
    ["dtd/invalid-value", "resource/remote"],
  ]);
  expect(results.map(({ level }) => level)).toEqual(["error", "error", "warning"]);
  expect(results[0].message.text).toContain('"{{0}}\\[1\\]%');
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "docs/a%2Cb%3A%20100%25%20%3C%C3%A9%3E.xml", uriBaseId: "%SRCROOT%" },
    region: { startLine: 2, startColumn: 10, endLine: 2, endColumn: 25 },
  });
});

test("GitHub annotations stay on one line", () => {
  const lines = report("github").stdout.split("\n");
  expect(lines).toHaveLength(4);
  expect(lines[0]).toBe(
    '::error file=docs/a%2Cb%3A 100%25 <é>.xml,line=2,endLine=2,col=10,endColumn=24,title=dtd/invalid-value::"{0}[1]%25␊]]>" is not a valid value for k; expected "x"',
  );
  expect(lines[2]).toMatch(/^::warning file=docs\/remote.xml,/);
});

test("GitLab issues have distinct fingerprints", () => {
  const issues = JSON.parse(report("gitlab").stdout);
  expect(issues[0]).toMatchObject({
    check_name: "dtd/invalid-value",
    severity: "major",
    location: { path: `docs/${NAME}`, lines: { begin: 2 } },
  });
  expect(new Set(issues.map(({ fingerprint }) => fingerprint)).size).toBe(3);
});

test("JUnit has a case for each file", () => {
  const parse = (...flags) => new DOMParser().parseFromString(report("junit", ...flags).stdout, "text/xml");
  const totals = ({ documentElement }) =>
    ["tests", "failures", "errors"].map((name) => documentElement.getAttribute(name)).join();
  const document = parse("missing.xml");
  expect([totals(document), totals(parse("--deny-warnings"))]).toEqual(["4,1,1", "3,2,0"]);
  const [failure] = document.getElementsByTagName("failure");
  expect([
    failure.parentNode.getAttribute("name"),
    failure.getAttribute("type"),
    failure.textContent.split("\n").length,
  ]).toEqual([NAME, "dtd/invalid-value", 3]);
});

test("every SARIF result has a place and a fingerprint, and every rule its texts", () => {
  const { xmlsmith } = project({ "a.xml": "<a/>" });
  const { exitCode, stdout } = xmlsmith([
    "validate",
    "--format",
    "sarif",
    "-s",
    "http://example.invalid/x.xsd",
    "a.xml",
  ]);
  const [{ results, tool }] = JSON.parse(stdout).runs;
  const text = { text: expect.stringMatching(/\w/) };
  expect(exitCode).toBe(2);
  expect(results).toMatchObject([
    {
      locations: [{ physicalLocation: { artifactLocation: { uri: "a.xml" }, region: { startLine: 1 } } }],
      partialFingerprints: { primaryLocationLineHash: expect.any(String) },
    },
  ]);
  expect(tool.driver.rules).toMatchObject([{ shortDescription: text, fullDescription: text, help: text }]);
});

test("SARIF keeps to 25,000 results, errors first, and says how many it left out", () => {
  const { xmlsmith } = project({ "a.xml": `<a>${'<b xml:id="1"/>\n'.repeat(25_010)}</a>`, "b.xml": "<" });
  const [{ results, invocations }] = JSON.parse(xmlsmith(["validate", "--format", "sarif", "."]).stdout).runs;
  expect([results.length, results.at(-1).level]).toEqual([25_000, "error"]);
  expect(invocations[0].toolExecutionNotifications[0].message.text).toContain("11 results");
});

test("a JUnit failure gives its own file's reason or none", () => {
  const naming = '<!DOCTYPE a SYSTEM "bad.dtd"><a/>';
  const { xmlsmith } = project({
    "a.xml": naming,
    "b.xml": naming,
    "bad.dtd": "<!ELEMENT",
    "c.xml": '<a xml:id="1"></b>',
  });
  const { stdout } = xmlsmith(["validate", "--format", "junit", "--max-errors", "1", "."]);
  const [first, second, third] = [...stdout.matchAll(/<failure message="([^"]*)"/g)].map(([, message]) => message);
  expect([second, third]).toEqual([first, "1 error, not shown because of --max-errors"]);
});
