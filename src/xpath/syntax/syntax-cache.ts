import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import type { Limits } from "../../resources/limits.ts";
import type { ExpressionText } from "./expression-text.ts";
import { Parser31, type Syntax31 } from "./parser31.ts";

/** Large stylesheets and rule sets repeat their expressions, and one syntax tree serves all that read alike. */
export class SyntaxCache {
  private readonly byNamespaces = new Map<NamespaceScope, Map<string, Syntax31>>();

  constructor(readonly limits: Limits) {}

  parse(text: ExpressionText): Syntax31 {
    let byText = this.byNamespaces.get(text.namespaces);
    if (byText === undefined) {
      byText = new Map();
      this.byNamespaces.set(text.namespaces, byText);
    }
    const key = text.defaultUri ? `${text.defaultUri}\0${text.text}` : text.text;
    let syntax = byText.get(key);
    if (syntax === undefined) {
      syntax = new Parser31(text, this.limits).parse();
      byText.set(key, syntax);
    }
    return syntax;
  }
}
