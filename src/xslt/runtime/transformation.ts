/** The dynamic context of a stylesheet's run. */
import { Fault, type Span } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Reference } from "../../resources/reference.ts";
import type { Source } from "../../resources/source.ts";
import { longFileUri, resolveSystemId } from "../../resources/uri.ts";
import { readTree } from "../../tree/builder.ts";
import type { ReadTree } from "../../tree/document-cache.ts";
import { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import { DynamicContext, type GlobalVariable } from "../../xpath/runtime/dynamic-context.ts";
import { DynamicError } from "../../xpath/runtime/errors.ts";
import type { Item, Sequence } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
import type { Package } from "../packages/package.ts";
import type { XsltElement } from "../read/element.ts";
import type { ResultDocuments } from "./result-documents.ts";

/** The value that a user gives a stylesheet parameter, if there is one. */
export type SuppliedValue = { readonly value: Sequence } | undefined;

export interface TransformationOptions {
  readonly parameter?: ((declaration: XsltElement, context: Transformation) => SuppliedValue) | undefined;
  readonly onMessage: (text: string, span: Span) => void;
  /** How source documents are read. */
  readonly reading?: Parameters<ReadTree>[2];
  /** Reads them in place of `readTree`. */
  readonly readTree?: ReadTree | undefined;
  /** `document()` works unless this is false. */
  readonly documentFunction?: boolean | undefined;
  /** The sources of the stylesheet, by URI, which need not be in any file. */
  readonly modules?: ReadonlyMap<string, Source> | undefined;
  /** The library packages that a stylesheet run by `fn:transform` may use. */
  readonly packages?: readonly Source[] | undefined;
  /** Without these, `xsl:result-document` is an error. */
  readonly results?: ResultDocuments | undefined;
}

/** An error that `xsl:catch` is handling. */
export interface CaughtError {
  readonly thrown: unknown;
  readonly error: DynamicError;
  readonly site: DynamicContext["site"];
}

export class Transformation extends DynamicContext {
  globalItem: Item | undefined = undefined;
  /** For a tree that not all accumulators apply to, the declarations of those that do. */
  readonly applicableAccumulators = new WeakMap<Tree, readonly XsltElement[]>();
  /** For a copy that has kept the values of accumulators, the way from each of its nodes to the original. */
  readonly originals = new WeakMap<Tree, (index: number) => TreeNode>();

  constructor(
    environment: Environment,
    readonly options: TransformationOptions,
  ) {
    super(environment);
  }

  /** Each package strips white space by its own rules, so a library package may need trees of its own. */
  override document(reference: Reference, caller?: object): TreeNode {
    const owner = (caller as { readonly owner?: Package } | undefined)?.owner;
    const uri = longFileUri(resolveSystemId(reference.href, reference.baseUri));
    const documents = this.stripsDifferently(owner)
      ? this.remember(owner, undefined, () => new Map<string, Tree>())
      : this.documents;
    const tree =
      documents.get(uri) ??
      this.readDocument(this.options.modules?.get(uri) ?? this.environment.resources.open(reference), owner);
    documents.set(uri, tree);
    return new TreeNode(tree, 0);
  }

  override readDocument(source: Source, owner?: Package): Tree {
    const { reading, readTree: read = readTree } = this.options;
    if (!this.stripsDifferently(owner)) return read(source, this.environment, reading);
    return readTree(source, this.environment, { ...reading, stripsSpace: owner.stripsSpace });
  }

  private stripsDifferently(owner: Package | undefined): owner is Package {
    if (owner === undefined || owner.depth === 0) return false;
    return (owner.stripsSpace ?? this.options.reading?.stripsSpace) !== undefined;
  }

  /** An error in a global variable is not one of the code that happens to use it first, so no `xsl:try` catches it. */
  override global(variable: GlobalVariable): Sequence {
    try {
      return super.global(variable);
    } catch (error) {
      throw error instanceof DynamicError ? this.toFault(error) : error;
    }
  }

  /** What `xsl:catch` sees of something that was thrown. It throws again whatever cannot be caught. */
  caught(thrown: unknown): CaughtError {
    const { site } = this;
    if (thrown instanceof DynamicError) return { thrown, error: thrown, site };
    const finding = thrown instanceof Fault ? thrown.findings[0] : undefined;
    if (finding?.rule === undefined || !finding.code.startsWith("output/")) throw thrown;
    return { thrown, error: new DynamicError(finding.rule, finding.message), site };
  }

  /** An item at which a pattern raises an error does not match it (XSLT 3.0, 5.5.4). */
  onPatternError({ error }: CaughtError, _item: Item, _pattern: HasSpan): void {
    if (error.rule === "XTDE0640") throw error;
  }
}
