/**
 * Patterns in the simple syntax of RELAX NG (section 5), for a schema and for its derivatives alike. A "leaf" is a
 * pattern that matches one thing in a document: an element, an attribute, text or a value.
 */
import type { SimpleType } from "../../datatypes/simple-type.ts";
import type { Span } from "../../diagnostics/finding.ts";
import { type NameClass, NO_NAMES } from "./name-class.ts";

export const enum Kind {
  Empty,
  NotAllowed,
  Choice,
  Group,
  Interleave,
  OneOrMore,
  /** What is left of an element's content, and that element: for a start tag that several elements may take. */
  After,
  Text,
  Element,
  Attribute,
  Data,
  Value,
  List,
}

/** Kinds of leaf, as bits. */
export const enum Leaf {
  Element = 1,
  Attribute = 2,
  Text = 4,
  /** `data`, `value` and `list` */
  Typed = 8,
}

export interface Datatype {
  readonly type: SimpleType;
  /** For `value`: what was written, and its `valueKey`. */
  readonly literal?: string;
  readonly key?: string;
}

const NO_PARTS: readonly Pattern[] = [];
const HIGHEST_NAME_ID = 2 ** 30 - 1;
/** A wider choice becomes a tree, so that a search can skip most of it. */
const WIDEST_CHOICE = 32;
let patternCount = 0;

export class Pattern {
  readonly id = patternCount++;
  /** Whether it matches empty content. */
  nullable = false;
  depth = 0;
  /** The kinds of leaf in it, without looking inside any. */
  leaves = 0;
  /** Every name in those leaves has an id in this range, which lets a search skip most of a wide pattern. */
  lowestName = HIGHEST_NAME_ID;
  highestName = -1;
  names: NameClass = NO_NAMES;
  datatype: Datatype | undefined = undefined;
  /** Of an element, an attribute or a list; the `except` of data. An element's is set late, since it may recur. */
  content: Pattern = this;

  /** A choice has any number of parts. Groups and interleaves have two, and long ones are balanced trees. */
  constructor(
    readonly kind: Kind,
    readonly parts: readonly Pattern[] = NO_PARTS,
    readonly span: Span | undefined = undefined,
  ) {
    this.nullable = kind === Kind.Empty || kind === Kind.Text || (kind !== Kind.Choice && parts.length > 0);
    for (let i = 0, end = kind === Kind.After ? 1 : parts.length; i < end; i++) {
      const part = parts[i];
      this.nullable = kind === Kind.Choice ? this.nullable || part.nullable : this.nullable && part.nullable;
      this.depth = Math.max(this.depth, part.depth + 1);
      this.leaves |= part.leaves;
      this.lowestName = Math.min(this.lowestName, part.lowestName);
      this.highestName = Math.max(this.highestName, part.highestName);
    }
  }

  get isLeaf(): boolean {
    return this.kind >= Kind.Text;
  }

  /** False if it certainly has no leaf of these kinds, or none with this name. */
  mayHold(leaves: number, name?: number): boolean {
    return (
      (this.leaves & leaves) !== 0 && (name === undefined || (name >= this.lowestName && name <= this.highestName))
    );
  }
}

export const EMPTY = new Pattern(Kind.Empty);
export const NOT_ALLOWED = new Pattern(Kind.NotAllowed);

function leaf(kind: Kind, leaves: Leaf, content: Pattern, span: Span): Pattern {
  const pattern = new Pattern(kind, NO_PARTS, span);
  pattern.leaves = leaves;
  pattern.content = content;
  pattern.depth = content.depth + 1;
  return pattern;
}

function named(pattern: Pattern, names: NameClass): Pattern {
  pattern.names = names;
  for (const id of names.wildcards.length > 0 ? [0, HIGHEST_NAME_ID] : names.names) {
    pattern.lowestName = Math.min(pattern.lowestName, id);
    pattern.highestName = Math.max(pattern.highestName, id);
  }
  return pattern;
}

// These constructors simplify notAllowed and empty away wherever sections 4.20 and 4.21 do.

export function text(span: Span): Pattern {
  return leaf(Kind.Text, Leaf.Text, EMPTY, span);
}

export function element(names: NameClass, span: Span): Pattern {
  return named(leaf(Kind.Element, Leaf.Element, NOT_ALLOWED, span), names);
}

export function attribute(names: NameClass, content: Pattern, span: Span): Pattern {
  return content === NOT_ALLOWED ? content : named(leaf(Kind.Attribute, Leaf.Attribute, content, span), names);
}

export function list(content: Pattern, span: Span): Pattern {
  return content === NOT_ALLOWED ? content : leaf(Kind.List, Leaf.Typed, content, span);
}

/** `data`, or `value` if the datatype has a key. */
export function typed(datatype: Datatype, except: Pattern, span: Span): Pattern {
  const pattern = leaf(datatype.key === undefined ? Kind.Data : Kind.Value, Leaf.Typed, except, span);
  pattern.datatype = datatype;
  return pattern;
}

export function oneOrMore(part: Pattern, span: Span): Pattern {
  return part === EMPTY || part === NOT_ALLOWED ? part : new Pattern(Kind.OneOrMore, [part], span);
}

export function combine(kind: Kind, all: readonly Pattern[], span: Span): Pattern {
  if (all.length === 1) return all[0];
  if (kind === Kind.Choice) {
    const parts = all.filter((part) => part !== NOT_ALLOWED);
    if (parts.every((part) => part === parts[0])) return parts[0] ?? NOT_ALLOWED;
    if (parts.length <= WIDEST_CHOICE) return new Pattern(kind, parts, span);
    const runs: Pattern[] = [];
    for (let at = 0; at < parts.length; at += WIDEST_CHOICE)
      runs.push(combine(kind, parts.slice(at, at + WIDEST_CHOICE), span));
    return combine(kind, runs, span);
  }
  if (all.includes(NOT_ALLOWED)) return NOT_ALLOWED;
  const parts = all.filter((part) => part !== EMPTY);
  const balanced = (from: number, to: number): Pattern => {
    const middle = (from + to) >> 1;
    return to - from === 1 ? parts[from] : new Pattern(kind, [balanced(from, middle), balanced(middle, to)], span);
  };
  return parts.length === 0 ? EMPTY : balanced(0, parts.length);
}

function search(top: Pattern, leaves: number, name: number | undefined, firstOnly: boolean): Pattern[] {
  const found: Pattern[] = [];
  const seen = new Set<Pattern>();
  const visit = (pattern: Pattern): void => {
    if (!pattern.mayHold(leaves, name) || seen.has(pattern)) return;
    seen.add(pattern);
    const { kind, parts } = pattern;
    if (pattern.isLeaf) found.push(pattern);
    else if (kind === Kind.After || (firstOnly && kind === Kind.Group && !parts[0].nullable)) visit(parts[0]);
    else for (let i = 0; i < parts.length; i++) visit(parts[i]);
  };
  visit(top);
  return found;
}

/** The leaves of these kinds in the order written; with a `name`, only those that might have it. */
export function leavesOf(pattern: Pattern, leaves: number, name?: number): Pattern[] {
  return search(pattern, leaves, name, false);
}

/** The leaves of these kinds that may come next. Attributes come in any order. */
export function nextLeaves(pattern: Pattern, leaves: number, name?: number): Pattern[] {
  return search(pattern, leaves, name, leaves !== Leaf.Attribute);
}

/** The alternatives of a choice, however they nest. */
export function alternativesOf(pattern: Pattern): Pattern[] {
  const all = new Set([pattern]);
  // The loop also visits what it adds.
  for (const { kind, parts } of all) {
    if (kind !== Kind.Choice) continue;
    for (const part of parts) all.add(part);
  }
  return [...all].filter(({ kind }) => kind !== Kind.Choice);
}
