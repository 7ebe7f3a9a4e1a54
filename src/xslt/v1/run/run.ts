/** The dynamic context of a run of an XSLT 1.0 stylesheet. */
import { Locations } from "../../../diagnostics/diagnostic.ts";
import { Fault, type Finding, type Note, type Span } from "../../../diagnostics/finding.ts";
import type { DocumentOptions } from "../../../parser/options.ts";
import type { Environment } from "../../../resources/environment.ts";
import type { Write } from "../../../resources/output-file.ts";
import type { ReadTree } from "../../../tree/document-cache.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { DynamicContext, type GlobalVariable } from "../../../xpath/runtime/dynamic-context.ts";
import type { Value } from "../../../xpath/v1/values.ts";
import type { Linker10 } from "../linker.ts";
import { circular } from "../read/cycles.ts";
import type { Stylesheet } from "../stylesheet.ts";
import { Documents } from "./documents.ts";
import type { Global10 } from "./globals.ts";

export type ValueAtRoot = (root: TreeNode, environment: Environment) => Value;

export interface RunOptions {
  /** By `Name.expanded`. */
  readonly parameters: ReadonlyMap<number, Value | ValueAtRoot>;
  /** Makes an error of whatever the standard lets a processor recover from. */
  readonly strict?: boolean | undefined;
  /** `document()` works unless this is false. */
  readonly documentFunction?: boolean | undefined;
  /** How source documents are read. */
  readonly reading?: DocumentOptions | undefined;
  /** Reads those that `document()` names, in place of `readTree`. */
  readonly readTree?: ReadTree | undefined;
  readonly onMessage: (text: string) => void;
  /** Where the principal result goes, as the base for further documents. */
  readonly outputUri: string;
  /** Gives the way to write a further result document, or throws if it may not be written. */
  readonly openDocument: (uri: string, span: Span) => Write;
}

export function currentNodeNote(node: TreeNode): Note {
  const name = node.name?.qualified;
  const kinds = ["the root", `<${name}>`, `@${name}`, "text", "a comment", `<?${name}?>`, "a namespace node"];
  const span = node.kind === NodeKind.Root ? { source: node.tree.source, start: 0, end: 0 } : node.span;
  return { message: `the current node is ${kinds[node.kind]}`, span };
}

export class Run extends DynamicContext {
  readonly stylesheet: Stylesheet;
  readonly sourceDocuments: Documents;
  /** For line numbers. Whoever starts the run closes it. */
  readonly locations = new Locations();
  readonly isStrict: boolean;
  /** The result document being written. */
  outputUri: string;
  /** The global variables whose evaluation has begun, and how many of them have not ended. */
  readonly startedGlobals = new Set<Global10>();
  openGlobals = 0;
  /** The values that are given for parameters, by `Name.expanded`. */
  readonly supplied = new Map<number, Value>();
  private readonly warned = new Set<string>();

  constructor(
    readonly linker: Linker10,
    readonly root: TreeNode,
    environment: Environment,
    readonly options: RunOptions,
  ) {
    super(environment);
    this.stylesheet = linker.stylesheet;
    this.isStrict = options.strict === true;
    this.outputUri = options.outputUri;
    this.sourceDocuments = new Documents(this, root.tree);
    for (const [name, value] of options.parameters) {
      if (this.stylesheet.globals.get(name)?.isParameter)
        this.supplied.set(name, typeof value === "function" ? value(root, environment) : value);
    }
  }

  /** Goes on from an error that XSLT 1.0 lets a processor recover from, or throws it. There is one warning for each place. */
  recover(finding: Finding, current: TreeNode, recovery: string): void {
    if (this.isStrict) throw new Fault(finding);
    const place = `${finding.code} ${finding.span?.start} ${finding.span?.source.uri}`;
    if (this.warned.has(place)) return;
    this.warned.add(place);
    const message = `${finding.message}, so ${recovery}`;
    this.environment.report({ ...finding, severity: "warning", message, notes: [currentNodeNote(current)] });
  }

  protected override noteOnItem(node: TreeNode): Note {
    return currentNodeNote(node);
  }

  protected override refuseCircularity(variable: GlobalVariable): never {
    throw circular((variable as Global10).declaration.template);
  }

  protected override stackOverflow(): Finding {
    return { code: "limit/stack", message: "the stylesheet recurses too deeply for the call stack" };
  }
}
