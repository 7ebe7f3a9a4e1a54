import { Fault } from "../../../src/diagnostics/finding.ts";
import { expandedId } from "../../../src/parser/names.ts";
import type { Environment } from "../../../src/resources/environment.ts";
import { FileSource } from "../../../src/resources/source.ts";
import { readTree } from "../../../src/tree/builder.ts";
import { TreeNode } from "../../../src/tree/node.ts";
import { Workspace } from "../../../src/workspace/workspace.ts";
import { display, xpath31 } from "../../../src/xpath/compile.ts";
import { Query } from "../../../src/xpath/query.ts";

let environment: Environment;
const documents = new Map<string, TreeNode>();

/** QT3's assertions as expressions about $result, and about $text, which is the assertion's value. */
const TESTS = {
  assert: (value) => `boolean((${value}))`,
  "assert-true": () => "$result instance of xs:boolean and $result",
  "assert-false": () => "$result instance of xs:boolean and not($result)",
  "assert-empty": () => "empty($result)",
  "assert-count": (value) => `count($result) = ${value}`,
  "assert-type": (value) => `$result instance of ${value}`,
  "assert-eq": (value) => `count($result) = 1 and (deep-equal($result, (${value})) or $result = (${value}))`,
  "assert-deep-eq": (value) => `deep-equal($result, (${value}))`,
  "assert-permutation": (value) =>
    `let $all := (${value}) return count($all) = count($result) and (every $x in $all satisfies count($all[deep-equal(., $x)]) = count($result[deep-equal(., $x)]))`,
  "assert-string-value": (_, assertion) =>
    assertion["normalize-space"]
      ? "normalize-space(string-join($result ! string(), ' ')) = normalize-space($text)"
      : "string-join($result ! string(), ' ') = $text",
  "assert-xml": () =>
    "some $xml in ($text, replace($text, '>\\s+$', '>')) satisfies deep-equal(parse-xml-fragment(serialize($result)), parse-xml-fragment($xml))",
};

export function check({ expression, namespaces, document, result: expected }) {
  environment ??= new Workspace({}).context(() => {});
  if (document && !documents.has(document))
    documents.set(document, new TreeNode(readTree(new FileSource(document), environment), 0));
  const { "": defaultUri, ...prefixes } = namespaces;
  const evaluate = (text, variables?) => {
    const query = new Query(text, xpath31(environment.limits, { variables }), {
      namespaces: new Map(Object.entries(prefixes)),
      defaultUri,
    });
    try {
      return document ? query.evaluate(documents.get(document), environment) : query.evaluateWithoutNode(environment);
    } catch (error) {
      if (error instanceof Fault) return error;
      throw error;
    }
  };
  let result: unknown;
  try {
    result = evaluate(expression);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    result = error;
  }
  const holds = (assertion) => {
    const { kind, of, code, value } = assertion;
    if (kind === "any-of") return of.some(holds);
    if (kind === "all-of") return of.every(holds);
    if (kind === "not") return ![of].flat().some(holds);
    if (result instanceof Fault) return kind === "error" && (code === "*" || code === result.findings[0].rule);
    if (kind === "error") return false;
    const variables = new Map([
      [expandedId("", "result"), result],
      [expandedId("", "text"), value],
    ]);
    return evaluate(TESTS[kind](value, assertion), variables)[0] === true;
  };
  if (holds(expected)) return undefined;
  const found =
    result instanceof Fault
      ? `${result.findings[0].rule} ${result.message}`
      : display(result.slice(0, 9)).map((item) => item.value ?? item);
  return `gave ${String(found).slice(0, 70)}, not ${expected.code ?? (expected.value || JSON.stringify(expected.of ?? expected.kind))} for ${expression}`;
}
