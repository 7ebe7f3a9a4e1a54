import { Fault, type Finding } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { Reference } from "../../../resources/reference.ts";
import { FileSource, NO_SOURCE } from "../../../resources/source.ts";
import { resolveSystemId, splitFragment, unescapeUri } from "../../../resources/uri.ts";
import { readTree } from "../../../tree/builder.ts";
import { TreeNode } from "../../../tree/node.ts";
import type { Tree } from "../../../tree/tree.ts";
import { inDocumentOrder, type NodeSet } from "../../../xpath/runtime/node-sets.ts";
import type { CallContext } from "../../../xpath/v1/library.ts";
import { asString, isNodeSet, type Value } from "../../../xpath/v1/values.ts";
import type { Run } from "./run.ts";

/** The source documents of a run (12.1). */
export class Documents {
  /** Undefined for one that could not be read. */
  private readonly byUri = new Map<string, Tree | undefined>();
  /** Absolute URIs by base and reference. DocBook asks for its translations each time that it writes a word. */
  private readonly resolved = new Map<string, Map<string, string>>();
  private readonly identifiers = new WeakMap<Tree, Map<number, string>>();
  private identified = 0;

  constructor(
    private readonly run: Run,
    principal: Tree,
  ) {
    const { source } = principal;
    // Two texts from memory or a pipe can have one URI by default, and then it means the stylesheet.
    if (source instanceof FileSource || !run.stylesheet.sources.has(source.uri)) this.byUri.set(source.uri, principal);
  }

  /** Nodes are numbered as they are asked about, so that every run gives the same identifiers. */
  identify({ tree, index }: TreeNode): string {
    let known = this.identifiers.get(tree);
    if (known === undefined) {
      known = new Map();
      this.identifiers.set(tree, known);
    }
    if (!known.has(index)) known.set(index, `id${++this.identified}`);
    return known.get(index) as string;
  }

  /** `document()`. A reference that is a node may read only what that node's document may. */
  find(call: CallContext, references: Value, bases: NodeSet | undefined): NodeSet {
    const { site, node: current } = call;
    if (this.run.options.documentFunction === false) {
      const help = "leave out --no-document-function to allow it";
      throw site.fault({ code: "resource/refused", message: "document() is turned off", help });
    }
    if (bases?.length === 0) {
      const message = "the second argument of document() is empty";
      this.run.recover({ code: "xslt/unreadable-document", message, span: site.span }, current, "nothing is read");
      return [];
    }
    const { baseUri: ownBase, span } = site.expressionText;
    const baseOf = (node: TreeNode | undefined): string => node?.tree.baseUri(node.index) || ownBase;
    if (!isNodeSet(references))
      return this.load({ href: asString(references), baseUri: baseOf(bases?.[0]), span }, current);
    const found = references.flatMap((node) => {
      const expressionText = node.tree.source === NO_SOURCE ? span : node.span;
      return this.load({ href: node.value, baseUri: baseOf(bases?.[0] ?? node), span: expressionText }, current);
    });
    return inDocumentOrder(found);
  }

  private load(reference: Reference, current: TreeNode): TreeNode[] {
    const [href, fragment] = splitFragment(reference.href);
    const uri = this.resolve(href, reference.baseUri);
    if (!this.byUri.has(uri)) this.byUri.set(uri, this.read(uri, reference, current));
    const tree = this.byUri.get(uri);
    const index = fragment ? tree?.ids.get(unescapeUri(fragment.replace(/^xpointer\(id\(.(.*).\)\)$/, "$1"))) : 0;
    if (tree !== undefined && index === undefined) {
      const message = `no element in ${tree.source.name} has the ID ${quote(fragment as string)}`;
      this.giveUp({ code: "xslt/unreadable-document", message, span: reference.span }, current);
    }
    return tree === undefined || index === undefined ? [] : [new TreeNode(tree, index)];
  }

  private resolve(href: string, baseUri: string): string {
    const known = this.resolved.get(baseUri) ?? new Map<string, string>();
    const uri = known.get(href) ?? resolveSystemId(href, baseUri);
    this.resolved.set(baseUri, known.set(href, uri));
    return uri;
  }

  private read(uri: string, reference: Reference, current: TreeNode): Tree | undefined {
    const { stylesheet, environment, options } = this.run;
    const { ownTrees, sources, stripsSpace } = stylesheet;
    if (ownTrees.has(uri)) return ownTrees.get(uri);
    try {
      const module = reference.span.source.authority.trusted || reference.href === "" ? sources.get(uri) : undefined;
      const source = module ?? environment.resources.open(reference);
      const read = options.readTree ?? readTree;
      return read(source, environment, { ...options.reading, stripsSpace });
    } catch (error) {
      if (!(error instanceof Fault) || /^(limit\/|resource\/refused)/.test(error.findings[0].code)) throw error;
      const [finding] = error.findings;
      if (options.strict) throw error;
      this.giveUp({ ...finding, code: "xslt/unreadable-document", span: finding.span ?? reference.span }, current);
      return undefined;
    }
  }

  private giveUp(finding: Finding, current: TreeNode): void {
    this.run.recover(finding, current, "document() gives no node");
  }
}
