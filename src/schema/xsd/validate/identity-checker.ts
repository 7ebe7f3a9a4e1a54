/** Identity-constraint Satisfied (3.11.4), while streaming. */
import { type Value, valueKey } from "../../../datatypes/value.ts";
import type { Note, Report, Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { StartTag } from "../../../parser/events.ts";
import type { Name } from "../../../parser/names.ts";
import { type Limits, limitFault } from "../../../resources/limits.ts";
import { trimSpace } from "../../../text/characters.ts";
import type { IdentityConstraint, IdentityPath, NameTest } from "../components.ts";
import type { AttributeChecker } from "./attribute-checker.ts";
import { Content, type ElementRule } from "./rules.ts";

export interface FieldValue {
  /** Undefined if the literal is not valid, which has been reported. */
  readonly value: Value | undefined;
  readonly literal: string;
  readonly span: Span;
  /** For an attribute that a wildcard took without a declaration. */
  readonly isUntyped?: boolean;
}

/** The values of a selected element's fields. */
interface KeySequence {
  readonly key: string;
  readonly literals: readonly string[];
  readonly span: Span;
}

/** Where each key was found. A key that came up from two different elements identifies neither (3.11.5). */
type NodeTable = Map<string, Span | undefined>;

/** An open element that has a constraint. */
interface Scope {
  readonly depth: number;
  readonly table: NodeTable;
  readonly references: KeySequence[];
}

/** A constraint, with the open elements that have it, outermost first. */
interface Watch {
  readonly constraint: IdentityConstraint;
  readonly scopes: Scope[];
  readonly byDepth: Map<number, Scope>;
  /** The open elements that it has selected, outermost first. */
  readonly targets: Target[];
  /** How far below a target a field can lie. */
  readonly reach: number;
}

interface Target {
  readonly constraint: IdentityConstraint;
  readonly depth: number;
  readonly name: Name;
  readonly span: Span;
  /** The scopes that select it are the first `deepCount` of its watch, and those in `others`. */
  readonly deepCount: number;
  readonly others: readonly Scope[];
  readonly fields: (FieldValue | undefined)[];
  readonly matched: boolean[];
  isFaulty: boolean;
}

export function passes(test: NameTest, id: number, uri: string): boolean {
  return test.id === undefined ? test.uri === undefined || test.uri === uri : test.id === id;
}

function describe({ kind, name }: IdentityConstraint): string {
  return `the ${kind === "unique" ? "unique constraint" : kind} ${name.local}`;
}

function declaredAt(constraint: IdentityConstraint): Note {
  return { message: `${describe(constraint)} is declared`, span: constraint.span };
}

function show({ literals }: KeySequence): string {
  const quoted = literals.map((literal) => quote(trimSpace(literal)));
  return quoted.length === 1 ? quoted[0] : `(${quoted.join(", ")})`;
}

/** Moves the smaller table into the larger, which keeps deep documents linear. */
function merge(a: NodeTable, b: NodeTable, resolve: (key: string) => Span | undefined): NodeTable {
  const [larger, smaller] = a.size >= b.size ? [a, b] : [b, a];
  for (const [key, span] of smaller) larger.set(key, larger.has(key) ? resolve(key) : span);
  return larger;
}

export class IdentityChecker {
  /** The elements open since the outermost that has a constraint. While there are any, it must be sent every tag. */
  readonly open: Name[] = [];
  private readonly watches: Watch[] = [];
  /** The fields that wait for the text of an open element. */
  private readonly waiting: { readonly target: Target; readonly field: number; readonly depth: number }[] = [];
  /** By depth, then by the constraint's name: the keys of an element's descendants that a keyref may yet need. */
  private readonly inherited: (Map<number, NodeTable> | undefined)[] = [];
  /** Entries made because an element is selected from several nested scopes. */
  private repeats = 0;
  /** Such an element is reported once. */
  private readonly dangling = new WeakSet<KeySequence>();

  constructor(
    private readonly attributes: AttributeChecker,
    private readonly report: Report,
    private readonly limits: Limits,
  ) {}

  /** Returns whether a field wants the element's value. */
  start(tag: StartTag, rule: ElementRule): boolean {
    const depth = this.open.push(tag.name);
    const waitingBefore = this.waiting.length;
    if (rule.hasIdentityConstraints)
      for (const constraint of rule.declaration?.identityConstraints ?? []) this.openScope(constraint, depth);
    for (const watch of this.watches) {
      this.select(watch, tag, depth);
      const { targets, reach } = watch;
      for (let i = targets.length - 1; i >= 0 && depth - targets[i].depth <= reach; i--)
        this.matchFields(targets[i], tag, rule);
    }
    return this.waiting.length > waitingBefore;
  }

  /** `value` is the element's, if it was wanted and is not nil. */
  end(value: FieldValue | undefined): void {
    const { open, waiting, watches } = this;
    const depth = open.length;
    while (waiting.length > 0 && waiting[waiting.length - 1].depth === depth) {
      const { target, field } = waiting[waiting.length - 1];
      target.fields[field] = value;
      waiting.pop();
    }
    let closesScope = false;
    for (const watch of watches) {
      const { targets, scopes } = watch;
      if (targets.length > 0 && targets[targets.length - 1].depth === depth)
        this.finishTarget(watch, targets.pop() as Target);
      closesScope ||= scopes[scopes.length - 1].depth === depth;
    }
    if (closesScope || depth < this.inherited.length) this.closeScopes(depth);
    open.pop();
  }

  private openScope(constraint: IdentityConstraint, depth: number): void {
    let watch = this.watches.find((other) => other.constraint === constraint);
    if (watch === undefined) {
      const paths = constraint.fields.flatMap((field) => field.paths);
      const reach = paths.reduce((most, { isDeep, steps }) => Math.max(most, isDeep ? Infinity : steps.length), 0);
      watch = { constraint, scopes: [], byDepth: new Map(), targets: [], reach };
      this.watches.push(watch);
    }
    const scope = { depth, table: new Map(), references: [] };
    watch.scopes.push(scope);
    watch.byDepth.set(depth, scope);
  }

  /** Whether the innermost open elements, below the one at `origin`, have the names of a path's steps. */
  private endsWith({ steps }: IdentityPath, origin: number): boolean {
    const first = this.open.length - steps.length;
    if (first < origin) return false;
    for (let i = steps.length - 1; i >= 0; i--) {
      const name = this.open[first + i];
      if (!passes(steps[i], name.expanded, name.uri)) return false;
    }
    return true;
  }

  private select({ constraint, scopes, byDepth, targets }: Watch, tag: StartTag, depth: number): void {
    let deepCount = 0;
    let others: Scope[] | undefined;
    for (const path of constraint.selector) {
      if (!this.endsWith(path, scopes[0].depth)) continue;
      const origin = depth - path.steps.length;
      const scope = path.isDeep ? undefined : byDepth.get(origin);
      if (path.isDeep) deepCount = Math.max(deepCount, scopes.findLastIndex((outer) => outer.depth <= origin) + 1);
      else if (scope !== undefined && !others?.includes(scope)) others = [...(others ?? []), scope];
    }
    if (deepCount === 0 && others === undefined) return;
    const innermost = deepCount === 0 ? 0 : scopes[deepCount - 1].depth;
    others = others?.filter((scope) => scope.depth > innermost) ?? [];
    targets.push({
      constraint,
      depth,
      name: tag.name,
      span: tag.span(),
      deepCount,
      others,
      fields: [],
      matched: [],
      isFaulty: false,
    });
  }

  private matchFields(target: Target, tag: StartTag, rule: ElementRule): void {
    const depth = this.open.length;
    const { fields, kind } = target.constraint;
    for (let field = 0; field < fields.length; field++) {
      let isElementTaken = false;
      for (const path of fields[field].paths) {
        if ((!path.isDeep && depth - path.steps.length !== target.depth) || !this.endsWith(path, target.depth))
          continue;
        if (path.attribute !== undefined) {
          for (const value of this.attributes.valuesOf(tag, rule.typeRule, path.attribute)) {
            // Two alternatives may lead to one attribute.
            const earlier = target.fields[field];
            if (
              earlier?.span.start === value.span.start &&
              earlier.span.source === value.span.source &&
              earlier.literal === value.literal
            )
              continue;
            this.take(target, field, value.span);
            if (value.isUntyped)
              this.rejectField(target, field, "selects an attribute that has no declaration", value.span, "3");
            target.fields[field] = value;
          }
        } else if (!isElementTaken) {
          isElementTaken = true;
          this.take(target, field, tag.span());
          if (rule.content !== Content.Simple)
            this.rejectField(
              target,
              field,
              `selects <${tag.name.qualified}>, which has no simple type`,
              tag.span(),
              "3",
            );
          else if (kind === "key" && rule.declaration?.isNillable)
            this.rejectField(target, field, `selects <${tag.name.qualified}>, which is nillable`, tag.span(), "4.2.3");
          else this.waiting.push({ target, field, depth });
        }
      }
    }
  }

  private take(target: Target, field: number, span: Span): void {
    if (target.matched[field])
      this.rejectField(target, field, `has more than one value in <${target.name.qualified}>`, span, "3");
    target.matched[field] = true;
  }

  private rejectField(target: Target, field: number, problem: string, span: Span, clause: string): void {
    if (target.isFaulty) return;
    target.isFaulty = true;
    const { constraint } = target;
    const message = `the field ${constraint.fields[field].xpath} of ${describe(constraint)} ${problem}`;
    this.report({
      code: "xsd/bad-key",
      message,
      span,
      notes: [declaredAt(constraint)],
      rule: `cvc-identity-constraint.${clause}`,
    });
  }

  private keySequence(target: Target): KeySequence | undefined {
    const { constraint, fields } = target;
    const literals: string[] = [];
    let key = "";
    for (let i = 0; i < constraint.fields.length; i++) {
      const field = fields[i];
      if (field === undefined && constraint.kind === "key")
        this.rejectField(target, i, `has no value in <${target.name.qualified}>`, target.span, "4.2.1");
      if (field?.value === undefined || target.isFaulty) return undefined;
      key += i === 0 ? valueKey(field.value) : `\0${valueKey(field.value)}`;
      literals.push(field.literal);
    }
    return { key, literals, span: literals.length === 1 ? (fields[0] as FieldValue).span : target.span };
  }

  private finishTarget({ constraint, scopes }: Watch, target: Target): void {
    const sequence = this.keySequence(target);
    if (sequence === undefined) return;
    // What is unique in the outermost scope is unique in the others, whose tables only a keyref would need.
    const deepCount =
      constraint.kind === "keyref" || constraint.isReferredTo ? target.deepCount : Math.min(target.deepCount, 1);
    this.repeats += Math.max(deepCount - 1, 0);
    if (this.repeats > this.limits["sequence-length"]) throw limitFault("sequence-length", this.limits, target.span);
    let first: Span | undefined;
    for (let i = 0; i < deepCount + target.others.length; i++) {
      const { table, references } = i < deepCount ? scopes[i] : target.others[i - deepCount];
      if (constraint.kind === "keyref") references.push(sequence);
      else if (table.has(sequence.key)) first = table.get(sequence.key);
      else table.set(sequence.key, sequence.span);
    }
    if (first === undefined) return;
    this.report({
      code: "xsd/duplicate-key",
      message: `${show(sequence)} is used twice, which ${describe(constraint)} forbids`,
      span: sequence.span,
      notes: [{ message: "first used here", span: first, frame: true }, declaredAt(constraint)],
      rule: `cvc-identity-constraint.${constraint.kind === "key" ? "4.2.2" : "4.1"}`,
    });
  }

  private closeScopes(depth: number): void {
    const { watches, inherited } = this;
    const tables = inherited[depth] ?? new Map<number, NodeTable>();
    inherited.length = Math.min(inherited.length, depth);
    const closing = watches.flatMap(({ constraint, scopes, byDepth }) =>
      byDepth.delete(depth) ? { constraint, scope: scopes.pop() as Scope } : [],
    );
    for (const { constraint, scope } of closing) {
      const below = tables.get(constraint.name.id);
      if (constraint.isReferredTo)
        tables.set(constraint.name.id, below ? merge(scope.table, below, () => constraint.span) : scope.table);
    }
    for (const { constraint, scope } of closing) {
      if (constraint.refers) this.checkReferences(constraint, scope.references, tables.get(constraint.refers.name.id));
    }
    for (let i = watches.length - 1; i >= 0; i--) if (watches[i].scopes.length === 0) watches.splice(i, 1);
    for (const [name, table] of tables) {
      if (!watches.some(({ constraint }) => constraint.refers?.name.id === name)) continue;
      const above = inherited[depth - 1] ?? new Map<number, NodeTable>();
      const earlier = above.get(name);
      inherited[depth - 1] = above.set(name, earlier ? merge(earlier, table, () => undefined) : table);
    }
  }

  private checkReferences(
    keyref: IdentityConstraint,
    references: readonly KeySequence[],
    table: NodeTable | undefined,
  ): void {
    for (const reference of references) {
      if (table?.get(reference.key) !== undefined || this.dangling.has(reference)) continue;
      this.dangling.add(reference);
      this.report({
        code: "xsd/unknown-key",
        message: `${show(reference)} matches ${table?.has(reference.key) ? "more than one" : "no"} value of ${describe(keyref.refers as IdentityConstraint)}`,
        span: reference.span,
        notes: [declaredAt(keyref)],
        rule: "cvc-identity-constraint.4.3",
      });
    }
  }
}
