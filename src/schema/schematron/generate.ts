/** Generates a function for each rule and each global expression, when it is first needed. */
import { expandedName } from "../../parser/names.ts";
import { TreeNode } from "../../tree/node.ts";
import { Unit } from "../../xpath/v1/code.ts";
import type { Assertion, AtNode, Constructed, Query, QueryBinding, Scope, Text, Variable } from "./model.ts";

export function lazily<T>(generate: () => AtNode<T>): AtNode<T> {
  let generated: AtNode<T> | undefined;
  return (run, node) => {
    generated ??= generate();
    return generated(run, node);
  };
}

/** `outer` with the variables in `locals`, whose values are their code. */
export function withLocals(outer: Scope, locals: ReadonlyMap<number, string>): Scope {
  return {
    variable: (name) =>
      locals.has(name) ? { js: locals.get(name) as string, type: "object", isLazy: true } : outer.variable(name),
    variableNames: () => [...Array.from(locals.keys(), (name) => expandedName(name).local), ...outer.variableNames()],
  };
}

function atNode<T>(unit: Unit, body: string): AtNode<T> {
  return unit.link(`function(r,n){const c=n,p=1,s=1;${body}}`);
}

export function generateQuery<T>(
  binding: QueryBinding,
  as: "value" | "strings",
  query: Query | Constructed | TreeNode,
  scope: Scope,
): AtNode<T> {
  if (query instanceof TreeNode) return () => [query] as T;
  return lazily(() => {
    const unit = new Unit();
    return atNode(unit, `return ${binding.code(as, query, unit, scope)}`);
  });
}

/** A variable is evaluated when it is first used, and an error in one assertion does not stop the next. */
export function generateRule(
  binding: QueryBinding,
  steps: readonly (Variable | Assertion)[],
  outer: Scope,
): AtNode<void> {
  const unit = new Unit();
  const locals = new Map<number, string>();
  const scope = withLocals(outer, locals);
  const text = (parts: Text): string =>
    parts
      .map((part) =>
        part === null
          ? '(n.name?.qualified??"")'
          : typeof part === "string"
            ? unit.ref(part)
            : binding.code("string", part, unit, scope),
      )
      .join("+") || '""';
  const statements = steps.map((step, i) => {
    if (step.kind === "let") {
      const value =
        step.value instanceof TreeNode ? unit.ref([step.value]) : binding.code("value", step.value, unit, scope);
      locals.set(step.name, `g${i}()`);
      return `let v${i};const g${i}=()=>v${i}??=${value};`;
    }
    const test = binding.code("boolean", step.test, unit, scope);
    const texts = [step, ...step.details].map((part) => text(part.text));
    const subject = step.subject ? binding.code("value", step.subject, unit, scope) : "n";
    const assertion = unit.ref(step);
    return `try{if(${step.kind === "assert" ? "!" : ""}${test})r.found(${assertion},n,${subject},[${texts}])}catch(e){r.failed(${assertion},n,e)}`;
  });
  return atNode(unit, statements.join(""));
}
