import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Fault } from "../../../src/diagnostics/finding.ts";
import { expandedId } from "../../../src/parser/names.ts";
import { Workspace } from "../../../src/workspace/workspace.ts";
import { xpath31 } from "../../../src/xpath/compile.ts";
import { Query } from "../../../src/xpath/query.ts";
import { runInProcess } from "../../support/run.ts";

const AS_TREE = ["method=xml", "indent=no", "encoding=UTF-8"].flatMap((parameter) => ["--serialize", parameter]);
const TREE_KINDS = ["assert", "assert-xml", "assert-string-value"];

/** Unlike deep-equal(), this compares comments and processing instructions too. */
const SAME_TREE = `
  let $same := function ($same, $a, $b) {
    deep-equal(node-name($a), node-name($b)) and $a/self::comment() ! 1 => deep-equal($b/self::comment() ! 1)
    and $a/self::* ! 1 => deep-equal($b/self::* ! 1) and string($a) = string($b)
    and count($a/@*) = count($b/@*) and (every $x in $a/@* satisfies $b/@*[deep-equal(., $x)])
    and count($a/node()) = count($b/node())
    and (every $holds in for-each-pair($a/node(), $b/node(), $same($same, ?, ?)) satisfies $holds)
  }
  return $same($same, $result, $expected)`;

const environment = new Workspace({}).context(() => {});

function evaluate(expression, variables, namespaces = {}, node = undefined) {
  const named = new Map(Object.entries(variables).map(([name, value]) => [expandedId("", name), value]));
  const { "": _, ...prefixes } = namespaces;
  const query = new Query(expression, xpath31(environment.limits, { variables: named }), {
    namespaces: new Map(Object.entries(prefixes)),
  });
  return (node ? query.evaluate(node, environment) : query.evaluateWithoutNode(environment))[0];
}

function decode(bytes) {
  if (bytes[0] === 0xfe || bytes[0] === 0xff)
    return new TextDecoder(bytes[0] === 0xfe ? "utf-16be" : "utf-16le", { ignoreBOM: true }).decode(bytes);
  const isLatin = /^<\?xml[^>]*encoding=["']iso-8859-1/i.test(bytes.toString("latin1", 0, 100));
  const text = bytes.toString();
  return isLatin || (text.includes("\ufffd") && !Buffer.from(text).equals(bytes)) ? bytes.toString("latin1") : text;
}

function withoutProlog(text) {
  return text.replace(/^\ufeff?(<\?xml\s[^>]*\?>)?/, "").replace(/\s*<!DOCTYPE[^>[]*>\s*/, "");
}

function parse(text) {
  // Only XML 1.1 can undeclare a prefix, and a fragment has no version.
  if (/xmlns:\w+=""/.test(text))
    return evaluate("parse-xml($text)", { text: `<?xml version="1.1"?>${withoutProlog(text)}` });
  return evaluate("parse-xml-fragment($text)", { text: withoutProlog(text) });
}

function isSameXml(actual, expected) {
  const isSame = (a, b) => evaluate(SAME_TREE, { result: parse(a), expected: parse(b) });
  return isSame(actual, expected) || isSame(withoutProlog(actual).trim(), withoutProlog(expected).trim());
}

function collapse(text) {
  return text.replace(/[ \t\r\n]+/g, " ").trim();
}

function holdsOfText(assertion, text) {
  const { kind, file, flags = "", namespaces } = assertion;
  const value = file ? decode(readFileSync(file)) : assertion.value;
  switch (kind) {
    case "assert": {
      const result = parse(text);
      return evaluate(`boolean((${value}))`, { result }, namespaces, result);
    }
    case "assert-xml":
      return isSameXml(text, value);
    case "assert-string-value":
      return (
        collapse(parse(text).value) === collapse(value) &&
        (assertion["normalize-space"] !== false || parse(text).value === value)
      );
    case "serialization-matches":
      return evaluate("matches($text, $value, $flags)", { text, value, flags });
    case "assert-serialization":
      return collapse(withoutProlog(text)) === collapse(withoutProlog(value)) || isSameXml(text, value);
    default:
      throw new Error(`unknown assertion ${kind}`);
  }
}

/** One run of a case, with its files and each of its messages. */
async function run(testCase, flags) {
  const { stylesheet, document, initialTemplate, initialMode, params = {}, packages = [] } = testCase;
  const folder = mkdtempSync(join(tmpdir(), "xmlsmith-xslt3-"));
  const outcome = await runInProcess([
    ...[
      "xslt",
      stylesheet,
      document ?? "--no-input",
      "--xslt-version",
      "3.0",
      "-o",
      join(folder, "principal"),
      ...flags,
    ],
    ...(initialTemplate ? ["--initial-template", initialTemplate] : []),
    ...(initialMode ? ["--initial-mode", initialMode] : []),
    ...Object.entries(params).flatMap((pair) => ["--param", ...pair]),
    ...packages.flatMap((file) => ["--package", file]),
  ]);
  const read = (name) => (existsSync(join(folder, name)) ? decode(readFileSync(join(folder, name))) : undefined);
  return { ...outcome, folder, read };
}

/** Messages are written a line each, and one may have several lines. */
function messagesIn(stderr) {
  const lines = stderr.split("\n").slice(0, 200);
  return lines.flatMap((_, from) =>
    lines.slice(from, from + 12).map((_, extra) => lines.slice(from, from + extra + 1).join("\n")),
  );
}

export async function check(testCase) {
  const runs = new Map();
  const runFor = async (kind) => {
    const flags = TREE_KINDS.includes(kind) ? AS_TREE : undefined;
    if (!runs.has(flags)) runs.set(flags, await run(testCase, flags ?? []));
    return runs.get(flags);
  };
  let failed: string | undefined;
  const holds = async (assertion, place) => {
    const { kind, of, code, uri } = assertion;
    const verdicts = async (inner) => {
      const all = [];
      for (const part of [of].flat()) all.push(await holds(part, inner));
      return all;
    };
    if (kind === "any-of") return (await verdicts(place)).includes(true);
    if (kind === "all-of") return !(await verdicts(place)).includes(false);
    if (kind === "not") return !(await verdicts(place)).includes(true);
    if (kind === "assert-result-document") return !(await verdicts({ file: uri })).includes(false);
    if (kind === "assert-message") {
      for (const message of messagesIn((await runFor("assert")).stderr))
        if (!(await verdicts({ message })).includes(false)) return true;
      return false;
    }
    if (place.message !== undefined) return isTrue(() => holdsOfText(assertion, place.message));
    const { exitCode, stderr, read } = await runFor(kind);
    const text = read(place.file) ?? (place.file === "principal" ? "" : undefined);
    const verdict = /^(error|assert-serialization-error)$/.test(kind)
      ? exitCode !== 0 &&
        !stderr.includes("internal/") &&
        (code === "*" || stderr.includes(code.replace(/^.*[}:]/, "")))
      : exitCode === 0 && text !== undefined && isTrue(() => holdsOfText(assertion, text));
    if (!verdict)
      failed ??= `${kind} ${code ?? assertion.file ?? assertion.value}\n    gave ${exitCode === 0 ? text : stderr}`;
    return verdict;
  };
  try {
    return (await holds(testCase.result, { file: "principal" })) ? undefined : (failed ?? "an assertion does not hold");
  } finally {
    for (const { folder } of runs.values()) rmSync(folder, { recursive: true });
  }
}

/** An output that is not XML fails an assertion about its tree. */
function isTrue(test) {
  try {
    return test() === true;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}
