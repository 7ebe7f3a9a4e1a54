/** How the functions of XPath 3.1 are declared, and given their arguments. */
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { DEFAULT_LIMITS } from "../../resources/limits.ts";
import { TreeNode } from "../../tree/node.ts";
import type { QName } from "../ast.ts";
import type { Code } from "../code.ts";
import { plainText, type Site } from "../written.ts";
import { stringOf } from "./casts.ts";
import { sameKey } from "./compare.ts";
import {
  EMPTY,
  FunctionItem,
  fail,
  type Item,
  isList,
  itemsOf,
  type MapItem,
  type Sequence,
  Typed,
  typedValue,
} from "./items.ts";
import { contextItem } from "./operations.ts";
import type { Evaluation } from "./run.ts";
import { TypeParser } from "./type-parser.ts";
import { coerce, type SequenceType, type Signature } from "./types.ts";

export const FUNCTIONS_NAMESPACE = "http://www.w3.org/2005/xpath-functions";

/** What an expression's host supplies. */
export interface Host {
  /** By `Name.expanded`. */
  variable(name: number): Code | undefined;
  variableNames(): Iterable<string>;
  /** A function beyond the standard ones. */
  function?(uri: string, local: string, arity: number): Definition | undefined;
}

/** The first argument of a contextual function. */
export interface Call<R extends Evaluation = Evaluation> {
  readonly run: R;
  readonly site: Site;
  readonly host: Host;
  readonly item: Item | undefined;
  readonly position: number;
  readonly size: number;
}

type Implementation = (...args: never[]) => Sequence | undefined;

export interface Definition extends Signature {
  readonly fewest: number;
  /** Whether the last parameter stands for any further ones. */
  readonly isVariadic?: boolean;
  readonly isContextual?: boolean;
  /** What the last argument is if it is left out: the context item, or its string value. */
  readonly implied?: "item" | "string" | undefined;
  /** Is given what `converter` makes of each argument. Undefined is the empty sequence. */
  readonly call: Implementation;
}

/**
 * Functions by signature, with types in the namespace of XML Schema: `substring(string?, double; double) as string`.
 * Parameters after `;` are optional, and `...` repeats the last. `= .` or `= string(.)` implies the last from the context
 * item. A function whose name follows `!` is given a `Call` first.
 */
export type Declarations = Readonly<Record<string, Implementation>>;

class SignatureParser extends TypeParser {
  define(call: Implementation): Definition {
    const isContextual = this.accept("!");
    this.expectName("a name");
    this.expect("(");
    const parameters: SequenceType[] = [];
    let fewest: number | undefined;
    while (!this.sees(")") && !this.sees("=") && !this.sees("...")) {
      if (this.accept(";")) fewest = parameters.length;
      else this.accept(",");
      const type = this.parseSequenceType();
      parameters.push(type.item.kind === "atomic" ? { ...type, text: `xs:${type.text}` } : type);
    }
    const implied = this.accept("= .") ? "item" : this.accept("= string(.)") ? "string" : undefined;
    const isVariadic = this.accept("...");
    this.expect(") as");
    return {
      parameters,
      result: this.parseSequenceType(),
      fewest: fewest ?? parameters.length,
      isVariadic,
      isContextual,
      implied,
      call,
    };
  }

  sequenceType(): SequenceType {
    return this.parseSequenceType();
  }

  protected override typeName({ local }: QName): string {
    return local;
  }
}

function parserOf(text: string): SignatureParser {
  return new SignatureParser(plainText(text, "<signature>", NamespaceScope.EMPTY), DEFAULT_LIMITS);
}

/** The functions of one namespace. A signature is read when its function is first named. */
export class FunctionLibrary {
  private readonly declared = new Map<string, Definition | readonly [string, Implementation]>();

  constructor(...groups: Declarations[]) {
    for (const entry of groups.flatMap((group) => Object.entries(group)))
      this.declared.set(entry[0].slice(entry[0][0] === "!" ? 1 : 0, entry[0].indexOf("(")), entry);
  }

  get(local: string): Definition | undefined {
    const entry = this.declared.get(local);
    if (entry === undefined || "call" in entry) return entry;
    const definition = parserOf(entry[0]).define(entry[1]);
    this.declared.set(local, definition);
    return definition;
  }

  names(): Iterable<string> {
    return this.declared.keys();
  }
}

/**
 * Converts an argument for an implementation: an array if the type allows many items, and otherwise the item or
 * undefined. An xs:string or xs:integer of a derived type loses that type.
 */
export function converter(type: SequenceType, what: string): (value: Sequence) => unknown {
  const name = type.item.kind === "atomic" ? type.item.name : "";
  const isPlain = name === "string" || name === "integer";
  const plain = (item: Item | undefined): unknown => (isPlain && item instanceof Typed ? item.value : item);
  if (type.allowsMany && type.allowsEmpty && type.item.kind === "item") return itemsOf;
  if (type.allowsMany) return (value) => (isPlain ? coerce(type, what, value).map(plain) : coerce(type, what, value));
  const convert = (value: Sequence): unknown => plain(coerce(type, what, value)[0]);
  if (name === "anyAtomicType")
    return (value) =>
      isList(value) && value.length === 1 && value[0] instanceof TreeNode ? typedValue(value[0]) : convert(value);
  if (name !== "string") return convert;
  return (value) => {
    const item = isList(value) && value.length === 1 ? value[0] : value;
    return typeof item === "string" ? item : item instanceof TreeNode ? item.value : convert(value);
  };
}

export function parameterAt({ parameters }: Definition, index: number): SequenceType {
  return parameters[Math.min(index, parameters.length - 1)];
}

/** Whether a call with this many arguments takes its last from the context item. */
export function impliesLast({ implied, parameters }: Definition, arity: number): boolean {
  return implied !== undefined && arity < parameters.length;
}

const MOST_ARGUMENTS = 1_000_000;

/** A named function as an item, which keeps the focus of `call`. */
export function functionItem(
  definition: Definition,
  uri: string,
  local: string,
  arity: number,
  call: Call,
): FunctionItem {
  if (arity > MOST_ARGUMENTS) fail("FOAR0002", `no function can have ${arity} arguments`);
  const invoke = (...args: Sequence[]): Sequence => {
    if (impliesLast(definition, arity))
      args.push(definition.implied === "string" ? stringOf(contextItem(call.item)) : contextItem(call.item));
    const converted = args.map((value, i) =>
      converter(parameterAt(definition, i), `argument ${i + 1} of ${local}()`)(value),
    );
    return definition.call(...((definition.isContextual ? [call, ...converted] : converted) as never[])) ?? EMPTY;
  };
  const parameters = Array.from({ length: arity }, (_, i) => parameterAt(definition, i));
  const prefix = call.site.written.namespaces.prefixFor(uri, false) ?? "";
  return new FunctionItem({ parameters, result: definition.result }, invoke, { prefix, uri, local });
}

/** An entry of an options map (1.5), converted like an argument of the type written in `type`. */
export function option<T>(options: MapItem | undefined, name: string, type: string): T | undefined {
  const entry = options?.entries.get(sameKey(name));
  return entry && (converter(parserOf(type).sequenceType(), `the option "${name}"`)(entry[1]) as T);
}
