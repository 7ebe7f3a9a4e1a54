import fc from "fast-check";
import { expect, test } from "vitest";
import { Fault } from "../../src/diagnostics/finding.ts";
import { expandedId } from "../../src/parser/names.ts";
import { MemorySource } from "../../src/resources/source.ts";
import { readTree } from "../../src/tree/builder.ts";
import { TreeNode } from "../../src/tree/node.ts";
import { Workspace } from "../../src/workspace/workspace.ts";
import { xpath31 } from "../../src/xpath/compile.ts";
import { Query } from "../../src/xpath/query.ts";
import { describe as describeItem } from "../../src/xpath/runtime/describe.ts";
import { xpath10 } from "../../src/xpath/v1/compile.ts";
import { xmlsmith } from "../support/cli.ts";

const environment = new Workspace({}).context(() => {});
const queryFor = (text: string, isOptimized: boolean) => new Query(text, xpath31(environment.limits, { isOptimized }));

test.each([
  ["foldSequence", "(1, (), (2, 3))"],
  ["foldArithmetic", "2 * 3 + 1"],
  ["foldChoice", "if (1) then a else b"],
  ["dropUnusedVariable", "let $unused := a return b"],
  ["dropContextItem", ". ! name()"],
  ["useDescendantAxis", "//a[@k]"],
  ["dropSorting", "a/b[@k]/c"],
  ["useDescendantAxis for attributes", "//@k"],
  ["useDescendantAxis for a union", "//(a | b[@k] | @k)"],
  ["startStepAtNode", "../../a/b"],
  ["dropSortingOfTest for origins", "exists(ancestor::a/b)"],
  ["dropInnerSorting", "a/(ancestor::b | c)/.."],
  ["reduceOrigins", "descendant::a/following::b"],
  ["dropSortingOfTest", "exists(a/ancestor::b)"],
  ["dropPositionTest", "a[position() = 2]"],
  ["useSubscript", "(1 to 9)[3]"],
  ["useLastItem", "a[last()]"],
  ["useSubsequence", "a[position() > 1]"],
  ["cacheConstants", "a[@k = /r/@k]"],
  ["hoistInvariants", "for $a in a return $a/b[@k = string($a/@k)]"],
  ["useIndex", "for $k in a/@k return //b[@k = $k]"],
])("the intermediate form after %s", (_, text) => {
  const [before, after] = [false, true].map((isOptimized) => queryFor(text, isOptimized).explain(true, "ir"));
  expect(after).not.toBe(before);
  expect(`${text}\n${after}`).toMatchSnapshot();
});

const AXES =
  "child descendant descendant-or-self self parent ancestor ancestor-or-self following preceding following-sibling preceding-sibling".split(
    " ",
  );

/** Fills each `%` of a form with one of the parts. */
function fill(text: string, ...parts) {
  return fc.tuple(...parts).map((values) => text.split("%").reduce((all, piece, i) => all + values[i - 1] + piece));
}

const { any } = fc.letrec((tie) => {
  const [nodes, number, truth, step] = ["nodes", "number", "truth", "step"].map(tie);
  const oneOf = (...choices) => fc.oneof({ maxDepth: 5, depthIdentifier: "expression" }, ...choices);
  const comparison = fc.constantFrom("=", "!=", "<", "<=", ">", ">=");
  const plainStep = fill("%::%", fc.constantFrom(...AXES), fc.constantFrom("a", "b", "*", "node()"));
  return {
    step: oneOf(
      plainStep,
      fill("%[%]", plainStep, truth),
      fill("%[%]", plainStep, number),
      fill("%[%][%]", plainStep, truth, number),
    ),
    nodes: oneOf(
      fc.constantFrom(".", "$v", "//a", "//b", "//@k/..", "a/b", "/*", "*", ".."),
      step,
      fill("%/%", nodes, step),
      fill("%//%", nodes, step),
      fill("%//(% | %)", nodes, step, step),
      fill("%/%", fc.constantFrom("..", "../..", "@k", "self::a", "(/)", "exactly-one($v[1])"), step),
      fill("(descendant-or-self::node() ! %)", step),
      fill("(% % %)", nodes, fc.constantFrom("|", "except", "intersect", ",", "!"), nodes),
      fill("(%)[%]", nodes, fc.oneof(truth, number)),
      fill("(% $v % % return %)", fc.constant("for"), fc.constant("in"), nodes, nodes),
      fill("(let $v := % return %)", nodes, nodes),
      fill("(if (%) then % else %)", truth, nodes, nodes),
      fill("%(%)", fc.constantFrom("reverse", "head", "tail"), nodes),
    ),
    number: oneOf(
      fc.constantFrom("1", "2", "0", "1.5", "position()", "last()"),
      fill("count(%)", nodes),
      fill("sum(%/@k)", nodes),
      fill("(% % %)", number, fc.constantFrom("+", "-", "*"), number),
    ),
    truth: oneOf(
      fc.constantFrom("@k", "@k = '1'", "@k = $v/@k", "true()"),
      fill("position() % %", comparison, number),
      fill("% % %", number, comparison, number),
      fill("@k % %/@k", comparison, nodes),
      fill("%/string(@k) % '1'", nodes, comparison),
      fill("normalize-space(%) = 't'", fc.constantFrom("a[1]", "../a", "../a/b", "a", "a/b", "..")),
      fill("%(%)", fc.constantFrom("exists", "not", "boolean"), nodes),
      fill("(% % %)", truth, fc.constantFrom("and", "or"), truth),
      fill("(% $v in % satisfies %)", fc.constantFrom("some", "every"), nodes, truth),
    ),
    any: fc.oneof(nodes, nodes, number, truth),
  };
});

const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom("a", "b"),
      fc.constantFrom("", ' k="1"', ' k="2"'),
      fc.array(fc.oneof({ maxDepth: 3 }, fc.constant("t"), tie("element"), tie("element")), { maxLength: 3 }),
    )
    .map(([name, attribute, content]) => `<${name}${attribute}>${content.join("")}</${name}>`),
}));

function resultOf(text: string, root: TreeNode, isOptimized: boolean) {
  try {
    const items = queryFor(text, isOptimized).evaluate(root, environment);
    return items.map((item) => (item instanceof TreeNode ? item.index : describeItem(item)));
  } catch (error) {
    if (error instanceof Fault && !error.findings[0].rule.startsWith("XPST")) return undefined;
    throw error;
  }
}

test("the rewrites change no result", () => {
  let compared = 0;
  fc.assert(
    fc.property(any, element, (expression, xml) => {
      const root = documentOf(xml);
      const text = `let $v := /* return //* ! (${expression})`;
      const plain = resultOf(text, root, false);
      // A rewrite may leave an error unraised.
      if (plain === undefined) return;
      compared++;
      expect(resultOf(text, root, true)).toEqual(plain);
    }),
    { seed: 17, numRuns: 600 },
  );
  expect(compared).toBeGreaterThan(500);
});

const documentOf = (xml: string) =>
  new TreeNode(readTree(new MemorySource(`<a k="1">${xml}<b k="2"/></a>`, { name: "d.xml" }), environment), 0);

test("a search with several conditions finds the same nodes through an index", () => {
  const condition = fc.constantFrom("@k = $k", "name() = $name", "../@k = $k", "@k", "2", "position() = 1", "not(b)");
  const predicate = fc.array(condition, { minLength: 1, maxLength: 3 }).map((all) => `[${all.join(" and ")}]`);
  fc.assert(
    fc.property(fc.array(predicate, { minLength: 1, maxLength: 2 }), element, (predicates, xml) => {
      const root = documentOf(xml);
      const search = `$all${predicates.join("")}`;
      const text = `let $all := //* return for $name in ('a', 'b'), $k in //@k return ${search}`;
      expect(resultOf(text, root, true)).toEqual(resultOf(text, root, false));
    }),
    { seed: 17, numRuns: 200 },
  );
});

test("a child path selects what its steps do one by one", () => {
  const steps = fc.array(fc.constantFrom("a", "b", "*", "*", "node()", "text()", "@k", "@*"), {
    minLength: 2,
    maxLength: 4,
  });
  fc.assert(
    fc.property(steps, element, (path, xml) => {
      const root = documentOf(xml);
      const [whole, stepwise] = ["/", "[true()]/"].map((slash) => `//node() ! (${path.join(slash)})`);
      expect(resultOf(whole, root, true)).toEqual(resultOf(stepwise, root, false));
    }),
    { seed: 17, numRuns: 200 },
  );
});

test("the rewrites change no result in XPath 1.0", () => {
  const valueOf10 = (text: string, root: TreeNode, isOptimized: boolean) => {
    const language = xpath10(environment.limits, { isOptimized, variables: new Map([[expandedId("", "v"), [root]]]) });
    const value = new Query(text, language).evaluate(root, environment);
    return Array.isArray(value) ? value.map(({ index }) => index) : value;
  };
  const only31 =
    /\b(exactly-one|for|let|if|some|every|except|intersect|reverse|head|tail|exists)\b|,|!(?!=)|\/(\(|string)/;
  fc.assert(
    fc.property(
      any.filter((expression) => !only31.test(expression)),
      element,
      (expression, xml) => {
        const root = documentOf(xml);
        for (const text of [expression, `//*[${expression}]`])
          expect(valueOf10(text, root, true)).toEqual(valueOf10(text, root, false));
      },
    ),
    { seed: 17, numRuns: 200 },
  );
});

test("--explain prints the intermediate form, and --explain=js code that holds no text of the query", () => {
  expect(xmlsmith(["xpath", "--explain", "//a[1]"], {}).stdout).toContain("child::a");
  const { stdout } = xmlsmith(["xpath", "--explain=js", "a[@k = 'x\"); oops']"]);
  expect(stdout.replace(/\/\/ .*/g, "")).toMatch(/function evaluate/);
  expect(stdout.replace(/\/\/ .*/g, "")).not.toContain("oops");
});

test("a search by name finds the same nodes once its tree has an index", () => {
  const searches = fc.constantFrom(
    ["//a", "//*[name() = 'a']"],
    ["//c", "//*[name() = 'c']"],
    ["//@k", "//@*[name() = 'k']"],
    ["//* ! .//b", "//* ! .//*[name() = 'b']"],
    ["//* ! descendant-or-self::a", "//* ! descendant-or-self::*[name() = 'a']"],
    ["//* ! .//@k", "//* ! .//@*[name() = 'k']"],
  );
  fc.assert(
    fc.property(searches, element, ([named, filtered], xml) => {
      const root = documentOf(xml);
      const expected = resultOf(filtered, root, false);
      expect(resultOf(named, root, true)).toEqual(expected);
      while (root.tree.codeIndex === undefined) resultOf("//b", root, true);
      expect(resultOf(named, root, true)).toEqual(expected);
    }),
    { seed: 17, numRuns: 100 },
  );
});

test("the simple map operator leaves descendants in the order that it finds them", () => {
  expect(resultOf("descendant-or-self::node() ! *", documentOf("<a><b/><b/></a>"), true)).toEqual([1, 3, 6, 4, 5]);
});
