/** Turns XPath 3.1 expressions into JavaScript. Code of the type "object" gives any sequence. */
import { Code as Bits, NodeKind } from "../../tree/tree.ts";
import type { Binary, Call, Expression, Path, QName, Range } from "../ast.ts";
import { type Code, oneNode, type Type, type Unit, Uses } from "../code.ts";
import { union } from "../node-sets.ts";
import {
  applyPredicates,
  type Dialect,
  generatePredicates,
  generateSteps,
  Need,
  type PredicateCode,
  resolveTest,
} from "../paths.ts";
import { expand, Site, type Written } from "../written.ts";
import { arithmetic, signed } from "./arithmetic.ts";
import type { Later } from "./ast.ts";
import { castSequence, isCastable, stringOf, truthOf } from "./casts.ts";
import { compareGenerally, compareValues, RELATIONS } from "./compare.ts";
import {
  converter,
  type Definition,
  FUNCTIONS_NAMESPACE,
  functionItem,
  type Host,
  impliesLast,
  parameterAt,
} from "./declare.ts";
import { ArrayItem, EMPTY, itemsOf } from "./items.ts";
import { findFunction, functionNamespace } from "./library.ts";
import * as operations from "./operations.ts";
import { matches, typedFunction } from "./types.ts";

const GENERAL: Readonly<Record<string, string>> = {
  "=": "eq",
  "!=": "ne",
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
};

const coded = (js: string, type: Type = "object"): Code => ({ js, type });

/** Whether an expression gives only nodes of the context node's document. */
function staysInDocument(expression: Expression): boolean {
  if (expression.kind === "path") return typeof expression.from === "string" || staysInDocument(expression.from);
  if (expression.kind === "group") return staysInDocument(expression.operand);
  return expression.kind === "union" && expression.operands.every(staysInDocument);
}

export class Generator3 implements Dialect {
  /** The variables that the expression binds, innermost last. */
  private readonly locals: number[] = [];
  /** The code of the host's lazy variables, for each use so far. */
  private readonly lazyUses: string[] = [];

  /** `hasNode` says whether the context item is known to be a node. */
  constructor(
    readonly unit: Unit,
    readonly written: Written,
    private readonly host: Host,
    private hasNode: boolean,
  ) {}

  value(expression: Expression, need = Need.All): Code {
    const { unit } = this;
    const all = (operands: readonly Expression[]): string => `[${operands.map((operand) => this.js(operand))}]`;
    switch (expression.kind) {
      case "literal":
        return coded(
          unit.ref(expression.exact ?? expression.value),
          typeof expression.value === "string" ? "string" : "object",
        );
      case "variable": {
        const name = expand(expression.name, this.written);
        const local = this.locals.lastIndexOf(name);
        unit.uses |= Uses.Surroundings;
        if (local >= 0) return coded(`x${local}`);
        const code = this.host.variable(name) as Code;
        if (code.isLazy) this.lazyUses.push(code.js);
        return code;
      }
      case "context":
        unit.uses |= Uses.Node;
        return this.hasNode ? oneNode("n") : coded(this.at(expression, operations.contextItem, "n"));
      case "group":
        return this.value(expression.operand, need);
      case "sequence":
        if (expression.operands.every((operand) => operand.kind === "literal"))
          return coded(unit.ref(expression.operands.map(({ exact, value }) => exact ?? value)));
        return coded(this.at(expression, operations.concatenate, "r", all(expression.operands)));
      case "negate":
      case "plus":
        return coded(this.at(expression, signed, String(expression.kind === "negate"), this.js(expression.operand)));
      case "or":
      case "and":
        return coded(
          `(${expression.operands.map((operand) => this.boolean(operand)).join(expression.kind === "or" ? "||" : "&&")})`,
          "boolean",
        );
      case "union":
        return coded(
          unit.call(union, `[${expression.operands.map((operand) => this.nodeSet(operand, need, "XPTY0004").js)}]`),
          "node-set",
        );
      case "binary":
      case "operator":
        return this.operator(expression);
      case "if":
        return coded(`(${this.boolean(expression.test)}?${this.js(expression.yes)}:${this.js(expression.no)})`);
      case "filter": {
        const base = this.value(expression.base);
        const isNodes = base.type === "node-set";
        const predicates = this.focused(isNodes, () => generatePredicates(this, expression.predicates));
        return coded(applyPredicates(unit, this.items(base), predicates), isNodes ? "node-set" : "object");
      }
      case "path":
        return this.guarded(expression, this.path(expression, need));
      case "focus":
        return this.focus(expression);
      case "bind":
        return this.bind(expression);
      case "typed":
        return this.typed(expression);
      case "call":
        return this.call(expression);
      case "reference": {
        const { name, arity } = expression;
        const definition = unit.ref(this.definition(name, arity));
        return coded(
          unit.call(
            functionItem,
            definition,
            unit.ref(functionNamespace(name, this.written)),
            unit.ref(name.local),
            unit.ref(arity),
            this.callContext(expression, true),
          ),
        );
      }
      case "function":
        return this.inlineFunction(expression);
      case "apply":
        return coded(
          this.at(
            expression,
            operations.apply,
            this.js(expression.callee),
            `[${expression.args.map((argument) => (argument ? this.js(argument) : "undefined"))}]`,
          ),
        );
      case "map":
        return coded(this.at(expression, operations.makeMap, `[${expression.entries.map(all)}]`));
      case "array":
        return coded(
          `(new ${unit.ref(ArrayItem)}(${expression.isCurly ? this.items(this.value(expression.members[0])) : all(expression.members)}))`,
        );
      case "lookup":
        return coded(
          this.at(
            expression,
            operations.lookUp,
            "r",
            this.js(expression.base),
            expression.key ? this.js(expression.key) : "undefined",
          ),
        );
    }
  }

  /** The code for the effective boolean value. */
  boolean(expression: Expression): string {
    return this.truth(this.value(expression, Need.Any), expression);
  }

  nodeSet(expression: Expression, need: Need, rule = "XPTY0019"): Code {
    const code = this.value(expression, need);
    return code.type === "node-set"
      ? code
      : coded(this.at(expression, operations.asNodeSet, this.unit.ref(rule), code.js), "node-set");
  }

  predicate(expression: Expression): PredicateCode {
    const code = this.value(expression, Need.Any);
    if (code.type !== "object") return { holds: this.truth(code, expression), position: undefined };
    return {
      holds: this.at(expression, operations.holdsAt, code.js, "p"),
      position: this.at(expression, operations.asPredicate, code.js),
    };
  }

  private truth({ js, type }: Code, range: Range): string {
    if (type === "object") return this.at(range, truthOf, js);
    return type === "boolean" ? js : `(${js}.length>0)`;
  }

  private js(expression: Expression): string {
    return this.value(expression).js;
  }

  private items({ js, type }: Code): string {
    return type === "node-set" ? js : this.unit.call(itemsOf, js);
  }

  /** A call of a helper whose errors belong to `range`. */
  private at(range: Range, helper: (...args: never[]) => unknown, ...args: string[]): string {
    const last = args.pop();
    return this.unit.call(helper, ...args, `r.at(${this.unit.ref(new Site(this.written, range))},${last})`);
  }

  private focused<T>(hasNode: boolean, generate: () => T): T {
    const outer = this.hasNode;
    this.hasNode = hasNode;
    const result = generate();
    this.hasNode = outer;
    return result;
  }

  /** The code for an expression inside a closure that has a focus of its own. */
  private refocused(hasNode: boolean, expression: Expression): string {
    return this.focused(hasNode, () => this.unit.enclosed(() => this.js(expression)).value);
  }

  private binding(names: readonly QName[], generate: (variables: string[]) => string): string {
    const js = generate(names.map((name) => `x${this.locals.push(expand(name, this.written)) - 1}`));
    this.locals.length -= names.length;
    return js;
  }

  private bind({ keyword, name, value, body }: Later<"bind">): Code {
    const bound = this.value(value);
    const isQuantified = keyword === "some" || keyword === "every";
    const closure = this.binding(
      [name],
      ([variable]) => `${variable}=>${isQuantified ? this.boolean(body) : this.js(body)}`,
    );
    if (isQuantified) return coded(`${this.items(bound)}.${keyword}(${closure})`, "boolean");
    return coded(
      keyword === "let"
        ? `(${closure})(${bound.js})`
        : this.at(value, operations.forEach, "r", this.items(bound), closure),
    );
  }

  private inlineFunction({ parameters, signature, body }: Later<"function">): Code {
    const { unit, lazyUses } = this;
    const earlierUses = lazyUses.length;
    const closure = this.binding(
      parameters,
      (names) => `(${names})=>r.calls.make(()=>{let n,p,s;return ${this.refocused(false, body)}})`,
    );
    // A call must do the same work each time it is attempted, so the variables that it captures are evaluated first.
    const captured = new Set(lazyUses.slice(earlierUses));
    return coded(`(${[...captured, unit.call(typedFunction, unit.ref(signature), closure)]})`);
  }

  private focus(expression: Later<"focus">): Code {
    const { operator, left, right } = expression;
    const from = this.value(left);
    const isNodes = from.type === "node-set";
    const inputs =
      operator === "/" && !isNodes ? this.at(left, operations.onlyNodes, '"XPTY0019"', from.js) : this.items(from);
    const body = this.refocused(isNodes || operator === "/", right);
    const found = this.at(expression, operations.forEach, "r", inputs, `(n,p,s)=>${body}`);
    return coded(operator === "/" ? this.at(expression, operations.pathResult, found) : found);
  }

  /** Rule sets mostly test for what a document lacks, and a name that is nowhere in it needs no walk. */
  private guarded(path: Path, code: Code): Code {
    const last = path.steps.at(-1);
    const isOneWalk = path.from === "context" && path.steps.length === 1;
    if (!this.hasNode || isOneWalk || !staysInDocument(path) || last?.test.kind !== NodeKind.Element) return code;
    const { mask, code: tested } = resolveTest(last.test, this.written);
    return mask === -1
      ? { ...code, js: `(n.tree.hasName(${tested >> Bits.KindBits})?${code.js}:${this.unit.ref(EMPTY)})` }
      : code;
  }

  private path(path: Path, need: Need): Code {
    const { unit } = this;
    const { from, steps } = path;
    const walk = (start: Code, rest = steps, wanted = need): Code =>
      this.focused(true, () => generateSteps(this, start, rest, wanted));
    if (typeof from !== "string") return walk(this.nodeSet(from, Need.All));
    unit.uses |= Uses.Node;
    const node = this.hasNode ? "n" : this.at(path, operations.contextNode, "n");
    if (from === "context") return walk(oneNode(node));
    const { value: code, uses } = unit.enclosed(() => {
      const root = this.at(path, operations.documentOf, node);
      const indexed = this.indexedStart(path, root);
      return indexed ? walk(indexed, steps.slice(2), Need.All) : walk(oneNode(root), steps, Need.All);
    });
    if (uses & Uses.Surroundings || steps.every(({ predicates }) => predicates.length === 0)) return code;
    return { ...code, js: unit.call(operations.perDocument, "r", unit.ref({}), node, `()=>${code.js}`) };
  }

  /** The first two steps of `//name` or `//@name`, from an index, unless a predicate may count among siblings. */
  private indexedStart({ steps: [gap, step] }: Path, node: string): Code | undefined {
    if (
      !gap?.isGap ||
      step?.axis !== (step?.test.kind === NodeKind.Attribute ? "attribute" : "child") ||
      step.test.kind === NodeKind.Namespace
    )
      return undefined;
    const { mask, code } = resolveTest(step.test, this.written);
    // Generating predicates twice must not compound, so those with paths from the root in them are left out.
    if (mask !== -1 || step.predicates.some(({ start, end }) => this.written.text.slice(start, end).includes("//")))
      return undefined;
    const predicates = this.focused(true, () => generatePredicates(this, step.predicates));
    if (predicates.some(({ isPositional }) => isPositional)) return undefined;
    return coded(applyPredicates(this.unit, `r.nodesWithCode(${node},${code})`, predicates), "node-set");
  }

  private operator(expression: Binary | Later<"operator">): Code {
    const { unit } = this;
    const { operator, left, right } = expression;
    if (operator === "intersect" || operator === "except") {
      const sets = [left, right].map((operand) => this.nodeSet(operand, Need.All, "XPTY0004").js);
      return coded(unit.call(operations.among, operator === "intersect", ...sets), "node-set");
    }
    const [a, b] = [this.value(left), this.value(right)];
    const relation = GENERAL[operator] ?? operator;
    if (a.type === "string" && b.type === "string" && (relation === "eq" || relation === "ne"))
      return coded(`(${a.js}${relation === "eq" ? "===" : "!=="}${b.js})`, "boolean");
    if (operator in GENERAL)
      return coded(
        this.at(
          expression,
          compareGenerally,
          unit.ref(RELATIONS[relation]),
          unit.ref(this.written.namespaces),
          a.js,
          b.js,
        ),
        "boolean",
      );
    if (operator in RELATIONS)
      return coded(this.at(expression, compareValues, unit.ref(RELATIONS[relation]), a.js, b.js));
    if (operator === "||")
      return coded(
        `(${this.at(left, operations.textOfOperand, a.js)}+${this.at(right, operations.textOfOperand, b.js)})`,
        "string",
      );
    if (operator === "to") return coded(this.at(expression, operations.range, "r", a.js, b.js));
    const isOnNodes = operator === "is" || operator === "<<" || operator === ">>";
    return coded(this.at(expression, isOnNodes ? operations.compareNodes : arithmetic, unit.ref(operator), a.js, b.js));
  }

  private typed(expression: Later<"typed">): Code {
    const { unit } = this;
    const { operator, type } = expression;
    const value = this.js(expression.operand);
    if (operator === "instance") return coded(unit.call(matches, value, unit.ref(type)), "boolean");
    if (operator === "treat") return coded(this.at(expression, operations.treat, unit.ref(type), value));
    const args = [
      unit.ref(type.item.kind === "atomic" && type.item.name),
      String(type.allowsEmpty),
      unit.ref(this.written.namespaces),
      value,
    ];
    return operator === "cast"
      ? coded(this.at(expression, castSequence, ...args))
      : coded(this.at(expression, isCastable, ...args), "boolean");
  }

  private definition(name: QName, arity: number): Definition {
    return findFunction(this.host, functionNamespace(name, this.written), name.local, arity) as Definition;
  }

  private callContext(range: Range, readsPosition: boolean): string {
    const { unit } = this;
    unit.uses |= readsPosition ? Uses.Node | Uses.Position | Uses.Size : Uses.Node;
    return `{run:r,site:${unit.ref(new Site(this.written, range))},host:${unit.ref(this.host)},item:n${readsPosition ? ",position:p,size:s" : ""}}`;
  }

  /** The calls that need no more of their argument than whether it is true, or has any items. */
  private inlined({ name, args: [argument] }: Call): Code | undefined {
    switch (name.local) {
      case "true":
      case "false":
        return coded(name.local, "boolean");
      case "not":
      case "boolean":
        return coded(`(${name.local === "not" ? "!" : ""}${this.boolean(argument)})`, "boolean");
      case "exists":
      case "empty":
        return coded(
          `(${this.items(this.value(argument, Need.Any))}.length${name.local === "empty" ? "===" : ">"}0)`,
          "boolean",
        );
      case "current":
        this.unit.uses |= Uses.Surroundings;
        return coded(this.at(name, operations.contextItem, "c"));
      default:
        return undefined;
    }
  }

  private call(call: Call): Code {
    const { unit } = this;
    const { name } = call;
    const isStandard = functionNamespace(name, this.written) === FUNCTIONS_NAMESPACE;
    const inlined = isStandard ? this.inlined(call) : undefined;
    if (inlined !== undefined) return inlined;
    const definition = this.definition(name, call.args.length);
    const given = call.args.map((argument) => [argument as Range, this.value(argument)] as const);
    if (impliesLast(definition, given.length)) {
      const item = this.value({ kind: "context", start: call.start, end: call.end });
      given.push([
        call,
        definition.implied === "string" ? coded(this.at(call, stringOf, item.node ?? item.js), "string") : item,
      ]);
    }
    const args = given.map(([range, { js, type }], i) => {
      const wanted = parameterAt(definition, i);
      if (type === "string" && wanted.item.kind === "atomic" && wanted.item.name === "string" && !wanted.allowsMany)
        return js;
      return this.at(range, converter(wanted, `argument ${i + 1} of ${name.text}()`), js);
    });
    if (definition.isContextual)
      args.unshift(this.callContext(call, isStandard && ["position", "last", "function-lookup"].includes(name.local)));
    const js = args.length === 0 ? unit.call(definition.call) : this.at(call, definition.call, ...args);
    const { item, allowsEmpty, allowsMany } = definition.result;
    if (allowsEmpty || allowsMany) return coded(`(${js}??${unit.ref(EMPTY)})`);
    return coded(
      js,
      isStandard && item.kind === "atomic" && (item.name === "string" || item.name === "boolean")
        ? item.name
        : "object",
    );
  }
}
