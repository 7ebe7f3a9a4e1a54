/** Reads the files of a schema, each once. */
import { Fault, type Finding } from "../../../diagnostics/finding.ts";
import type { EndTag, StartTag, Text } from "../../../parser/events.ts";
import { readDocument } from "../../../parser/read-document.ts";
import type { Environment } from "../../../resources/environment.ts";
import { limitFault } from "../../../resources/limits.ts";
import { TreeBuilder } from "../../../tree/builder.ts";
import { documentElement, type ElementView } from "../../../tree/element-view.ts";
import type { Schema } from "../../provider.ts";
import * as compact from "../compact/parser.ts"; // deferred
import { RELAXNG_NAMESPACE } from "../namespaces.ts";
import { checkSyntax } from "./syntax.ts";

const DOCUMENTATION_NAMESPACE = "http://relaxng.org/ns/compatibility/annotations/1.0";

/** Finding a file again takes about as long as simplifying this many nodes. */
const NODES_PER_OPENING = 50;

export type Syntax = "xml" | "compact";

function syntaxByExtension(uri: string): Syntax | undefined {
  if (/\.rnc$/i.test(uri)) return "compact";
  return /\.rng$/i.test(uri) ? "xml" : undefined;
}

/** One use of a file. */
export interface SchemaDocument {
  readonly root: ElementView;
  readonly syntax: Syntax;
  /** The URIs of the files that led to it, and its own. */
  readonly chain: readonly string[];
}

/** Leaves out indentation and documentation. Other annotations are kept whole, since they may be Schematron. */
class SchemaTreeBuilder extends TreeBuilder {
  /** How deep it is inside an element whose white space counts. */
  private depth = 0;
  /** How deep it is inside documentation. */
  private skipped = 0;
  private hasRoot = false;

  override startElement(tag: StartTag): void {
    const { uri, local } = tag.name;
    if (this.skipped > 0 || (this.depth === 0 && uri === DOCUMENTATION_NAMESPACE && this.hasRoot)) {
      this.skipped++;
      return;
    }
    this.hasRoot = true;
    if (this.depth > 0 || uri !== RELAXNG_NAMESPACE || local === "value" || local === "param" || local === "name")
      this.depth++;
    super.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    if (this.skipped > 0) {
      this.skipped--;
      return;
    }
    if (this.depth > 0) this.depth--;
    super.endElement(tag);
  }

  override text(text: Text): void {
    if (this.skipped === 0 && (this.depth > 0 || !text.isWhitespace())) super.text(text);
  }
}

export class Documents {
  private readonly byUri = new Map<string, ElementView>();
  private nodesUsed = 0;

  constructor(private readonly environment: Environment) {}

  get roots(): ElementView[] {
    return [...this.byUri.values()];
  }

  main(schema: Schema, syntax: Syntax): SchemaDocument {
    return { root: this.read(schema, syntax), syntax, chain: [schema.source.uri] };
  }

  /** The file that an `include` or an `externalRef` names (4.5 to 4.7). */
  follow(reference: ElementView, from: SchemaDocument): SchemaDocument {
    const { resources, limits } = this.environment;
    const span = reference.valueSpan("href");
    const source = resources.open({ href: reference.get("href") as string, baseUri: reference.baseUri, span });
    const { uri } = source;
    if (from.chain.includes(uri))
      throw new Fault({ code: "schema/circular", message: `${source.name} refers to itself`, span });
    if (from.chain.length > limits["entity-depth"]) throw limitFault("entity-depth", limits, span);
    const syntax = syntaxByExtension(uri) ?? from.syntax;
    const known = this.byUri.get(uri);
    // Each use of a file is simplified afresh, so files that each use the next twice would never end.
    this.nodesUsed += known === undefined ? 0 : known.tree.size + NODES_PER_OPENING;
    if (this.nodesUsed > limits["automaton-size"]) throw limitFault("automaton-size", limits, span);
    return { root: known ?? this.read({ source }, syntax), syntax, chain: [...from.chain, uri] };
  }

  private read({ source, inline }: Schema, syntax: Syntax): ElementView {
    const builder = new SchemaTreeBuilder({ elementsAndTextOnly: true });
    if (inline !== undefined) inline(builder);
    else if (syntax === "compact") compact.parseCompact(source, builder, this.environment.limits);
    else readDocument(source, builder, this.environment);
    const root = documentElement(builder.tree);
    const findings: Finding[] = [];
    checkSyntax(root, (finding) => findings.push(finding));
    if (findings.length > 0) throw new Fault(findings);
    this.byUri.set(source.uri, root);
    return root;
  }
}
