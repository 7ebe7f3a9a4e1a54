/** Applying templates to the records of a document, as they are read. */
import { CompileFault } from "../diagnostics/finding.ts";
import { TreeNode } from "../tree/node.ts";
import { Procedure } from "../xpath/emit/procedure.ts";
import { dependsOn } from "../xpath/ir/analysis/dependencies.ts";
import { roleOf } from "../xpath/ir/analysis/roles.ts";
import { Dependency, type Expression } from "../xpath/ir/expression.ts";
import { formOf } from "./ir/instructions.ts";
import type { Mode } from "./runtime/modes.ts";
import type { Outputter } from "./runtime/outputter.ts";
import { NO_PARAMETERS, State } from "./runtime/state.ts";
import type { Transformation } from "./runtime/transformation.ts";

/** Reads a document, and gives each of its records to `use`. */
export type ReadRecords = (use: (record: TreeNode) => void) => void;

/** A call counts as using the whole focus, so the templates that are called by name are looked into. */
function usesLast(expression: Expression, seen: Set<object>): boolean {
  if (!dependsOn(expression, Dependency.Size)) return false;
  if (expression.kind === "instruction") {
    const form = formOf(expression);
    if (form?.form === "invoke" && form.passesFocus && calleeUsesLast(form.callee, seen)) return true;
  } else if (expression.kind === "size" || expression.kind === "function") {
    return true;
  }
  const operands: readonly Expression[] = expression.operands;
  return operands.some((operand, i) => !roleOf(expression, i).hasOwnFocus && usesLast(operand, seen));
}

/** What `xsl:next-match` calls is not known beforehand, so it may. */
function calleeUsesLast(callee: object, seen: Set<object>): boolean {
  if (seen.has(callee)) return false;
  seen.add(callee);
  return !(callee instanceof Procedure) || usesLast(callee.intermediateForm.body, seen);
}

function warnOfRootRule(context: Transformation, mode: Mode, { tree }: TreeNode): void {
  const rule = mode.find(context, new TreeNode(tree, 0));
  if (rule === undefined || mode.find(context, new TreeNode(tree, 1)) === rule) return;
  context.environment.report({
    code: "xpath/not-streamable",
    severity: "warning",
    message: "this rule for the document is not run, since --each applies templates to each record",
    span: rule.declaration.site?.span,
  });
}

export function applyToRecords(
  context: Transformation,
  out: Outputter,
  mode: Mode,
  { tunnel, enclosing }: State,
  read: ReadRecords,
): void {
  const checked = new Set<object>();
  let position = 0;
  read((record) => {
    if (++position === 1) warnOfRootRule(context, mode, record);
    const rule = mode.find(context, record);
    const template = rule?.template ?? mode.builtIn;
    if (rule !== undefined && calleeUsesLast(template, checked)) {
      const message = "this rule may use last(), which is not known while records are streamed";
      const help = "write a separator before each record but the first, with position() > 1";
      throw new CompileFault({ code: "xpath/not-streamable", message, help, span: rule.declaration.site?.span });
    }
    template.direct(context, record, position, position, out, new State(mode, rule, tunnel, enclosing), NO_PARAMETERS);
  });
}
