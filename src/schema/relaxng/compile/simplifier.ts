/** Simplification (section 4), in one pass from schema elements to patterns. */
import type { Span } from "../../../diagnostics/finding.ts";
import { didYouMean } from "../../../diagnostics/wording.ts";
import { limitFault } from "../../../resources/limits.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import type { SchemaContext } from "../../provider.ts";
import * as patterns from "../pattern.ts";
import { combine, EMPTY, Kind, NOT_ALLOWED, oneOrMore, type Pattern } from "../pattern.ts";
import { DatatypeReader } from "./datatypes.ts";
import {
  type Context,
  type Definition,
  DefinitionReader,
  enter,
  enterDocument,
  type Scope,
  START,
} from "./definitions.ts";
import type { Documents, SchemaDocument } from "./documents.ts";
import { readNames } from "./name-classes.ts";
import { childrenOf, spanOf, tokenOf } from "./schema-element.ts";

/** Suggestions cost a search each, so only this many undefined names get one. */
const MOST_SUGGESTIONS = 100;

export class Simplifier {
  private readonly definitions: DefinitionReader;
  private readonly datatypes: DatatypeReader;
  private readonly scopes: Scope[] = [];
  /** Fills in the content of elements, which is put off because it may refer to what is being expanded. */
  private readonly postponed: (() => void)[] = [];
  private isReachable = true;
  private depth = 0;
  /** Each is reported at its first use only. */
  private readonly undefinedNames = new Set<string>();

  constructor(
    private readonly documents: Documents,
    private readonly environment: SchemaContext,
  ) {
    this.definitions = new DefinitionReader(documents, environment);
    this.datatypes = new DatatypeReader(environment);
  }

  simplify(document: SchemaDocument): Pattern {
    const start = this.pattern(document.root, { ns: "", library: "", document, scope: undefined });
    this.finishElements();
    // Definitions that nothing uses must be correct too, but may be circular (4.19).
    this.isReachable = false;
    for (const scope of this.scopes) {
      for (const definition of scope.definitions.values()) this.expand(definition);
      this.finishElements();
    }
    return start;
  }

  private finishElements(): void {
    for (const fill of this.postponed) fill();
    this.postponed.length = 0;
  }

  private pattern(element: ElementView, outer: Context): Pattern {
    const { limits } = this.environment;
    const pattern = ++this.depth > limits["syntax-depth"] ? undefined : this.translate(element, enter(element, outer));
    if (pattern === undefined || pattern.depth > limits["syntax-depth"])
      throw limitFault("syntax-depth", limits, spanOf(element));
    this.depth--;
    return pattern;
  }

  /** Combines the children of `parent`, starting at the one numbered `from`, into one pattern (section 4.12). */
  private join(kind: Kind, parent: ElementView, context: Context, from = 0): Pattern {
    const children = childrenOf(parent);
    if (children.length === from + 1) return this.pattern(children[from], context);
    const parts: Pattern[] = [];
    for (let i = from; i < children.length; i++) parts.push(this.pattern(children[i], context));
    return combine(kind, parts, spanOf(parent));
  }

  private translate(element: ElementView, context: Context): Pattern {
    const { local } = element.name;
    switch (local) {
      case "ref":
        return this.reference(element, context.scope);
      case "parentRef":
        return this.reference(element, context.scope?.parent);
      case "element":
      case "attribute":
        return this.named(element, context);
      case "choice":
        return this.join(Kind.Choice, element, context);
      case "group":
        return this.join(Kind.Group, element, context);
      case "interleave":
        return this.join(Kind.Interleave, element, context);
      case "empty":
        return EMPTY;
      case "notAllowed":
        return NOT_ALLOWED;
      case "text":
        return patterns.text(spanOf(element));
      case "data":
      case "value":
        return this.typed(element, context);
      case "grammar":
        return this.grammar(element, context);
      case "externalRef": {
        const document = this.documents.follow(element, context.document);
        return this.pattern(document.root, enterDocument(document, context));
      }
      default:
        return wrap(local, this.join(Kind.Group, element, context), spanOf(element));
    }
  }

  private named(element: ElementView, context: Context): Pattern {
    const [names, span] = readNames(element, context.ns, this.environment);
    const from = element.get("name") === undefined ? 1 : 0;
    if (element.name.local === "attribute") {
      const isBare = childrenOf(element).length === from;
      return patterns.attribute(
        names,
        isBare ? patterns.text(span) : this.join(Kind.Group, element, context, from),
        span,
      );
    }
    const pattern = patterns.element(names, span);
    this.postponed.push(() => {
      pattern.content = this.join(Kind.Group, element, context, from);
    });
    return pattern;
  }

  private typed(element: ElementView, context: Context): Pattern {
    const { datatypes } = this;
    const datatype =
      element.name.local === "data" ? datatypes.data(element, context) : datatypes.value(element, context);
    const last = childrenOf(element).at(-1);
    const except = last?.name.local === "except" ? this.join(Kind.Choice, last, enter(last, context)) : NOT_ALLOWED;
    return datatype === undefined ? NOT_ALLOWED : patterns.typed(datatype, except, spanOf(element));
  }

  /** A grammar stands for its start pattern (section 4.18). */
  private grammar(element: ElementView, context: Context): Pattern {
    const scope = this.definitions.read(element, context);
    this.scopes.push(scope);
    const start = scope.definitions.get(START);
    if (start !== undefined) return this.expand(start);
    const help = "a module is checked through the grammar that includes it";
    this.environment.report({
      code: "relaxng/undefined",
      message: "the grammar has no start",
      help,
      span: spanOf(element),
    });
    return NOT_ALLOWED;
  }

  /** A reference stands for the pattern of its definition (section 4.19). */
  private reference(element: ElementView, scope: Scope | undefined): Pattern {
    const { report } = this.environment;
    const name = tokenOf(element, "name") as string;
    const definition = scope?.definitions.get(name);
    if (definition?.isExpanding === false) return this.expand(definition);
    const span = element.valueSpan("name");
    if (scope === undefined) {
      const missing = element.name.local === "ref" ? "grammar" : "parent grammar";
      report({ code: "relaxng/undefined", message: `there is no ${missing} to define ${name}`, span });
    } else if (definition === undefined) {
      if (this.undefinedNames.has(name)) return NOT_ALLOWED;
      this.undefinedNames.add(name);
      const suggests = this.undefinedNames.size <= MOST_SUGGESTIONS;
      const help = suggests ? didYouMean(name, scope.definitions.keys(), String) : undefined;
      report({ code: "relaxng/undefined", message: `${name} is not defined`, help, span });
    } else if (this.isReachable) {
      const help = "a definition may refer to itself only from inside an element";
      report({ code: "relaxng/bad-definition", message: `${name} is defined in terms of itself`, help, span });
    }
    return NOT_ALLOWED;
  }

  private expand(definition: Definition): Pattern {
    if (definition.pattern === undefined) {
      const { components, method } = definition;
      definition.isExpanding = true;
      const parts = components.map(({ element, context }) => this.join(Kind.Group, element, context));
      const kind = method === "interleave" ? Kind.Interleave : Kind.Choice;
      definition.pattern = parts.length === 1 ? parts[0] : combine(kind, parts, spanOf(components[1].element));
      definition.isExpanding = false;
    }
    return definition.pattern;
  }
}

/** Builds list and oneOrMore, and rewrites mixed, optional and zeroOrMore in simpler terms (sections 4.13 to 4.15). */
function wrap(local: string, content: Pattern, span: Span): Pattern {
  if (local === "list") return patterns.list(content, span);
  if (local === "mixed") return combine(Kind.Interleave, [content, patterns.text(span)], span);
  if (local === "oneOrMore") return oneOrMore(content, span);
  return combine(Kind.Choice, [local === "optional" ? content : oneOrMore(content, span), EMPTY], span);
}
