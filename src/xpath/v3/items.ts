/** The data model of XPath 3.1. The commonest atomic types are JavaScript's own values. */
import { builtInType } from "../../datatypes/built-in-types.ts";
import type { DateTime } from "../../datatypes/date-time.ts";
import { Decimal } from "../../datatypes/decimal.ts";
import type { Duration } from "../../datatypes/duration.ts";
import type { QName } from "../../datatypes/primitives.ts";
import { TreeNode } from "../../tree/node.ts";
import { NodeKind } from "../../tree/tree.ts";
import type { Signature } from "./types.ts";

/** A dynamic error. The run that catches it knows where it happened. */
export class XPathError {
  constructor(
    readonly rule: string,
    readonly message: string,
  ) {}
}

export function fail(rule: string, message: string): never {
  throw new XPathError(rule, message);
}

/** The bases of the types that XML Schema 1.0 lacks. */
const LATER_BASES = new Map([
  ["untypedAtomic", "anyAtomicType"],
  ["dayTimeDuration", "duration"],
  ["yearMonthDuration", "duration"],
  ["dateTimeStamp", "dateTime"],
]);

/** Atomic types go by their local names. Undefined for xs:anyAtomicType, and for a name that is not one. */
export function baseOf(type: string): string | undefined {
  const simple = builtInType(type);
  if (simple?.primitive === undefined) return LATER_BASES.get(type);
  return simple.primitive === type ? "anyAtomicType" : simple.base?.builtIn;
}

const lineages = new Map<string, readonly string[]>();

/** A type and its ancestors. */
export function lineageOf(type: string): readonly string[] {
  let lineage = lineages.get(type);
  if (lineage === undefined) {
    const base = baseOf(type);
    lineage = base === undefined ? [type] : [type, ...lineageOf(base)];
    lineages.set(type, lineage);
  }
  return lineage;
}

/** Its primitive type, where xs:integer counts as one. */
export function familyOf(type: string): string {
  const lineage = lineageOf(type);
  return lineage.includes("integer") ? "integer" : (lineage.at(-2) ?? type);
}

type Content = string | number | bigint | DateTime | Duration | QName | Buffer;

/** An atomic value of any type but xs:string, xs:boolean, xs:double, xs:integer and xs:decimal. */
export class Typed<T extends Content = Content> {
  constructor(
    readonly type: string,
    readonly value: T,
    readonly family = familyOf(type),
  ) {}
}

export type Atomic = string | boolean | number | bigint | Decimal | Typed;

export class FunctionItem {
  constructor(
    readonly signature: Signature,
    /** Is given arguments that are not yet converted. */
    readonly invoke: (...args: Sequence[]) => Sequence,
    readonly name?: QName,
  ) {}
}

export type Entry = readonly [key: Atomic, value: Sequence];

/** The map that took another's store over, and the one entry that it changed. */
interface Succession {
  readonly heir: MapItem;
  readonly identity: string;
  readonly before: Entry | undefined;
}

/** `with` hands the store on to the new map, so a series of changes takes linear time. An old map that is used again gets a copy. */
export class MapItem {
  private succession: Succession | undefined = undefined;

  /** By `sameKey`. It takes the store over. */
  constructor(private store: Map<string, Entry>) {}

  get entries(): ReadonlyMap<string, Entry> {
    if (this.succession !== undefined) this.restore();
    return this.store;
  }

  with(identity: string, entry: Entry): MapItem {
    const before = this.entries.get(identity);
    const heir = new MapItem(this.store.set(identity, entry));
    this.succession = { heir, identity, before };
    return heir;
  }

  private restore(): void {
    const changes: Succession[] = [];
    let owner: MapItem = this;
    for (; owner.succession !== undefined; owner = owner.succession.heir) changes.push(owner.succession);
    this.store = new Map(owner.store);
    this.succession = undefined;
    for (const { identity, before } of changes.reverse()) {
      if (before === undefined) this.store.delete(identity);
      else this.store.set(identity, before);
    }
  }
}

/** An array may share its store with later ones that `append` has added to, so building one up takes linear time. */
export class ArrayItem {
  private readonly size: number;

  constructor(
    private store: readonly Sequence[],
    private readonly ownsStore = false,
  ) {
    this.size = store.length;
  }

  get members(): readonly Sequence[] {
    if (this.store.length > this.size) this.store = this.store.slice(0, this.size);
    return this.store;
  }

  append(member: Sequence): ArrayItem {
    const store = this.ownsStore ? (this.members as Sequence[]) : this.members.slice();
    store.push(member);
    return new ArrayItem(store, true);
  }
}

export type Callable = FunctionItem | MapItem | ArrayItem;
export type Item = Atomic | TreeNode | Callable;
export type Items = readonly Item[];
/** One item may stand for itself, or in an array. */
export type Sequence = Item | Items;

export const EMPTY: readonly never[] = [];

export const isList = Array.isArray as (value: unknown) => value is Items;

export function itemsOf(value: Sequence): Items {
  return isList(value) ? value : [value];
}

export function isCallable(item: Item): item is Callable {
  return item instanceof FunctionItem || item instanceof MapItem || item instanceof ArrayItem;
}

export function isAtomic(item: Item): item is Atomic {
  return typeof item !== "object" || item instanceof Typed || item instanceof Decimal;
}

export function untyped(text: string): Typed<string> {
  return new Typed("untypedAtomic", text, "untypedAtomic");
}

export function isUntyped(value: Item): value is Typed<string> {
  return value instanceof Typed && value.type === "untypedAtomic";
}

export function float(value: number): Typed<number> {
  return new Typed("float", Math.fround(value), "float");
}

export function typeOf(value: Atomic): string {
  if (typeof value === "object") return value instanceof Typed ? value.type : "decimal";
  return typeof value === "number" ? "double" : typeof value === "bigint" ? "integer" : typeof value;
}

export function family(value: Atomic): string {
  return value instanceof Typed ? value.family : typeOf(value);
}

/** The text of a value that compares as a string. */
export function textOf(value: Atomic): string | undefined {
  if (typeof value === "string") return value;
  return value instanceof Typed && typeof value.value === "string" ? value.value : undefined;
}

export type Numeric = number | bigint | Decimal;

/** The number in a value of a numeric type. */
export function numberIn(value: Item): Numeric | undefined {
  const content = value instanceof Typed ? value.value : value;
  return typeof content === "number" || typeof content === "bigint" || content instanceof Decimal ? content : undefined;
}

export function toDouble(value: Numeric): number {
  return typeof value === "object" ? value.toNumber() : Number(value);
}

export function toDecimal(value: Numeric): Decimal {
  return typeof value === "object" ? value : typeof value === "bigint" ? Decimal.of(value) : Decimal.fromNumber(value);
}

/** A finite double with every digit that it has. */
export function exactly(value: number): Decimal {
  let [scaled, scale] = [value, 0];
  for (; !Number.isInteger(scaled); scale++) scaled *= 2;
  return Decimal.of(BigInt(scaled) * 5n ** BigInt(scale), scale);
}

export function isNotANumber(value: Item): boolean {
  return Number.isNaN(numberIn(value));
}

export function typedValue(node: TreeNode): Atomic {
  return node.kind >= NodeKind.Comment ? node.value : untyped(node.value);
}

/** 2.4.2 */
export function atomize(value: Sequence): Atomic[] {
  const atoms: Atomic[] = [];
  const items = itemsOf(value);
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (item instanceof TreeNode) atoms.push(typedValue(item));
    else if (isAtomic(item)) atoms.push(item);
    else if (item instanceof ArrayItem) for (const atom of item.members.flatMap(atomize)) atoms.push(atom);
    else fail("FOTY0013", `${item instanceof MapItem ? "a map" : "a function"} has no atomic value`);
  }
  return atoms;
}
