/** The instructions of XSLT 1.0 that call templates or change the current node. */
import { Fault, type Span } from "../../../diagnostics/finding.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { callWith, letIn, literal, opaque, sequence, simpleMap } from "../../../xpath/ir/build.ts";
import type { Expression } from "../../../xpath/ir/expression.ts";
import { operation } from "../../../xpath/ir/library-function.ts";
import { toNodeSet, toObject, toText } from "../../../xpath/v1/conversions.ts";
import { invocation, parameterList, tracingItem, WITHOUT_RULE } from "../../ir/instructions.ts";
import { APPLY_IMPORTS, APPLY_TEMPLATES } from "../../runtime/modes.ts";
import type { State } from "../../runtime/state.ts";
import type { AttributeSet, Binding, InstructionOf, Select, Sort } from "../instructions.ts";
import type { Evaluated } from "../run/construct.ts";
import { type SortKey, sortNodes } from "../run/sort.ts";
import { lowerBody, lowerContent } from "./body.ts";
import type { Scope10 } from "./scope.ts";

const SORT_KEY = operation(
  "sort-key($values as xs:string*, $settings as item(), $span as item()) as item()",
  (values: string[], settings: Evaluated, span: Span): SortKey => ({ values, settings, span }),
  { cannotFail: true },
);
const SORT = operation(
  "sort($nodes as node()*, $key as item(), ...) as node()*",
  (nodes: TreeNode[], ...keys: SortKey[]) => sortNodes(nodes, keys),
);
const REQUIRE_RULE = operation(
  "require-rule($state as item(), $span as item()) as item()",
  (state: State, span: Span) => {
    if (state.rule !== undefined) return state;
    const message = "<xsl:apply-imports> has no current template rule here";
    throw new Fault({ code: "xslt/no-current-rule", message, help: "there is none inside <xsl:for-each>", span });
  },
);

function sortedNodes(select: Select, sorts: readonly Sort[], scope: Scope10): Expression {
  const site = select.expressionText;
  const nodes = scope.select(select, toNodeSet);
  if (sorts.length === 0) return nodes;
  return letIn("unsorted", nodes, (unsorted) => {
    const keys = sorts.map((sort) => {
      const values = simpleMap(site, unsorted, () => scope.select(sort.select, toText));
      return callWith(site, SORT_KEY, [values, scope.settings(sort.settings), opaque(site, sort.span)]);
    });
    return callWith(site, SORT, [unsorted, ...keys]);
  });
}

export function lowerForEach({ select, sorts, body }: InstructionOf<"for-each">, scope: Scope10): Expression {
  const site = select.expressionText;
  const nodes = sortedNodes(select, sorts, scope);
  const loop = (inner: Scope10): Expression => simpleMap(site, nodes, () => tracingItem(lowerBody(body, inner)));
  // Only xsl:apply-imports could tell that there is no current rule in the body.
  if (!scope.linker.stylesheet.usesApplyImports) return loop(scope);
  return letIn("state", callWith(site, WITHOUT_RULE, [scope.state]), (state) => loop(scope.withState(state)));
}

function lowerParameters(parameters: readonly Binding[], scope: Scope10): Expression {
  const entries: Expression[] = [];
  for (const parameter of parameters)
    entries.push(literal(scope.site, parameter.name), toObject(lowerContent(parameter, scope)));
  return parameterList(scope.site, entries);
}

export function lowerAttributeSets(sets: readonly AttributeSet[], scope: Scope10): Expression[] {
  if (sets.length === 0) return [];
  const { site, state, linker } = scope;
  const operands = [state, parameterList(site, [])];
  return sets.flat().map((set) => invocation(site, "use-attribute-sets", linker.template(set), operands, true));
}

type Call = InstructionOf<"apply-templates" | "apply-imports" | "call-template" | "attribute-sets">;

export function lowerCall(call: Call, scope: Scope10): Expression {
  const { site, state, linker } = scope;
  switch (call.kind) {
    case "call-template": {
      const operands = [state, lowerParameters(call.params, scope)];
      return invocation(site, call.kind, linker.template(call.template), operands, true);
    }
    case "apply-templates": {
      const mode = opaque(site, linker.mode(call.mode));
      const operands = [mode, sortedNodes(call.select, call.sorts, scope), state, lowerParameters(call.params, scope)];
      return invocation(site, call.kind, APPLY_TEMPLATES, operands, false);
    }
    case "apply-imports": {
      const checked = callWith(call, REQUIRE_RULE, [state, opaque(site, call.span)]);
      return invocation(call, call.kind, APPLY_IMPORTS, [checked, parameterList(site, [])], true);
    }
    case "attribute-sets":
      return sequence(site, lowerAttributeSets(call.sets, scope));
  }
}
