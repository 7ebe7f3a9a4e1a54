/** The instructions of XSLT 1.0 that make nodes, messages and documents. */
import type { Span } from "../../../diagnostics/finding.ts";
import { Name } from "../../../parser/names.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { MAYBE } from "../../../xpath/ir/analysis/roles.ts";
import { callWith, choose, contextItem, literal, make, opaque, sequence } from "../../../xpath/ir/build.ts";
import { Dependency, type Expression } from "../../../xpath/ir/expression.ts";
import { operation } from "../../../xpath/ir/library-function.ts";
import type { HasSpan } from "../../../xpath/syntax/expression-text.ts";
import { nodeOfKind, one } from "../../../xpath/types/sequence-types.ts";
import { AT_NODE } from "../../../xpath/v1/binder.ts";
import { toObject } from "../../../xpath/v1/conversions.ts";
import { instruction, rolesEndingIn } from "../../ir/instructions.ts";
import type { Body, ComputedName, InstructionOf, ValueTemplate } from "../instructions.ts";
import { computeName } from "../names.ts";
import * as construct from "../run/construct.ts";
import { asValueTemplate, lowerBody, lowerFragment } from "./body.ts";
import { lowerAttributeSets } from "./calls.ts";
import type { Scope10 } from "./scope.ts";

/** These may warn, and go on. */
const RECOVERS = { usesContext: true, dependencies: Dependency.SideEffects };
const HAS_EFFECTS = { dependencies: Dependency.Effects };

const COMPUTE_NAME = operation(
  "compute-name($current as node(), $place as item(), $name as xs:string, $namespace as xs:string?) as item()?",
  construct.nameOrNothing,
  RECOVERS,
);
const TEXT_OF = operation(
  "text-of($current as node(), $span as item(), $fragment as item()) as xs:string",
  construct.textOf,
  RECOVERS,
);

/** Calls `write` with the result, the run, the current node, the instruction's span and `operands`. */
function recovering(
  item: HasSpan & { readonly kind: string },
  write: (...args: never[]) => void,
  ...operands: Expression[]
): Expression {
  const all = [contextItem(item, AT_NODE), opaque(item, item.span), ...operands];
  return instruction(item, item.kind, { form: "write", write, usesContext: true }, all, HAS_EFFECTS);
}

/** The content of an attribute, a comment or a processing instruction. */
function textContent(item: { readonly body: Body; readonly span: Span }, scope: Scope10): Expression {
  const text = asValueTemplate(item.body);
  if (text !== undefined) return scope.valueTemplate(text);
  const operands = [contextItem(item, AT_NODE), opaque(item, item.span), lowerFragment(item.body, scope)];
  return callWith(item, TEXT_OF, operands);
}

function fixedText(template: ValueTemplate): string | undefined {
  return template.every((part) => typeof part === "string") ? template.join("") : undefined;
}

/** An opaque `Name`, or nothing if the name is not valid. One that is constant and valid is a literal. */
function lowerName({ name, namespace, place }: ComputedName, scope: Scope10): Expression {
  const text = fixedText(name);
  const uri = namespace && fixedText(namespace);
  if (text !== undefined && (namespace === undefined || uri !== undefined)) {
    const fixed = computeName(text, uri, place);
    if (fixed instanceof Name) return opaque(place, fixed);
  }
  return callWith(place, COMPUTE_NAME, [
    contextItem(place, AT_NODE),
    opaque(place, place),
    scope.valueTemplate(name),
    namespace === undefined ? literal(place, undefined) : scope.valueTemplate(namespace),
  ]);
}

function lowerLiteral(
  { name, namespaces, sets, attributes, body }: InstructionOf<"literal">,
  scope: Scope10,
): Expression {
  const { site } = scope;
  const content = lowerAttributeSets(sets, scope);
  for (const attribute of attributes) {
    const operands = [opaque(site, attribute.name), scope.valueTemplate(attribute.value)];
    content.push(instruction(site, "attribute", { form: "attribute" }, operands));
  }
  content.push(lowerBody(body, scope));
  const operands = [opaque(site, name), opaque(site, namespaces), sequence(site, content)];
  return instruction(site, "element", { form: "element" }, operands);
}

function lowerElement({ name, sets, body }: InstructionOf<"element">, scope: Scope10): Expression {
  const { site } = scope;
  const named = lowerName(name, scope);
  const content = sequence(site, [...lowerAttributeSets(sets, scope), lowerBody(body, scope)]);
  if (named.kind === "literal")
    return instruction(site, "element", { form: "element" }, [named, opaque(site, NamespaceScope.EMPTY), content]);
  return instruction(site, "element", { form: "nested", open: construct.openElement }, [named, content]);
}

function lowerCopy(item: InstructionOf<"copy">, scope: Scope10): Expression {
  const node = contextItem(item, AT_NODE);
  const content = [lowerBody(item.body, scope)];
  if (item.sets.length > 0) {
    const isElement = make(item, { kind: "instance-of", target: one(nodeOfKind(NodeKind.Element)), operands: [node] });
    const sets = sequence(item, lowerAttributeSets(item.sets, scope));
    content.unshift(choose(item, isElement, sets, literal(item, undefined)));
  }
  const form = { form: "copy", start: construct.startCopy, end: construct.endCopy, usesContext: true } as const;
  const operands = [node, opaque(item, item.span), sequence(item, content)];
  return instruction(item, "copy", form, operands, { roles: rolesEndingIn(operands.length, MAYBE) });
}

type NodeInstruction = InstructionOf<
  "text" | "literal" | "element" | "attribute" | "comment" | "instruction" | "copy" | "copy-of" | "message" | "document"
>;

export function lowerNode(item: NodeInstruction, scope: Scope10): Expression {
  switch (item.kind) {
    case "text":
      return instruction(scope.site, "text", { form: "text", isRaw: item.isRaw }, [scope.text(item.value)]);
    case "literal":
      return lowerLiteral(item, scope);
    case "element":
      return lowerElement(item, scope);
    case "attribute":
      return recovering(item, construct.writeAttribute, lowerName(item.name, scope), textContent(item, scope));
    case "comment":
      return recovering(item, construct.writeComment, textContent(item, scope));
    case "instruction":
      return recovering(item, construct.writeInstruction, scope.valueTemplate(item.name), textContent(item, scope));
    case "copy":
      return lowerCopy(item, scope);
    case "copy-of":
      return recovering(item, construct.copyOf, scope.select(item.select, toObject));
    case "message":
      return recovering(item, construct.sendMessage, lowerFragment(item.body, scope), literal(item, item.terminates));
    case "document": {
      const form = { form: "nested", open: construct.openDocument, usesContext: true } as const;
      const operands = [opaque(item, item), scope.settings(item.settings), lowerBody(item.body, scope)];
      return instruction(item, "document", form, operands, HAS_EFFECTS);
    }
  }
}
