/** The instructions that read and write documents, and those that send messages (XSLT 3.0, 18.1, 23 and 25). */

import { quote } from "../../diagnostics/wording.ts";
import { longFileUri, splitFragment, unescapeUri } from "../../resources/uri.ts";
import { mergeParameters, parseYesOrNo } from "../../serialize/parameters.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import { reading } from "../../xpath/functions/documents.ts";
import { callWith, choose, letIn, literal, opaque, sequence } from "../../xpath/ir/build.ts";
import { Dependency, type Expression } from "../../xpath/ir/expression.ts";
import { operation } from "../../xpath/ir/library-function.ts";
import { isAtomic } from "../../xpath/runtime/atomic-values.ts";
import { DynamicError, fail, ruleFor } from "../../xpath/runtime/errors.ts";
import { parseEQName } from "../../xpath/runtime/names.ts";
import { type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { serializeToString, toAdaptiveText } from "../../xpath/serialization/serialize-items.ts";
import { EMPTY_SEQUENCE } from "../../xpath/types/sequence-types.ts";
import { accumulatorsNamed } from "../packages/element-rules.ts";
import { characterMapsOf, parameterFrom, readParameterDocument } from "../packages/outputs.ts";
import { type OutputDefinition, type Package, UNNAMED } from "../packages/package.ts";
import type { XsltElement } from "../read/element.ts";
import type { OpenResult } from "../runtime/result-documents.ts";
import { SequenceOutputter } from "../runtime/sequence-outputter.ts";
import type { State } from "../runtime/state.ts";
import type { CaughtError, Transformation } from "../runtime/transformation.ts";
import { withoutCurrentRule } from "./calls.ts";
import { guarded, instruction } from "./instructions.ts";
import type { Scope } from "./scope.ts";
import { forEachItem } from "./sorting.ts";

type Settings = Readonly<Record<string, string | undefined>>;

const HAS_EFFECTS = { usesContext: true, dependencies: Dependency.Effects };

function readSourceDocument(context: Transformation, element: XsltElement, owner: Package, href: string): TreeNode {
  const [location, fragment] = splitFragment(href);
  const reference = { href: location, baseUri: element.view.baseUri, span: element.span };
  const tree = reading("FODC0002", () => context.readDocument(context.environment.resources.open(reference), owner));
  context.applicableAccumulators.set(tree, accumulatorsNamed(element, owner));
  const index = fragment ? tree.ids.get(unescapeUri(fragment)) : 0;
  return new TreeNode(
    tree,
    index ?? fail("XTDE1160", `no element in ${tree.source.name} has the ID ${quote(fragment as string)}`),
  );
}

const SOURCE_DOCUMENT = operation(
  "source-document($instruction as item(), $package as item(), $href as xs:string) as node()",
  readSourceDocument,
  HAS_EFFECTS,
);

/** Reads a document for an `xsl:source-document` or an `xsl:merge-source`. It is held whole, even if it is streamable. */
export function sourceDocument(element: XsltElement, href: Expression, { context }: Scope): Expression {
  return callWith(element, SOURCE_DOCUMENT, [opaque(element, element), opaque(element, context.owner), href]);
}

function formatOf(element: XsltElement, { outputs }: Package, format: string | undefined): OutputDefinition {
  if (format === undefined) return outputs.get(UNNAMED) ?? { parameters: {}, buildsTree: undefined };
  const name = parseEQName(format, element.namespaces);
  return (name && outputs.get(name.expanded)) ?? fail("XTDE1460", `there is no output definition ${quote(format)}`);
}

function outputDefinition(
  context: Transformation,
  element: XsltElement,
  owner: Package,
  settings: Settings,
): OutputDefinition {
  const { format, "parameter-document": document, "build-tree": buildsTree } = settings;
  const named = formatOf(element, owner, format);
  let parameters = mergeParameters(named.parameters, characterMapsOf(element, owner));
  for (const [attribute, text] of Object.entries(settings))
    parameters = mergeParameters(parameters, parameterFrom(element, attribute, text as string, "XTDE0030"));
  if (document !== undefined)
    parameters = mergeParameters(
      parameters,
      readParameterDocument(document, element.view.baseUri, element.span, context.environment),
    );
  return { parameters, buildsTree: buildsTree === undefined ? named.buildsTree : parseYesOrNo(buildsTree) };
}

interface ResultDocument extends OpenResult {
  readonly state: State;
}

function openResult(
  context: Transformation,
  element: XsltElement,
  owner: Package,
  state: State,
  settings: Settings,
): ResultDocument {
  const { results } = context.options;
  if (results === undefined || state.enclosing.outputUri === undefined)
    return fail("XTDE1480", "a result document cannot be written while a variable or a function is evaluated");
  const outputUri = results.resolve(settings.href ?? "");
  if (context.documents.has(longFileUri(outputUri))) fail("XTDE1500", `${outputUri} is both read and written`);
  return {
    ...results.open(outputUri, outputDefinition(context, element, owner, settings), context, element.span),
    state: state.with({ outputUri }),
  };
}

const OPEN_RESULT = operation(
  "open-result($instruction as item(), $package as item(), $state as item(), $settings as item()) as item()",
  openResult,
  HAS_EFFECTS,
);
const STATE_IN_RESULT = operation(
  "state-in-result($result as item()) as item()",
  ({ state }: ResultDocument) => state,
  { cannotFail: true },
);

function lowerResultDocument(element: XsltElement, scope: Scope): Expression {
  const opened = callWith(element, OPEN_RESULT, [
    opaque(element, element),
    opaque(element, scope.context.owner),
    scope.state,
    scope.settings(element),
  ]);
  return letIn("result", opened, (result) => {
    const content = scope.inState(callWith(element, STATE_IN_RESULT, [result]), (inner) => inner.content(element));
    return instruction(
      element,
      "result-document",
      { form: "nested", open: (_out, opened: { out: unknown; close(): void }) => opened },
      [result, content],
      {
        type: EMPTY_SEQUENCE,
        dependencies: Dependency.SideEffects,
      },
    );
  });
}

/** A message is a document. What cannot be the content of one is put in as text, so that no message is lost. */
function messageDocument(context: Transformation, content: Sequence): TreeNode {
  const isContent = (item: Item): boolean =>
    item instanceof TreeNode ? item.kind !== NodeKind.Attribute && item.kind !== NodeKind.Namespace : isAtomic(item);
  const out = new SequenceOutputter(context);
  out.startDocument("");
  out.append(itemsOf(content).map((item) => (isContent(item) ? item : toAdaptiveText(item))));
  out.endDocument();
  return out.items[0] as TreeNode;
}

function sendMessage(context: Transformation, element: XsltElement, settings: Settings, content: Sequence): undefined {
  const message = messageDocument(context, content);
  const isPlain = message.tree.size === 1 || (message.tree.size === 2 && message.tree.kind(1) === NodeKind.Text);
  const text = isPlain ? message.value : serializeToString(message, { method: "xml", "omit-xml-declaration": true });
  const isAssertion = element.kind === "assert";
  if (!isAssertion || text !== "") context.options.onMessage(text, element.span);
  if (!isAssertion && !parseYesOrNo(settings.terminate ?? "no")) return;
  const name = parseEQName(settings["error-code"] ?? "", element.namespaces);
  const [ownRule, what] = isAssertion
    ? ["XTMM9001", "an assertion does not hold"]
    : ["XTMM9000", "the stylesheet stopped the transform"];
  throw new DynamicError(name === undefined ? ownRule : ruleFor(name), message.value.trim() || what, {
    value: message,
    prefix: name?.prefix,
    code: "xslt/terminated",
  });
}

const MESSAGE = operation(
  "message($instruction as item(), $settings as item(), $content as item()*) as empty-sequence()",
  sendMessage,
  HAS_EFFECTS,
);

const DESCRIBE_ERROR = operation(
  "describe-error($error as item()) as xs:string",
  ({ error }: CaughtError) => `a message cannot be evaluated: ${error.message} (${error.rule})`,
);

function lowerMessage(element: XsltElement, scope: Scope): Expression {
  const content = sequence(element, [scope.optional(element) ?? literal(element, undefined), scope.content(element)]);
  // An error in a message does not stop the transformation.
  const safe = guarded(element, content, "own errors", (caught) => callWith(element, DESCRIBE_ERROR, [caught]));
  return callWith(element, MESSAGE, [opaque(element, element), scope.settings(element), safe]);
}

export const DOCUMENT_INSTRUCTIONS: Readonly<Record<string, (element: XsltElement, scope: Scope) => Expression>> = {
  "source-document"(element, scope) {
    const document = sourceDocument(element, scope.attribute(element, "href") as Expression, scope);
    return withoutCurrentRule(element, scope, (inner) => forEachItem(document, inner)((each) => each.content(element)));
  },
  "result-document": lowerResultDocument,
  message: lowerMessage,
  assert: (element, scope) =>
    choose(element, scope.required(element, "test"), literal(element, undefined), lowerMessage(element, scope)),
};
