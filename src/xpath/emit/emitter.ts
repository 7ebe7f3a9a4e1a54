/**
 * Turns the intermediate form into JavaScript. Each method writes the statements that an expression needs, and returns
 * a JavaScript expression for the rest, which has no effects and cannot fail. They differ in the form of the result,
 * so that an expression is never turned into a general sequence when its user wants less.
 */
import { dependsOn } from "../ir/analysis/dependencies.ts";
import { isTextualType } from "../ir/analysis/typing.ts";
import { Dependency, type Expression, type LocalVariable } from "../ir/expression.ts";
import { isDouble, toDouble } from "../runtime/atomic-values.ts";
import { atomized, effectiveBoolean } from "../runtime/atomization.ts";
import { castToSimpleType, isCastable } from "../runtime/casts.ts";
import { stringOf } from "../runtime/describe.ts";
import { requireContextItem } from "../runtime/paths.ts";
import { firstOf, isList, lengthOf } from "../runtime/sequences.ts";
import { isOfType } from "../runtime/type-matching.ts";
import type { HasSpan } from "../syntax/expression-text.ts";
import { isAtomicType, isExactlyOne } from "../types/sequence-types.ts";
import { arithmeticAsDouble, emitArithmetic } from "./arithmetic.ts";
import { emitClosure, emitDynamicCall, emitUserCall } from "./calls.ts";
import type { CodeBuilder } from "./code-builder.ts";
import { collectItems, emitCached, emitCollected, emitIndexedFilter, emitSubscript } from "./collecting.ts";
import { emitComparison } from "./comparisons.ts";
import { emitChoice, emitConnective, emitExists, emitQuantified } from "./conditions.ts";
import { conversionAsDouble, conversionAsText, emitConversion, nodeText } from "./conversions.ts";
import type { Consumer, FocusCode, ItemCode } from "./item-code.ts";
import { callAsDouble, emitLibraryCall } from "./library-calls.ts";
import { emitForEach, emitItem } from "./loops.ts";
import { type Binding, bindLet } from "./variables.ts";

/** What the emitter asks of the procedure that it is writing. */
export interface ProcedureHost {
  /** The value of one of the host language's instructions. */
  emitInstruction(emitter: Emitter, expression: Expression<"instruction">): string;
  /** The procedure for the body of a function item. */
  closureFor(expression: Expression<"function">): object;
}

export class Emitter {
  constructor(
    readonly code: CodeBuilder,
    readonly host: ProcedureHost,
    /** Whether the code is a generator, which yields its calls to the heap. */
    readonly isResumable: boolean,
    readonly focus: FocusCode,
    readonly bindings = new Map<LocalVariable, Binding>(),
  ) {}

  withFocus(focus: FocusCode): Emitter {
    return new Emitter(this.code, this.host, this.isResumable, focus, this.bindings);
  }

  /** Makes `site` the place to blame for an error in what follows. */
  blame(site: HasSpan): void {
    this.code.line(`context.site = ${this.code.constant(site, "site")};`);
  }

  /** Evaluates an operation that can fail. */
  attempt(site: HasSpan, hint: string, js: string): string {
    this.blame(site);
    return this.code.define(hint, js);
  }

  /** `use(js)`, or undefined if `js` is. That is checked only if the expression that `js` comes from may be empty. */
  unlessEmpty({ type }: Expression, js: string, use: (held: string) => string): string {
    if (!type.allowsEmpty) return use(js);
    const held = this.code.hold("item", js);
    return `(${held} === undefined ? undefined : ${use(held)})`;
  }

  /** Whether the code for an expression may hold a `yield`, in a generator. Its lazy variables may hold one too. */
  mayYield(expression: Expression): boolean {
    if (!this.isResumable) return false;
    const usesYielding = expression.variables.some((variable) => this.bindings.get(variable)?.mayYield);
    return usesYielding || dependsOn(expression, Dependency.CallsUserCode);
  }

  /** A `Sequence`. If the static type allows one item at most, it is that item or undefined, and never a list. */
  value(expression: Expression): string {
    const { code } = this;
    const { site } = expression;
    switch (expression.kind) {
      case "literal":
        return this.literal(expression);
      case "context-item":
      case "root":
        return this.item(expression).js;
      case "context-item-if-any":
        return this.focus.item.js;
      case "position":
      case "size":
        if (expression.mayBeAbsent) this.attempt(site, "item", code.call(requireContextItem, this.focus.item.js));
        return this.focus[expression.kind];
      case "variable":
        return this.binding(expression.variable).value();
      case "global":
        return this.attempt(
          site,
          expression.variable.name,
          `context.global(${code.constant(expression.variable, "global")})`,
        );
      case "let":
        bindLet(this, expression);
        return this.value(expression.operands[1]);
      case "some":
      case "every":
        return emitQuantified(this, expression);
      case "choose":
        return emitChoice(this, expression, (result) => this.value(result));
      case "and":
      case "or":
        return emitConnective(this, expression.kind, expression.operands, (operand) => this.boolean(operand));
      case "for":
      case "sequence":
      case "step":
      case "child-path":
      case "simple-map":
      case "document-order":
      case "filter":
        return emitCollected(this, expression);
      case "subscript":
        return emitSubscript(this, expression);
      case "indexed-filter":
        return emitIndexedFilter(this, expression);
      case "cached":
        return emitCached(this, expression);
      case "atomize":
        return this.attempt(site, "atoms", code.call(atomized, this.value(expression.operands[0])));
      case "convert":
      case "check":
        return emitConversion(this, expression);
      case "cast": {
        const [target, prefixes] = [
          code.constant(expression.target, "type"),
          code.constant(expression.prefixes, "prefixes"),
        ];
        return this.attempt(site, "cast", code.call(castToSimpleType, this.castOperand(expression), target, prefixes));
      }
      case "castable": {
        const { target, prefixes, operands } = expression;
        const name = code.constant(target.item.kind === "atomic" && target.item.name, "type");
        const js = code.call(
          isCastable,
          this.value(operands[0]),
          name,
          target.allowsEmpty,
          code.constant(prefixes, "prefixes"),
        );
        return this.attempt(site, "castable", js);
      }
      case "instance-of":
        return code.call(isOfType, this.value(expression.operands[0]), code.constant(expression.target, "type"));
      case "arithmetic":
        return emitArithmetic(this, expression);
      case "compare":
        return emitComparison(this, expression);
      case "call":
        return emitLibraryCall(this, expression);
      case "user-call":
        return emitUserCall(this, expression);
      case "dynamic-call":
        return emitDynamicCall(this, expression);
      case "function":
        return emitClosure(this, expression);
      case "instruction":
        return this.host.emitInstruction(this, expression);
    }
  }

  /** The effective boolean value. */
  boolean(expression: Expression): string {
    const { type } = expression;
    if (type.item.kind === "node") return emitExists(this, expression);
    if (type.allowsMany || !(isAtomicType(type.item, "boolean") || isTextualType(type)))
      return this.attempt(expression.site, "holds", this.code.call(effectiveBoolean, this.value(expression)));
    if (isTextualType(type)) return `Boolean(${this.text(expression)})`;
    return type.allowsEmpty ? `(${this.value(expression)} === true)` : this.value(expression);
  }

  /** The string value of an expression that gives one node or atomic value at most, or undefined if it gives none. */
  text(expression: Expression): string {
    if (expression.type.item.kind === "node") return nodeText(this, expression);
    if (expression.kind === "atomize") return this.text(expression.operands[0]);
    if (expression.kind === "choose") return emitChoice(this, expression, (result) => this.text(result));
    const converted = expression.kind === "convert" ? conversionAsText(this, expression) : undefined;
    if (converted !== undefined) return converted;
    const js = this.value(expression);
    return isPlainString(expression) ? js : this.unlessEmpty(expression, js, (item) => this.code.call(stringOf, item));
  }

  /** The JavaScript number for an expression that gives one number at most, or undefined if it gives none. */
  double(expression: Expression): string {
    let js: string | undefined;
    if (expression.kind === "literal") js = numberLiteral(expression.value);
    else if (expression.kind === "position" || expression.kind === "size") js = this.value(expression);
    else if (expression.kind === "arithmetic") js = arithmeticAsDouble(this, expression);
    else if (expression.kind === "convert") js = conversionAsDouble(this, expression);
    else if (expression.kind === "call") js = callAsDouble(this, expression);
    return js ?? this.unlessEmpty(expression, this.value(expression), (item) => this.code.call(toDouble, item));
  }

  /** A JavaScript array, which must not be changed. */
  items(expression: Expression): string {
    return collectItems(this, expression);
  }

  /** The item of an expression that gives exactly one. */
  item(expression: Expression): ItemCode {
    return emitItem(this, expression);
  }

  /** Writes a loop over the items, which are not stored if that can be avoided. */
  forEach(expression: Expression, consume: Consumer): void {
    emitForEach(this, expression, consume);
  }

  binding(variable: LocalVariable): Binding {
    return this.bindings.get(variable) as Binding;
  }

  private literal({ value }: Expression<"literal">): string {
    const plain = isList(value) && lengthOf(value) <= 1 ? firstOf(value) : value;
    if (plain === undefined || typeof plain === "boolean") return String(plain);
    if (typeof plain === "number") return numberLiteral(plain) as string;
    return this.code.constant(plain, typeof plain === "string" ? "text" : "literal");
  }

  /** An untyped value is cast as its text is, so it need not be made. */
  private castOperand({ target, operands: [operand] }: Expression<"cast">): string {
    const isNodeText = operand.kind === "convert" && isAtomicType(operand.type.item, "untypedAtomic");
    return isNodeText && target !== "numeric" ? this.text(operand) : this.value(operand);
  }
}

function numberLiteral(value: unknown): string | undefined {
  const number = isDouble(value) ? value.value : value;
  if (typeof number !== "number") return undefined;
  if (Object.is(number, -0)) return "(-0)";
  return number < 0 ? `(${number})` : String(number);
}

/** Whether a value is sure to be a JavaScript string, and not of a type that is derived from xs:string. */
function isPlainString(expression: Expression): boolean {
  if (!isAtomicType(expression.type.item, "string")) return false;
  if (expression.kind === "call") return isAtomicType(expression.callee.result.item, "string");
  return expression.kind === "cast" || (expression.kind === "literal" && isExactlyOne(expression.type));
}
