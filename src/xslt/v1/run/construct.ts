/** What the instructions that create nodes do at run time, with the recoveries that the standard gives (7). */
import { Fault, type Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { Name } from "../../../parser/names.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { resolveSystemId } from "../../../resources/uri.ts";
import { isNCName } from "../../../text/characters.ts";
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { childNodes } from "../../../xpath/runtime/axes.ts";
import { ALL_BITS } from "../../../xpath/runtime/code-tests.ts";
import { asString, isNodeSet, type Value } from "../../../xpath/v1/values.ts";
import type { InstructionOf, NamingPlace } from "../instructions.ts";
import { computeName } from "../names.ts";
import { OutputSettings, Serializer } from "../output.ts";
import { Fragment } from "./fragment.ts";
import { type Result, ResultStream } from "./result.ts";
import type { Run } from "./run.ts";

/** Settings as they are at run time. */
export type Evaluated = Readonly<Record<string, string | undefined>>;

export function nameOrNothing(
  run: Run,
  current: TreeNode,
  place: NamingPlace,
  text: string,
  namespace?: string,
): Name | undefined {
  const name = computeName(text, namespace, place);
  if (name instanceof Name) return name;
  run.recover(name, current, place.isAttribute ? "the attribute is left out" : "only the element's content is written");
  return undefined;
}

function lateAttribute(run: Run, current: TreeNode, span: Span, name: Name | undefined): void {
  const what = name === undefined ? "a namespace node" : `the attribute ${quote(name.qualified)}`;
  const message = `${what} comes after its element's children, or outside any element`;
  run.recover({ code: "xslt/late-attribute", message, span }, current, "it is left out");
}

/** Where the content of an instruction goes, until it is closed. */
interface Opened {
  readonly out: Result;
  close(): void;
}

/** Without a name, the content goes through a fragment, which drops the attributes at its start (7.1.2). */
export function openElement(result: Result, name: Name | undefined): Opened {
  if (name !== undefined) {
    result.startElement(name, NamespaceScope.EMPTY);
    return { out: result, close: () => result.endElement() };
  }
  const content = new Fragment();
  return { out: content, close: () => result.insert(content) };
}

export function writeAttribute(
  result: Result,
  run: Run,
  current: TreeNode,
  span: Span,
  name: Name | undefined,
  value: string,
): void {
  if (name !== undefined && !result.attribute(name, value)) lateAttribute(run, current, span, name);
}

/** The content of an attribute, a comment or a processing instruction. */
export function textOf(run: Run, current: TreeNode, span: Span, content: Fragment): string {
  if (!content.hasMarkup) return content.value;
  const message = "this instruction's content makes nodes other than text";
  run.recover({ code: "xslt/not-text", message, span }, current, "they are left out");
  const texts = childNodes(content.toNode().tree, 0, ALL_BITS, NodeKind.Text);
  return texts.map(({ value }) => value).join("");
}

export function writeComment(result: Result, run: Run, _current: TreeNode, span: Span, text: string): void {
  const mended = text.replace(/-(?=-|$)/g, "- ");
  if (mended !== text && run.isStrict)
    throw new Fault({ code: "xslt/invalid-value", message: 'a comment cannot hold "--" or end in "-"', span });
  result.comment(mended);
}

export function writeInstruction(
  result: Result,
  run: Run,
  current: TreeNode,
  span: Span,
  target: string,
  data: string,
): void {
  if (!isNCName(target) || target.toLowerCase() === "xml") {
    const message = `${quote(target)} is not a valid name for a processing instruction`;
    run.recover({ code: "xslt/invalid-name", message, span }, current, "it is left out");
    return;
  }
  if (data.includes("?>") && run.isStrict)
    throw new Fault({ code: "xslt/invalid-value", message: 'a processing instruction cannot hold "?>"', span });
  result.instruction(target, data.replaceAll("?>", "? >").replace(/^[ \t\r\n]+/, ""));
}

function copyNode(run: Run, current: TreeNode, span: Span, result: Result, node: TreeNode): void {
  if (!writeCopy(result, node))
    lateAttribute(run, current, span, node.kind === NodeKind.Attribute ? node.name : undefined);
}

/** Returns false for an attribute or a namespace node that the result cannot take here. */
function writeCopy(result: Result, node: TreeNode): boolean {
  const { kind } = node;
  if (kind === NodeKind.Attribute) return result.attribute(node.name as Name, node.value);
  if (kind === NodeKind.Namespace) return result.namespace((node.name as Name).local, node.value);
  if (kind === NodeKind.Text) result.copyText(node);
  else if (kind !== NodeKind.Root || node.tree.size > 2) result.copy(node);
  else if (node.tree.size === 2) writeCopy(result, new TreeNode(node.tree, 1));
  return true;
}

/** Begins `xsl:copy`, and returns whether the node is one that has content. */
export function startCopy(result: Result, run: Run, node: TreeNode, span: Span): boolean {
  const { kind } = node;
  if (kind === NodeKind.Element) result.startElement(node.name as Name, node.tree.namespaces(node.index));
  else if (kind !== NodeKind.Root) copyNode(run, node, span, result, node);
  return kind <= NodeKind.Element;
}

export function endCopy(result: Result, node: TreeNode): void {
  if (node.kind === NodeKind.Element) result.endElement();
}

export function copyOf(result: Result, run: Run, current: TreeNode, span: Span, value: Value): void {
  if (value instanceof Fragment) result.insert(value);
  else if (!isNodeSet(value)) result.text(asString(value));
  else for (let i = 0; i < value.length; i++) copyNode(run, current, span, result, value[i]);
}

export function sendMessage(
  _result: Result,
  run: Run,
  _current: TreeNode,
  span: Span,
  content: Fragment,
  terminates: boolean,
): void {
  run.options.onMessage(content.value);
  if (terminates) throw new Fault({ code: "xslt/terminated", message: "the stylesheet stopped the transform", span });
}

/** Begins `exsl:document`, whose `href` is relative to the result document that it is written from. */
export function openDocument(
  _result: Result,
  run: Run,
  { namespaces, span }: InstructionOf<"document">,
  given: Evaluated,
): Opened {
  const settings = new OutputSettings();
  for (const [name, value] of Object.entries(given)) {
    if (name !== "href" && value) settings.set(name, value, namespaces, span, run.environment.report);
  }
  // Stylesheets build these as file names, in which "#" and "?" mean nothing.
  const href = (given.href as string).replace(/[#?]/g, encodeURIComponent);
  const outerUri = run.outputUri;
  run.outputUri = resolveSystemId(href, outerUri);
  const out = new ResultStream(new Serializer(settings, run.options.openDocument(run.outputUri, span)));
  return {
    out,
    close() {
      out.end();
      run.outputUri = outerUri;
    },
  };
}
