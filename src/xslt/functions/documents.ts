/** XSLT's functions on source documents: `document`, `key`, the accumulators and unparsed entities. */
import { Fault } from "../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import { expandedName } from "../../parser/names.ts";
import { NO_SOURCE } from "../../resources/source.ts";
import { resolveSystemId, shortFileUri, splitFragment, unescapeUri } from "../../resources/uri.ts";
import { addIfNew } from "../../text/sets.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind, type UnparsedEntity } from "../../tree/tree.ts";
import { reading, referenceTo } from "../../xpath/functions/documents.ts";
import { callWith, literal, opaque, uncheckedContextItem } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import {
  type CallSite,
  type Declarations,
  type Implementation,
  operation,
  withContextAndCallSite,
} from "../../xpath/ir/library-function.ts";
import { type Atomic, anyUri, textOf } from "../../xpath/runtime/atomic-values.ts";
import { atomize } from "../../xpath/runtime/atomization.ts";
import { describe } from "../../xpath/runtime/describe.ts";
import { DynamicError, fail, unlessError } from "../../xpath/runtime/errors.ts";
import { parseEQName } from "../../xpath/runtime/names.ts";
import { inDocumentOrder, type NodeSet, rootOf } from "../../xpath/runtime/node-sets.ts";
import { type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import type { XsltContext } from "../ir/scope.ts";
import { accumulatedValue, type Phase } from "../runtime/accumulators.ts";
import type { Key } from "../runtime/keys.ts";
import type { Transformation } from "../runtime/transformation.ts";

/** A reference that is a node may read only what that node's document may. */
function documentAt(
  context: Transformation,
  callSite: CallSite,
  given: string,
  from: TreeNode | undefined,
  base: TreeNode | undefined,
): TreeNode[] {
  const [href, fragment] = splitFragment(given);
  const own = referenceTo(callSite, href);
  const baseNode = base ?? from;
  const isOrphan = baseNode !== undefined && baseNode.kind > NodeKind.Element && baseNode.index === baseNode.tree.top;
  if (isOrphan && !/^[a-z][\w+.-]*:/i.test(href))
    fail("XTDE1162", `${quote(given)} is relative, and its node has no base URI`);
  const baseUri = baseNode?.tree.baseUri(baseNode.index) || own.baseUri;
  const span = from === undefined || from.span.source === NO_SOURCE ? own.span : from.span;
  const { tree } = reading("FODC0002", () => context.document({ href, baseUri, span }, callSite.staticContext));
  const index = fragment ? tree.ids.get(unescapeUri(fragment)) : 0;
  return index === undefined ? [] : [new TreeNode(tree, index)];
}

/** Stylesheets of a version before 3.0 rely on Saxon, which goes on without a document that it cannot read. */
function documentOrWarning(context: Transformation, { site }: CallSite, read: () => TreeNode[]): TreeNode[] {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DynamicError) || error.rule !== "FODC0002") throw error;
    const message = `${error.message}, so document() gives nothing`;
    const warned = context.remember(documentOrWarning, undefined, () => new Set<string>());
    const { help, notes } = error.attached;
    if (addIfNew(warned, message))
      context.environment.report({
        code: "xslt/unreadable-document",
        severity: "warning",
        message,
        help,
        notes,
        span: site.span,
      });
    return [];
  }
}

function document(context: Transformation, callSite: CallSite, references: Sequence, base?: TreeNode): NodeSet {
  if (context.options.documentFunction === false)
    throw new Fault({
      code: "resource/refused",
      message: "document() is turned off",
      help: "leave out --no-document-function to allow it",
      span: callSite.site.span,
    });
  const isLenient = ((callSite.staticContext as XsltContext).owner.root?.inherited.version ?? 3) < 3;
  const found = itemsOf(references).flatMap((item) =>
    atomize(item).flatMap((atom) => {
      const href = textOf(atom) ?? fail("XPTY0004", `document() needs a URI, and is given ${describe(atom)}`);
      const read = () => documentAt(context, callSite, href, item instanceof TreeNode ? item : undefined, base);
      return isLenient ? documentOrWarning(context, callSite, read) : read();
    }),
  );
  return inDocumentOrder(found);
}

function keyNamed({ staticContext, expressionText }: CallSite, text: string): Key {
  const { linker, owner } = staticContext as XsltContext;
  const name = parseEQName(text, expressionText.namespaces);
  const key = name && linker.key(owner, name.expanded);
  if (key !== undefined) return key;
  const suggestion = didYouMean(
    text,
    Array.from(owner.keys.keys(), (other) => expandedName(other).local),
  );
  return fail("XTDE1260", `there is no key ${quote(text)}${suggestion === undefined ? "" : `; ${suggestion}`}`);
}

function documentOf(item: Item | undefined, rule: string): TreeNode {
  if (item instanceof TreeNode && item.tree.top === 0) return rootOf(item);
  return fail(rule, `this needs a node that is in a document, and is given ${describe(item)}`);
}

const KEY_NAMED = operation("key-named($name as xs:string) as item()", keyNamed, { usesCallSite: true });
const KEY_DOCUMENT = operation("key-document($item as item()?) as node()", (item?: Item) =>
  documentOf(item, "XTDE1270"),
);
const KEY = operation(
  "key($key as item(), $values as xs:anyAtomicType*, $top as node()) as node()*",
  (context: Transformation, key: Key, values: Atomic[], top: TreeNode) => {
    documentOf(top, "XTDE1270");
    return key.find(context, values, top);
  },
  { usesContext: true, isSorted: true },
);

/** A name that is written out is looked up now. */
function expandKey([name, values, top]: readonly Expression[], callSite: CallSite): Expression {
  const { site } = callSite;
  const known = name.kind === "literal" ? unlessError(() => keyNamed(callSite, name.value as string)) : undefined;
  const key = known === undefined ? callWith(site, KEY_NAMED, [name], callSite) : opaque(site, known);
  return callWith(site, KEY, [
    key,
    values,
    top.type.allowsEmpty ? callWith(site, KEY_DOCUMENT, [uncheckedContextItem(site)]) : top,
  ]);
}

function accumulatorValue(
  context: Transformation,
  { staticContext, expressionText }: CallSite,
  text: string,
  phase: Phase,
  item?: Item,
): Sequence {
  const { linker, owner } = staticContext as XsltContext;
  const declaration =
    owner.accumulators.get(parseEQName(text, expressionText.namespaces)?.expanded ?? -1) ??
    fail("XTDE3340", `there is no accumulator ${quote(text)}`);
  if (item === undefined) fail("XTDE3350", "an accumulator needs a context item, and there is none");
  if (!(item instanceof TreeNode) || item.kind === NodeKind.Attribute || item.kind === NodeKind.Namespace)
    return fail("XTTE3360", `${describe(item)} has no accumulated values`);
  let node = item;
  for (
    let originalOf = context.originals.get(node.tree);
    originalOf !== undefined;
    originalOf = context.originals.get(node.tree)
  )
    node = originalOf(node.index);
  if (context.applicableAccumulators.get(node.tree)?.includes(declaration) === false)
    fail("XTDE3362", `the accumulator ${quote(text)} does not apply to this document; name it in use-accumulators`);
  return accumulatedValue(context, linker.accumulator(owner, declaration), node, phase);
}

const ACCUMULATOR = operation(
  "accumulator($name as xs:string, $phase as xs:string, $item as item()?) as item()*",
  accumulatorValue,
  { usesContext: true, usesCallSite: true },
);

function accumulator(phase: Phase): Implementation {
  return {
    expand: ([name], callSite) =>
      callWith(
        callSite.site,
        ACCUMULATOR,
        [name, literal(callSite.site, phase), uncheckedContextItem(callSite.site)],
        callSite,
      ),
  };
}

function entityProperty(
  name: string,
  result: string,
  rule: string,
  read: (entity: UnparsedEntity | undefined) => Atomic,
): Implementation {
  const callee = operation(
    `${name}($name as xs:string, $item as item()?) as ${result}`,
    (entity: string, item?: Item) => read(documentOf(item, rule).tree.unparsedEntities.get(entity)),
  );
  return {
    expand: ([entity, node], { site }) =>
      callWith(site, callee, [entity, node.type.allowsEmpty ? uncheckedContextItem(site) : node]),
  };
}

export const DOCUMENT_FUNCTIONS: Declarations = {
  "fn:document($uri-sequence as item()*, $base-node as node() := ()) as node()*": {
    ...withContextAndCallSite(document),
    isSorted: true,
  },
  "fn:key($key-name as xs:string, $key-value as xs:anyAtomicType*, $top as node() := ()) as node()*": {
    expand: expandKey,
  },
  "fn:accumulator-before($name as xs:string) as item()*": accumulator("start"),
  "fn:accumulator-after($name as xs:string) as item()*": accumulator("end"),
  "fn:stream-available($uri as xs:string?) as xs:boolean": withContextAndCallSite(
    (context: Transformation, callSite: CallSite, href?: string) =>
      href !== undefined && unlessError(() => documentAt(context, callSite, href, undefined, undefined)) !== undefined,
  ),
  "fn:unparsed-entity-uri($entity-name as xs:string, $doc as node() := ()) as xs:anyURI": entityProperty(
    "unparsed-entity-uri",
    "xs:anyURI",
    "XTDE1370",
    (entity) => anyUri(entity === undefined ? "" : shortFileUri(resolveSystemId(entity.systemId, entity.baseUri))),
  ),
  "fn:unparsed-entity-public-id($entity-name as xs:string, $doc as node() := ()) as xs:string": entityProperty(
    "unparsed-entity-public-id",
    "xs:string",
    "XTDE1380",
    (entity) => entity?.publicId ?? "",
  ),
};
