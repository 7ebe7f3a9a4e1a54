/** Translates the compact syntax into the events of the XML syntax (its appendix A.1). */
import type { Handler } from "../../../parser/handler.ts";
import type { Limits } from "../../../resources/limits.ts";
import type { Source } from "../../../resources/source.ts";
import { AnnotationReader, type Annotations, annotate, holdsText } from "./annotations.ts";
import { Declarations } from "./declarations.ts";
import { syntaxFault, type Token } from "./lexer.ts";
import { type ElementNode, literal, node, sendNodes } from "./nodes.ts";
import { Tokens } from "./tokens.ts";

const OPERATORS: Readonly<Record<string, string>> = { ",": "group", "|": "choice", "&": "interleave" };
const REPEATS: Readonly<Record<string, string>> = { "?": "optional", "*": "zeroOrMore", "+": "oneOrMore" };
const ASSIGNMENTS: Readonly<Record<string, string | undefined>> = {
  "=": undefined,
  "|=": "choice",
  "&=": "interleave",
};

function isAmong(table: object, { kind, text }: Token): boolean {
  return kind === "symbol" && text in table;
}

function needsParentheses(first: string, second: Token): Error {
  const message = `"${first}" and "${second.text}" cannot be mixed`;
  return syntaxFault(message, second, "no operator binds tighter than another, so add parentheses");
}

class CompactParser {
  readonly declarations: Declarations;
  private readonly annotations: AnnotationReader;

  constructor(private readonly tokens: Tokens) {
    this.declarations = new Declarations(tokens);
    this.annotations = new AnnotationReader(tokens, this.declarations);
  }

  /** topLevelBody ::= pattern | grammarContent* */
  body(): ElementNode {
    const { tokens } = this;
    const leading = this.annotations.leading();
    const first = tokens.current;
    const isGrammar = first.kind === "end" || this.startsComponent() || this.startsAnnotation();
    const root = isGrammar ? node("grammar", first, this.components(true, leading)) : this.pattern(leading);
    if (tokens.current.kind !== "end") throw this.notComponent(isGrammar ? undefined : "the end of the file");
    const outside = root.following[0]?.span ?? (holdsText(root) ? leading?.firstElement : undefined);
    if (outside) throw syntaxFault("this annotation would stand outside the schema's one top-level pattern", outside);
    return root;
  }

  private startsComponent(): boolean {
    const { tokens } = this;
    if (tokens.is("start") || tokens.is("div") || tokens.is("include")) return true;
    return tokens.isName && isAmong(ASSIGNMENTS, tokens.peek());
  }

  private startsAnnotation(): boolean {
    const { tokens } = this;
    return tokens.isName && tokens.current.kind !== "keyword" && tokens.is("[", tokens.peek());
  }

  private notComponent(expected = "a definition"): Error {
    const { tokens } = this;
    const isDeclaration = tokens.is("namespace") || tokens.is("default") || tokens.is("datatypes");
    return tokens.unexpected(expected, isDeclaration ? "declarations come before everything else" : undefined);
  }

  /** grammarContent*, or includeContent* */
  private components(mayInclude: boolean, first = this.annotations.leading()): ElementNode[] {
    const components: ElementNode[] = [];
    for (let leading = first; ; leading = this.annotations.leading()) {
      if (this.startsComponent()) components.push(annotate(this.component(mayInclude), leading));
      else if (leading !== undefined) throw this.notComponent("a definition for the annotation before it");
      else if (this.startsAnnotation()) components.push(this.annotations.element());
      else return components;
    }
  }

  private block(mayInclude: boolean): ElementNode[] {
    return this.tokens.within("{", "}", () => this.components(mayInclude));
  }

  private component(mayInclude: boolean): ElementNode {
    const { tokens } = this;
    const first = tokens.current;
    if (!tokens.is("start") && first.kind !== "identifier" && isAmong(ASSIGNMENTS, tokens.peek()))
      throw tokens.unexpected("a name to define", first.kind === "keyword" ? `write \\${first.text}` : undefined);
    if (tokens.skip("div")) return node("div", first, this.block(mayInclude));
    if (tokens.skip("include")) {
      if (!mayInclude) throw syntaxFault("an include cannot hold another", first);
      const include = this.reference("include", first);
      if (tokens.is("{")) include.content = this.block(false);
      return include;
    }
    tokens.take();
    if (!isAmong(ASSIGNMENTS, tokens.current)) throw tokens.unexpected('"=", "|=" or "&="');
    const method = ASSIGNMENTS[tokens.take().text];
    const definition = first.kind === "keyword" ? node("start", first) : node("define", first).with("name", first.text);
    definition.content.push(this.pattern());
    return definition.with("combine", method);
  }

  /** anyURILiteral ("inherit" "=" identifierOrKeyword)? */
  private reference(local: string, keyword: Token): ElementNode {
    const { tokens, declarations } = this;
    const href = tokens.expectLiteral();
    let namespace = declarations.defaultNamespace;
    if (tokens.skip("inherit")) {
      tokens.expect("=");
      const prefix = tokens.expectWord("a prefix");
      namespace = declarations.namespace(prefix.text, prefix);
    }
    return node(local, keyword).with("href", href.text, href).with("ns", namespace);
  }

  /** particle (operator particle)*, with one operator throughout, or data with an exception */
  private pattern(leading = this.annotations.leading()): ElementNode {
    const { tokens } = this;
    const particles = [this.particle(leading, undefined)];
    const operator = tokens.current;
    while (isAmong(OPERATORS, tokens.current)) {
      if (!tokens.skip(operator.text)) throw needsParentheses(operator.text, tokens.current);
      particles.push(this.particle(this.annotations.leading(), operator));
    }
    return particles.length === 1 ? particles[0] : node(OPERATORS[operator.text], operator, particles);
  }

  private particle(leading: Annotations | undefined, operator: Token | undefined): ElementNode {
    const { tokens, annotations } = this;
    const isBare = !tokens.is("(");
    const primary = annotate(this.primary(), leading);
    if (isBare && primary.name.local === "data" && tokens.is("-")) {
      if (operator) throw needsParentheses(operator.text, tokens.current);
      const minus = tokens.take();
      const inner = annotations.leading();
      primary.content.push(node("except", minus, [annotate(this.primary(), inner)]));
      annotations.following(primary);
      if (isAmong(OPERATORS, tokens.current) || isAmong(REPEATS, tokens.current))
        throw needsParentheses("-", tokens.current);
      return primary;
    }
    annotations.following(primary);
    if (!isAmong(REPEATS, tokens.current)) return primary;
    const repeat = tokens.take();
    return annotations.following(node(REPEATS[repeat.text], repeat, [primary]));
  }

  private primary(): ElementNode {
    const { tokens } = this;
    const first = tokens.current;
    const braced = (): ElementNode => tokens.within("{", "}", () => this.pattern());
    if (first.kind === "identifier") return node("ref", tokens.take()).with("name", first.text);
    if (first.kind === "literal") return this.value();
    if (first.kind === "prefixed" || tokens.is("string") || tokens.is("token")) return this.datatype();
    if (tokens.is("(")) return tokens.within("(", ")", () => this.pattern());
    switch (first.kind === "keyword" ? first.text : "") {
      case "element":
      case "attribute":
        return node(first.text, tokens.take(), [this.nameClass(first.text === "attribute"), braced()]);
      case "list":
      case "mixed":
        return node(first.text, tokens.take(), [braced()]);
      case "empty":
      case "text":
      case "notAllowed":
        return node(first.text, tokens.take());
      case "parent":
        tokens.take();
        if (tokens.current.kind !== "identifier") throw tokens.unexpected("the name of a definition");
        return node("parentRef", tokens.current).with("name", tokens.take().text);
      case "grammar":
        return node("grammar", tokens.take(), this.block(true));
      case "external":
        return this.reference("externalRef", tokens.take());
      default:
        throw tokens.unexpected("a pattern", tokens.isName ? `a reference is written \\${first.text}` : undefined);
    }
  }

  private value(): ElementNode {
    const text = this.tokens.expectLiteral();
    return node("value", text, [text]).with("ns", this.declarations.defaultNamespace);
  }

  /** datatypeName (literal | ("{" param* "}")?) */
  private datatype(): ElementNode {
    const { tokens } = this;
    const name = tokens.take();
    const [prefix, local] = name.kind === "prefixed" ? name.text.split(":") : [undefined, name.text];
    const library = prefix === undefined ? "" : this.declarations.library(prefix, name);
    const typed = tokens.current.kind === "literal" ? this.value() : node("data", name);
    if (typed.name.local === "data" && tokens.is("{")) typed.content = tokens.within("{", "}", () => this.params());
    return typed.with("type", local, name).with("datatypeLibrary", library, name);
  }

  private params(): ElementNode[] {
    const { tokens } = this;
    const params: ElementNode[] = [];
    while (!tokens.is("}")) {
      const leading = this.annotations.leading();
      const name = tokens.expectWord('a parameter or "}"');
      tokens.expect("=");
      params.push(annotate(node("param", name, [tokens.expectLiteral()]).with("name", name.text), leading));
    }
    return params;
  }

  /** simpleNameClass ("|" simpleNameClass)*, or a wildcard with an exception */
  private nameClass(isAttribute: boolean): ElementNode {
    const { tokens, annotations } = this;
    const choices: ElementNode[] = [];
    do {
      const leading = annotations.leading();
      const isWildcard = tokens.is("*") || tokens.current.kind === "wildcard";
      const choice = annotate(this.simpleNameClass(isAttribute), leading);
      if (isWildcard && tokens.is("-")) {
        if (choices.length > 0) throw needsParentheses("|", tokens.current);
        const minus = tokens.take();
        const inner = annotations.leading();
        choice.content.push(node("except", minus, [annotate(this.simpleNameClass(isAttribute), inner)]));
        annotations.following(choice);
        if (tokens.is("|")) throw needsParentheses("-", tokens.current);
      }
      choices.push(annotations.following(choice));
    } while (tokens.skip("|"));
    return choices.length === 1 ? choices[0] : node("choice", choices[0].span, choices);
  }

  private simpleNameClass(isAttribute: boolean): ElementNode {
    const { tokens, declarations } = this;
    const { kind, text } = tokens.current;
    if (tokens.is("(")) return tokens.within("(", ")", () => this.nameClass(isAttribute));
    if (tokens.is("*")) return node("anyName", tokens.take());
    if (kind !== "wildcard" && !tokens.isName) throw tokens.unexpected("a name, or a wildcard such as *");
    const token = tokens.take();
    if (kind === "wildcard") return node("nsName", token).with("ns", declarations.namespace(text, token));
    const [prefix, local] = kind === "prefixed" ? text.split(":") : [undefined, text];
    const unprefixed = isAttribute ? "" : declarations.defaultNamespace;
    const namespace = prefix === undefined ? unprefixed : declarations.namespace(prefix, token);
    return node("name", token, [literal(local, token)]).with("ns", namespace);
  }
}

export function parseCompact(source: Source, handler: Handler, limits: Limits): void {
  const parser = new CompactParser(new Tokens(source, limits));
  sendNodes(parser.body(), parser.declarations.scope, handler);
}
