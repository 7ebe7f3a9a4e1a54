import type { Span } from "../../../diagnostics/finding.ts";
import { didYouMean } from "../../../diagnostics/wording.ts";
import { NamespaceScope } from "../../../parser/namespace-scope.ts";
import { XML_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import { XSD_DATATYPES } from "../namespaces.ts";
import { syntaxFault, type Token } from "./lexer.ts";
import type { Tokens } from "./tokens.ts";

/** The declarations that open a compact schema. An undefined namespace is the inherited one. */
export class Declarations {
  defaultNamespace: string | undefined = undefined;
  private readonly namespaces = new Map<string, string | undefined>([["xml", XML_NAMESPACE]]);
  private readonly libraries = new Map([["xsd", XSD_DATATYPES]]);
  private readonly declared = new Set<string>();

  constructor(private readonly tokens: Tokens) {
    while (tokens.is("namespace") || tokens.is("default") || tokens.is("datatypes")) {
      const keyword = tokens.take();
      if (keyword.text === "datatypes") this.readDatatypes();
      else this.readNamespace(keyword);
    }
  }

  /** What gives meaning to the prefixes in values and annotations. */
  get scope(): NamespaceScope {
    const bound = [...this.namespaces].flatMap(([prefix, uri]): [string, string][] =>
      uri && prefix !== "xml" ? [[prefix, uri]] : [],
    );
    return NamespaceScope.EMPTY.extend(new Map(bound));
  }

  namespace(prefix: string, span: Span): string | undefined {
    return lookUp(this.namespaces, "namespace", prefix, span);
  }

  library(prefix: string, span: Span): string {
    return lookUp(this.libraries, "datatypes", prefix, span);
  }

  /** "datatypes" identifierOrKeyword "=" literal */
  private readDatatypes(): void {
    const prefix = this.tokens.expectWord("a prefix");
    this.tokens.expect("=");
    const uri = this.tokens.expectLiteral();
    this.declareOnce(`the datatypes prefix ${prefix.text}`, prefix);
    if (prefix.text === "xsd" && uri.text !== XSD_DATATYPES)
      throw syntaxFault(`the prefix xsd can only stand for ${XSD_DATATYPES}`, uri);
    this.libraries.set(prefix.text, uri.text);
  }

  /** ("namespace" identifierOrKeyword | "default" "namespace" identifierOrKeyword?) "=" (literal | "inherit") */
  private readNamespace(keyword: Token): void {
    const { tokens } = this;
    const isDefault = keyword.text === "default";
    if (isDefault) tokens.expect("namespace");
    const prefix = isDefault && tokens.is("=") ? undefined : tokens.expectWord("a prefix");
    tokens.expect("=");
    const uri = tokens.skip("inherit") ? undefined : tokens.expectLiteral().text;
    if (isDefault) {
      this.declareOnce("the default namespace", keyword);
      this.defaultNamespace = uri;
    }
    if (prefix === undefined) return;
    this.declareOnce(`the prefix ${prefix.text}`, prefix);
    if (prefix.text === "xmlns") throw syntaxFault("the prefix xmlns cannot be declared", prefix);
    if ((prefix.text === "xml") !== (uri === XML_NAMESPACE))
      throw syntaxFault(`the prefix xml and ${XML_NAMESPACE} can only be bound to each other`, prefix);
    this.namespaces.set(prefix.text, uri);
  }

  private declareOnce(what: string, span: Span): void {
    if (this.declared.has(what)) throw syntaxFault(`${what} is declared twice`, span);
    this.declared.add(what);
  }
}

function lookUp<T>(table: ReadonlyMap<string, T>, keyword: string, prefix: string, span: Span): T {
  if (table.has(prefix)) return table.get(prefix) as T;
  const help = didYouMean(prefix, table.keys(), String) ?? `declare it at the top: ${keyword} ${prefix} = "…"`;
  throw syntaxFault(`the prefix ${prefix} is not declared`, span, help);
}
