/** The dynamic context of a stylesheet's run. */
import { Fault, type Span } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import type { Reference } from "../../resources/reference.ts";
import type { Source } from "../../resources/source.ts";
import { longFileUri, resolveSystemId } from "../../resources/uri.ts";
import { readTree } from "../../tree/builder.ts";
import type { ReadTree } from "../../tree/document-cache.ts";
import type { TreeNode } from "../../tree/node.ts";
import type { Tree } from "../../tree/tree.ts";
import { DynamicContext, type GlobalVariable } from "../../xpath/runtime/dynamic-context.ts";
import { DynamicError } from "../../xpath/runtime/errors.ts";
import type { Item, Sequence } from "../../xpath/runtime/sequences.ts";
import type { HasSpan } from "../../xpath/syntax/expression-text.ts";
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

  override document(reference: Reference): TreeNode {
    const uri = longFileUri(resolveSystemId(reference.href, reference.baseUri));
    const module = this.documents.has(uri) ? undefined : this.options.modules?.get(uri);
    if (module !== undefined) this.documents.set(uri, this.readDocument(module));
    return super.document(reference);
  }

  override readDocument(source: Source): Tree {
    const read = this.options.readTree ?? readTree;
    return read(source, this.environment, this.options.reading);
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
