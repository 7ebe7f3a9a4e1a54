/** Finds the static errors that parsing leaves. It needs no intermediate form, so all of a host's code can have it early. */
import type { Finding } from "../../diagnostics/finding.ts";
import { count, didYouMean } from "../../diagnostics/wording.ts";
import type { QName } from "../syntax/ast.ts";
import {
  type ExpressionText,
  expand,
  functionNamespace,
  namespaceOf,
  Site,
  unknownVariable,
} from "../syntax/expression-text.ts";
import { FUNCTIONS_NAMESPACE } from "../syntax/namespaces.ts";
import type { Syntax31 } from "../syntax/parser31.ts";
import type { StaticContext } from "./static-context.ts";

const FOREIGN_EXTENSIONS = /^(java:|http:\/\/saxon\.sf\.net\/)/;

function unknownFunction({ text, local }: QName, uri: string, arity: number, context: StaticContext): Finding {
  const rule = "XPST0017";
  const known = context.functionsIn(uri);
  const signatures = known.get(local)?.map(({ signature }) => signature);
  if (signatures !== undefined) {
    const help = `it is declared as ${signatures.join(" and as ")}`;
    return { code: "xpath/argument-count", message: `${text}() is given ${count(arity, "argument")}`, help, rule };
  }
  if (uri === FUNCTIONS_NAMESPACE && (local === "transform" || local === "load-xquery-module"))
    return { code: "xpath/unknown-function", message: `${text}() is not supported here`, rule };
  return {
    code: "xpath/unknown-function",
    message: `there is no function ${text}() of ${count(arity, "argument")}`,
    help: FOREIGN_EXTENSIONS.test(uri)
      ? "functions of Java and Saxon are not available; write it as an xsl:function, or pass one to the library"
      : didYouMean(local, known.keys(), (other) => `${text.slice(0, -local.length)}${other}()`),
    rule,
  };
}

/** Throws the first name that the context does not know. */
export function checkNames(syntax: Syntax31, text: ExpressionText, context: StaticContext): void {
  for (const name of syntax.tested) namespaceOf(name, text);
  for (const name of syntax.variables) {
    if (context.variable(expand(name, text)) !== undefined) continue;
    const withDollar = { start: name.start - 1, end: name.end };
    throw new Site(text, withDollar).staticFault(unknownVariable(name, context.variableNames()));
  }
  for (const { name, arity } of syntax.functions) {
    const uri = functionNamespace(name, text);
    if (context.function(uri, name.local, arity) === undefined)
      throw new Site(text, name).staticFault(unknownFunction(name, uri, arity, context));
  }
}
