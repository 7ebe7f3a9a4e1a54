/** The expressions and types in the attributes of XSLT 2.0 and 3.0 instructions. */
import type { Span } from "../../diagnostics/finding.ts";
import { expandedName } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Limits } from "../../resources/limits.ts";
import type { ElementView } from "../../tree/element-view.ts";
import type { Host } from "../../xpath/v3/declare.ts";
import { checkNames3 } from "../../xpath/v3/library.ts";
import { Parser3 } from "../../xpath/v3/parser.ts";
import { Site, type Written } from "../../xpath/written.ts";
import type { Content, Select } from "../instructions.ts";
import { DECLARED, ExpressionReader } from "../read/expressions.ts";
import { OUTERMOST } from "../read/syntax.ts";

/** What lies around a sequence constructor. */
export interface Surroundings {
  readonly host: Host;
  /** The prefixes that the expressions in an element see. */
  namespacesOf(element: ElementView): NamespaceScope;
  readonly limits: Limits;
}

export class Expressions3 extends ExpressionReader {
  /** To the rules of 1.0 these instructions are later ones, in which a variable may hide another. */
  override ambient = { ...OUTERMOST, isForwardsCompatible: true };

  constructor(readonly surroundings: Surroundings) {
    super();
  }

  type(element: ElementView): Content["type"] {
    const text = element.get("as");
    if (text === undefined) return undefined;
    const written = this.written(element, element.valueSpan("as"), text);
    const wanted = new Parser3(written, this.surroundings.limits).parseType();
    return { wanted, site: new Site(written, { start: 0, end: text.length }) };
  }

  protected override written(element: ElementView, span: Span, text: string): Written {
    return { ...super.written(element, span, text), namespaces: this.surroundings.namespacesOf(element) };
  }

  protected selectIn(written: Written, start: number, end: number): Select {
    const { locals } = this;
    const { host, limits } = this.surroundings;
    const syntax = new Parser3(written, limits, start, end).parse();
    checkNames3(syntax, written, {
      ...host,
      variable: (name) => (locals.has(name) ? DECLARED : host.variable(name)),
      variableNames: () => [...Array.from(locals.keys(), (name) => expandedName(name).local), ...host.variableNames()],
    });
    return { root: syntax.root, written };
  }
}
