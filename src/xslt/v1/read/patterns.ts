/** The patterns of XSLT 1.0 (5.2), which are fewer than those of later versions. */
import type { Expression, Range } from "../../../xpath/syntax/ast.ts";
import { type ExpressionText, Site } from "../../../xpath/syntax/expression-text.ts";
import { type Alternative, readAlternative } from "../../read/patterns.ts";

function refusal(text: ExpressionText, range: Range, message: string, label: string): Error {
  return new Site(text, range).staticFault({ code: "xpath/not-a-pattern", message, label, rule: "XTSE0340" });
}

function checkStart(start: Expression, text: ExpressionText): void {
  if (start.kind !== "call" || (start.name.text !== "id" && start.name.text !== "key"))
    throw refusal(text, start, "a pattern cannot start with this", "expected a step, id() or key()");
  const computed = start.args.find((argument) => argument.kind !== "literal" || typeof argument.value !== "string");
  if (computed !== undefined)
    throw refusal(text, computed, "a pattern cannot compute this argument", "expected a string literal");
}

function readBranch(root: Expression, text: ExpressionText): Alternative {
  if (root.kind !== "path") {
    checkStart(root, text);
    return readAlternative(root, text);
  }
  const { from, steps } = root;
  if (typeof from !== "string") checkStart(from, text);
  const stray = steps.find(({ axis, isDoubleSlash }) => !isDoubleSlash && axis !== "child" && axis !== "attribute");
  if (stray !== undefined)
    throw refusal(text, stray, `a pattern cannot use the ${stray.axis} axis`, "expected a child or attribute step");
  const alternative = readAlternative(root, text);
  // Later versions rank "/" with the node tests.
  return steps.length === 0 ? { ...alternative, priority: 0.5 } : alternative;
}

/** The alternatives of a pattern that was parsed as an expression. */
export function alternativesOf(pattern: Expression, text: ExpressionText): Alternative[] {
  if (pattern.kind !== "union") return [readBranch(pattern, text)];
  return pattern.operands.map((branch) => readBranch(branch, text));
}
