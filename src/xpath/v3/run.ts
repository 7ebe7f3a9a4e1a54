/** The dynamic context of XPath 3.1. */
import type { DateTime } from "../../datatypes/date-time.ts";
import { Fault } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import { type LimitName, limitFault } from "../../resources/limits.ts";
import type { Reference } from "../../resources/resources.ts";
import { resolveSystemId } from "../../resources/uri.ts";
import { readTree } from "../../tree/builder.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import type { DynamicContext } from "../context.ts";
import type { Site } from "../written.ts";
import { Calls } from "./calls.ts";
import { XPathError } from "./items.ts";

export class Evaluation implements DynamicContext {
  readonly memo = new Map<object, unknown>();
  /** The operation that began last, which is the one at fault if an error is raised. */
  site: Site | undefined = undefined;
  /** The current date and time, once it has been asked for. */
  now: DateTime | undefined = undefined;
  readonly calls: Calls;
  /** By URI. */
  readonly documents = new Map<string, Tree>();
  private readonly treeNumbers = new Map<Tree, number>();
  private readonly named = new Map<Tree, Map<number, TreeNode[]>>();

  constructor(readonly environment: Environment) {
    const { limits } = environment;
    this.calls = new Calls(limits["template-depth"], () => this.refuse("template-depth"));
  }

  /** Generated code passes an operation's last operand through this. */
  at<T>(site: Site, value: T): T {
    this.site = site;
    return value;
  }

  checkLength(length: number): void {
    if (length > this.environment.limits["sequence-length"]) this.refuse("sequence-length");
  }

  private refuse(limit: LimitName): never {
    throw new Fault({ ...limitFault(limit, this.environment.limits, this.site?.span).findings[0], rule: "XPDY0130" });
  }

  /** What to throw for something that generated code threw. */
  located(error: unknown): unknown {
    const span = this.site?.span;
    if (error instanceof XPathError) {
      const { rule, message } = error;
      const code =
        rule === "XPDY0002" ? "xpath/no-context" : /^(XPTY|FOTY|XPDY)/.test(rule) ? "xpath/type" : "xpath/evaluation";
      return new Fault({ code, message, rule, span });
    }
    if (!(error instanceof RangeError)) return error;
    return error.message.includes("call stack")
      ? new Fault({
          code: "limit/template-depth",
          message: "values or calls are nested more deeply than the stack allows",
          rule: "XPDY0130",
          span,
        })
      : new Fault({
          code: "limit/sequence-length",
          message: "a value is larger than can be held",
          rule: "XPDY0130",
          span,
        });
  }

  /** Each document is read once. */
  document(reference: Reference): TreeNode {
    const { environment, documents } = this;
    const uri = resolveSystemId(reference.href, reference.baseUri);
    const tree = documents.get(uri) ?? readTree(environment.resources.open(reference), environment);
    documents.set(uri, tree);
    return new TreeNode(tree, 0);
  }

  identify({ tree, index }: TreeNode): string {
    if (!this.treeNumbers.has(tree)) this.treeNumbers.set(tree, this.treeNumbers.size + 1);
    return `d${this.treeNumbers.get(tree)}n${index}`;
  }

  /** All the nodes of a document that have this code, for `//name`. */
  nodesWithCode({ tree }: TreeNode, code: number): readonly TreeNode[] {
    let byCode = this.named.get(tree);
    if (byCode === undefined) {
      byCode = new Map();
      this.named.set(tree, byCode);
    }
    let nodes = byCode.get(code);
    if (nodes === undefined) {
      nodes = [];
      const { codes, size } = tree;
      for (let at = 1; at < size; at++) if (codes[at] === code) nodes.push(new TreeNode(tree, at));
      byCode.set(code, nodes);
    }
    return nodes;
  }
}
