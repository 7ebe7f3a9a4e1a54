import { CompileFault, Fault, type Finding, type Span } from "../../diagnostics/finding.ts";
import { didYouMean, quote } from "../../diagnostics/wording.ts";
import { expandedId } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { spanWithin } from "../../parser/value-span.ts";
import { Buffer } from "../../platform/node.ts";
import { MemorySource, TRUSTED } from "../../resources/source.ts";
import type { QName, Range } from "./ast.ts";
import { FUNCTIONS_NAMESPACE, STANDARD_PREFIXES } from "./namespaces.ts";

export interface HasSpan {
  readonly span: Span;
}

/** Text that holds expressions, and what the names and references in it mean there. */
export interface ExpressionText {
  readonly text: string;
  readonly namespaces: NamespaceScope;
  readonly baseUri: string;
  /** The namespace of unprefixed element names in node tests. */
  readonly defaultUri?: string | undefined;
  /** The attribute value that it is; for text made at run time, the call that made it. */
  readonly span: Span;
  /** "markup" has references in it, "plain" is the text itself, and "computed" was written nowhere. */
  readonly form: "markup" | "plain" | "computed";
}

/** An expression from a command line or a program. */
export function plainText(text: string, name: string, namespaces: NamespaceScope, defaultUri?: string): ExpressionText {
  const source = new MemorySource(text, { name, authority: TRUSTED });
  const span = { source, start: 0, end: source.content.length };
  return { text, namespaces, baseUri: source.uri, defaultUri, span, form: "plain" };
}

/** A part of an expression. Its span is worked out only for a finding, since that reads the file again. */
export class Site {
  constructor(
    readonly expressionText: ExpressionText,
    private readonly range: Range,
  ) {}

  get span(): Span {
    const { span, text, form } = this.expressionText;
    const { start, end } = this.range;
    if (form === "computed") return span;
    if (form === "plain") {
      const offsetOf = (index: number): number => Buffer.byteLength(text.slice(0, index).replaceAll("\r\n", "\n"));
      return { source: span.source, start: offsetOf(start), end: offsetOf(end) };
    }
    try {
      return spanWithin(span, start, end);
    } catch (error) {
      // The file has gone since it was compiled.
      if (error instanceof Fault) return span;
      throw error;
    }
  }

  fault(finding: Finding): Fault {
    return new Fault({ ...finding, span: this.span });
  }

  staticFault(finding: Finding): CompileFault {
    return new CompileFault({ ...finding, span: this.span });
  }
}

export function unknownPrefix(prefix: string, namespaces: NamespaceScope): Finding {
  const usual = STANDARD_PREFIXES.get(prefix);
  return {
    code: "xpath/unknown-prefix",
    message: `the prefix ${quote(prefix)} is not bound to a namespace`,
    help:
      usual === undefined
        ? didYouMean(prefix, namespaces.bindings().keys())
        : `it usually stands for ${usual}, and has to be declared here`,
    rule: "XPST0081",
  };
}

export function unknownVariable(name: QName, known: Iterable<string>): Finding {
  return {
    code: "xpath/unknown-variable",
    message: `no variable $${name.text} is in scope here`,
    help: didYouMean(name.local, known, (other) => `$${other}`),
    rule: "XPST0008",
  };
}

export function namespaceOf(name: QName, expressionText: ExpressionText): string {
  if (name.prefix === "") return name.uri ?? "";
  const uri = expressionText.namespaces.lookup(name.prefix);
  if (uri === undefined)
    throw new Site(expressionText, name).staticFault(unknownPrefix(name.prefix, expressionText.namespaces));
  return uri;
}

/** The `Name.expanded` of a variable's name. */
export function expand(name: QName, expressionText: ExpressionText): number {
  return expandedId(namespaceOf(name, expressionText), name.local);
}

export function functionNamespace(name: QName, text: ExpressionText): string {
  return name.prefix === "" ? (name.uri ?? FUNCTIONS_NAMESPACE) : namespaceOf(name, text);
}
