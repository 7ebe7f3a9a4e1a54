/** The values that identity constraints have found, and what is wrong with them (3.11.4, 3.11.5). */
import type { Value } from "../../../datatypes/value.ts";
import type { Note, Report, Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { UncheckedValues } from "../../unchecked-values.ts";
import type { IdentityConstraint } from "../components.ts";

export interface FieldValue {
  /** Undefined if the literal is not valid, which has been reported. */
  readonly value: Value | undefined;
  readonly literal: string;
  readonly span: Span;
  /** For an attribute: its `Name.expanded`, and whether a wildcard took it without a declaration. */
  readonly attribute: number | undefined;
  readonly isUntyped: boolean;
}

/** The values of a selected element's fields. */
export interface KeySequence {
  readonly key: string;
  readonly literals: readonly string[];
  readonly span: Span;
  /** The serial number of the selected element. */
  readonly element: number;
}

/** Only so many faults are remembered, so that a document that is wrong throughout cannot fill memory with them. */
const MOST_REMEMBERED = 100_000;

/**
 * Where each key was found. A key that came up to an element from two of its children identifies neither, and has that
 * element's depth instead. Further up, it counts as absent.
 */
type Entry = Span | number;
type NodeTable = Map<string, Entry>;

/** A constraint on one open element. */
export class Scope {
  readonly table = new Map<string, Span>();
  readonly references: KeySequence[] = [];
  /** For a keyref: its key on the same element, whose values so far need not be waited for. */
  key: Scope | undefined = undefined;

  constructor(
    readonly constraint: IdentityConstraint,
    readonly depth: number,
  ) {}
}

export function describe({ kind, name }: IdentityConstraint): string {
  return `the ${kind === "unique" ? "unique constraint" : kind} ${name.local}`;
}

export function declaredAt(constraint: IdentityConstraint): Note {
  return { message: `${describe(constraint)} is declared`, span: constraint.span };
}

function show({ literals }: KeySequence): string {
  const quoted = literals.map((literal) => quote(trimSpace(literal)));
  return quoted.length === 1 ? quoted[0] : `(${quoted.join(", ")})`;
}

/** Moves the smaller table into the larger, which keeps deep documents linear. */
function merge(a: NodeTable | undefined, b: NodeTable, choose: (x: Entry, y: Entry) => Entry): NodeTable {
  if (a === undefined) return b;
  const [larger, smaller] = a.size >= b.size ? [a, b] : [b, a];
  for (const [key, entry] of smaller) {
    const other = larger.get(key);
    larger.set(key, other === undefined ? entry : choose(entry, other));
  }
  return larger;
}

/** The entry for a key that two children of the element at `depth` both have an entry for. */
function amongChildren(x: Entry, y: Entry, depth: number): Entry {
  if (typeof x === "number" && x > depth) return y;
  return typeof y === "number" && y > depth ? x : depth;
}

function takesPartInReferences({ constraint }: Scope): boolean {
  return constraint.isReferredTo || constraint.kind === "keyref";
}

export class KeyTables {
  /** By depth, then by the constraint's name: the keys of an element's descendants that a keyref may yet need. */
  private readonly inherited: (Map<number, NodeTable> | undefined)[] = [];
  /** How many open keyrefs refer to each key, by its name. */
  private readonly demand = new Map<number, number>();

  private readonly reported = new Set<string>();

  constructor(
    private readonly report: Report,
    private readonly unchecked: UncheckedValues,
  ) {}

  open({ constraint: { refers } }: Scope): void {
    if (refers !== undefined) this.demand.set(refers.name.id, (this.demand.get(refers.name.id) ?? 0) + 1);
  }

  /** Several constraints, or one in nested scopes, may select an element. What is wrong with it is said once. */
  isFirstReport(element: number, fault: string): boolean {
    const id = `${element} ${fault}`;
    if (this.reported.has(id)) return false;
    if (this.reported.size >= MOST_REMEMBERED) this.reported.clear();
    this.reported.add(id);
    return true;
  }

  add({ constraint, table, references, key }: Scope, sequence: KeySequence): void {
    if (constraint.kind === "keyref") {
      if (!key?.table.has(sequence.key)) references.push(sequence);
      return;
    }
    const first = table.get(sequence.key);
    if (first === undefined) table.set(sequence.key, sequence.span);
    if (first === undefined || !this.isFirstReport(sequence.element, `duplicate ${sequence.key}`)) return;
    this.report({
      code: "xsd/duplicate-key",
      message: `${show(sequence)} is used twice, which ${describe(constraint)} forbids`,
      span: sequence.span,
      notes: [{ message: "first used here", span: first, frame: true }, declaredAt(constraint)],
      rule: `cvc-identity-constraint.${constraint.kind === "key" ? "4.2.2" : "4.1"}`,
    });
  }

  holdsKeysAt(depth: number): boolean {
    return depth < this.inherited.length;
  }

  /** The element at `depth` ends, and with it these scopes. */
  close(depth: number, scopes: readonly Scope[]): void {
    const { inherited, demand } = this;
    // Most elements with constraints have only keys that nothing refers to.
    if (depth >= inherited.length && !scopes.some(takesPartInReferences)) return;
    const tables = inherited[depth] ?? new Map<number, NodeTable>();
    if (depth < inherited.length) inherited.length = depth;
    for (const { constraint, table } of scopes) {
      const { id } = constraint.name;
      if (!demand.get(id)) continue;
      // An element's own keys outrank those of its descendants.
      const merged = merge(tables.get(id), table, () => constraint.span);
      tables.set(id, merged);
    }
    for (const scope of scopes) {
      const key = scope.constraint.refers;
      if (key === undefined) continue;
      this.checkReferences(scope, key, tables.get(key.name.id));
      demand.set(key.name.id, (demand.get(key.name.id) as number) - 1);
    }
    for (const [id, table] of tables) {
      if (!demand.get(id)) continue;
      const above = inherited[depth - 1] ?? new Map<number, NodeTable>();
      const merged = merge(above.get(id), table, (x, y) => amongChildren(x, y, depth - 1));
      inherited[depth - 1] = above.set(id, merged);
    }
  }

  private checkReferences(
    { constraint, references }: Scope,
    key: IdentityConstraint,
    table: NodeTable | undefined,
  ): void {
    for (const reference of references) {
      const entry = table?.get(reference.key);
      if (typeof entry === "object") continue;
      const isAmbiguous = entry !== undefined;
      if (!isAmbiguous && reference.literals.every((literal) => this.unchecked.has(literal))) continue;
      if (!this.isFirstReport(reference.element, `unknown ${reference.key}`)) continue;
      this.report({
        code: "xsd/unknown-key",
        message: `${show(reference)} matches ${isAmbiguous ? "more than one" : "no"} value of ${describe(key)}`,
        span: reference.span,
        notes: [declaredAt(constraint)],
        rule: "cvc-identity-constraint.4.3",
      });
    }
  }
}
