/** What the instructions that create nodes do at run time, with the recoveries that the standard gives (7). */
import { Fault, type Finding, type Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { Name } from "../../../parser/names.ts";
import { resolveSystemId } from "../../../resources/uri.ts";
import { isNCName } from "../../../text/characters.ts";
import { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { AXES } from "../../../xpath/v1/axes.ts";
import { asString, isNodeSet, type Value } from "../../../xpath/v1/values.ts";
import type { InstructionOf, NamingPlace } from "../instructions.ts";
import { computeName } from "../names.ts";
import { OutputSettings, Serializer } from "../output.ts";
import { Fragment } from "./fragment.ts";
import { type Result, ResultStream } from "./result.ts";
import type { Run } from "./run.ts";

/** Settings as they are at run time. */
export type Evaluated = Readonly<Record<string, string | undefined>>;

/** What instructions need of whatever runs them. */
export interface InstructionRun {
  /** Whether to refuse what the standard says how to mend. */
  readonly isStrict: boolean;
  /** Goes on from an error that XSLT 1.0 lets a processor recover from, or throws it. */
  recover(finding: Finding, current: TreeNode, recovery: string): void;
  message(text: string, span: Span): void;
}

export function raise(fault: Fault): never {
  throw fault;
}

export function nameOrNothing(
  run: InstructionRun,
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

export function lateAttribute(run: InstructionRun, current: TreeNode, span: Span, name: Name | undefined): void {
  const what = name === undefined ? "a namespace node" : `the attribute ${quote(name.qualified)}`;
  const message = `${what} comes after its element's children, or outside any element`;
  run.recover({ code: "xslt/late-attribute", message, span }, current, "it is left out");
}

/** The content of an attribute, a comment or a processing instruction. */
export function textOf(run: Run, current: TreeNode, span: Span, content: Fragment): string {
  if (!content.hasMarkup) return content.value;
  const message = "this instruction's content makes nodes other than text";
  run.recover({ code: "xslt/not-text", message, span }, current, "they are left out");
  return AXES.child
    .walk(content.toNode(), -1, NodeKind.Text, [], 0)
    .map(({ value }) => value)
    .join("");
}

export function writeComment(run: InstructionRun, span: Span, result: Pick<Result, "comment">, text: string): void {
  const mended = text.replace(/-(?=-|$)/g, "- ");
  if (mended !== text && run.isStrict)
    throw new Fault({ code: "xslt/invalid-value", message: 'a comment cannot hold "--" or end in "-"', span });
  result.comment(mended);
}

export function writeInstruction(
  run: InstructionRun,
  current: TreeNode,
  span: Span,
  result: Pick<Result, "instruction">,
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
export function writeCopy(result: Result, node: TreeNode): boolean {
  const { kind } = node;
  if (kind === NodeKind.Attribute) return result.attribute(node.name as Name, node.value);
  if (kind === NodeKind.Namespace) return result.namespace((node.name as Name).local, node.value);
  if (kind === NodeKind.Text) result.copyText(node);
  else if (kind !== NodeKind.Root || node.tree.size > 2) result.copy(node);
  else if (node.tree.size === 2) writeCopy(result, new TreeNode(node.tree, 1));
  return true;
}

/** Begins `xsl:copy`, and returns the node's kind. The content is for the root and for elements only. */
export function startCopy(run: Run, node: TreeNode, span: Span, result: Result): NodeKind {
  const { kind } = node;
  if (kind === NodeKind.Element) result.startElement(node.name as Name, node.tree.namespaces(node.index));
  else if (kind !== NodeKind.Root) copyNode(run, node, span, result, node);
  return kind;
}

export function copyOf(run: Run, current: TreeNode, span: Span, result: Result, value: Value): void {
  if (value instanceof Fragment) result.insert(value);
  else if (!isNodeSet(value)) result.text(asString(value));
  else for (let i = 0; i < value.length; i++) copyNode(run, current, span, result, value[i]);
}

export function sendMessage(
  run: InstructionRun,
  { terminates, span }: InstructionOf<"message">,
  { value }: Fragment,
): void {
  run.message(value, span);
  if (terminates) throw new Fault({ code: "xslt/terminated", message: "the stylesheet stopped the transform", span });
}

/** Begins `exsl:document`, whose `href` is relative to the result document that it is written from. */
export function startDocument(
  run: Run,
  { namespaces, span }: InstructionOf<"document">,
  given: Evaluated,
): ResultStream {
  const settings = new OutputSettings();
  for (const [name, value] of Object.entries(given)) {
    if (name !== "href" && value) settings.set(name, value, namespaces, span, run.environment.report);
  }
  // Stylesheets build these as file names, in which "#" and "?" mean nothing.
  const href = (given.href as string).replace(/[#?]/g, encodeURIComponent);
  run.outputUri = resolveSystemId(href, run.outputUri);
  return new ResultStream(new Serializer(settings, run.options.openDocument(run.outputUri, span)));
}

/** The value of `func:result`, which may be reached only once in a call. */
export function onlyResult(earlier: Value | undefined, value: Value, span: Span): Value {
  if (earlier === undefined) return value;
  throw new Fault({ code: "xslt/function-result", message: "this function has given its result already", span });
}

/** The value of a function whose body has written `written`, which must be nothing. */
export function functionValue(value: Value | undefined, written: Fragment): Value {
  if (!written.hasMarkup && written.value === "") return value ?? "";
  const help = "put what it should return inside <func:result>";
  throw new Fault({ code: "xslt/function-result", message: "a function cannot write to the result", help });
}
