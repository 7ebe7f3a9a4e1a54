/** Evaluates the selectors and fields of identity constraints (3.11.4) as elements stream past. */

import { appendKey, valueKey } from "../../../datatypes/value.ts";
import type { Report, Span } from "../../../diagnostics/finding.ts";
import type { StartTag } from "../../../parser/events.ts";
import { type Name, nameFor } from "../../../parser/names.ts";
import { type Limits, limitFault } from "../../../resources/limits.ts";
import type { UncheckedValues } from "../../unchecked-values.ts";
import type { ElementDeclaration, IdentityPath, NameTest } from "../components.ts";
import type { AttributeChecker } from "./attribute-checker.ts";
import type { FieldValue } from "./key-tables.ts";
import { declaredAt, describe, type KeySequence, KeyTables, Scope } from "./key-tables.ts";
import { type OpenConstraint, OpenConstraints, passes } from "./open-constraints.ts";
import { Content, type ElementRule, type TypeRule } from "./rules.ts";

/** An open element that a selector has picked. */
class Target {
  readonly fields: (FieldValue | undefined)[];
  /** The element at which each field was found. */
  readonly found: (number | undefined)[];
  /** Whether a fault in one of its fields has been reported. */
  isFaulty = false;
  /** Whether a child that could be a field, or hold one, has been reported as missing or not allowed. */
  hasFaultyContent = false;

  /** `horizon` is the greatest depth at which it, or a target around it, can have a field. */
  constructor(
    readonly openConstraint: OpenConstraint,
    readonly scopes: readonly Scope[],
    readonly depth: number,
    readonly horizon: number,
    readonly element: number,
    readonly name: Name,
    readonly span: Span,
  ) {
    const { length } = openConstraint.constraint.fields;
    this.fields = new Array(length);
    this.found = new Array(length);
  }
}

/** A misspelt element is checked against the declaration that it was meant to have, and goes by that name here too. */
function intendedName({ name }: StartTag, { declaration }: ElementRule): Name {
  if (declaration === undefined || declaration.name.id === name.expanded) return name;
  return nameFor(declaration.name.local, declaration.name.uri);
}

export class IdentityChecker {
  /** The elements open since the outermost that has a constraint. While there are any, it must be sent every tag. */
  readonly open: Name[] = [];
  private readonly tables: KeyTables;
  private readonly openConstraints = new OpenConstraints();
  /** These three are stacks, outermost first. */
  private readonly scopes: Scope[] = [];
  private readonly targets: Target[] = [];
  private readonly waiting: { readonly target: Target; readonly field: number; readonly depth: number }[] = [];
  private elementCount = 0;
  /** Entries made because an element is selected from several nested scopes. */
  private repeats = 0;

  constructor(
    private readonly attributes: AttributeChecker,
    private readonly unchecked: UncheckedValues,
    private readonly report: Report,
    private readonly limits: Limits,
  ) {
    this.tables = new KeyTables(report, unchecked);
  }

  /** Returns whether a field wants the element's value. */
  start(tag: StartTag, rule: ElementRule): boolean {
    const { targets, waiting } = this;
    const name = intendedName(tag, rule);
    const depth = this.open.push(name);
    const waitingBefore = waiting.length;
    this.elementCount++;
    if (rule.hasIdentityConstraints) this.openScopes(rule, depth);
    const openConstraints = this.openConstraints.concerning(name, rule.typeRule);
    for (let i = 0; i < openConstraints.length; i++) {
      const { scopes, selectorReach } = openConstraints[i];
      if (scopes.length > 0 && depth - scopes[scopes.length - 1].depth <= selectorReach)
        this.select(openConstraints[i], tag, rule.typeRule);
    }
    for (let i = targets.length - 1; i >= 0 && depth <= targets[i].horizon; i--)
      this.matchFields(targets[i], tag, rule);
    return waiting.length > waitingBefore;
  }

  /** `value` is the element's, if it was wanted and is not nil. */
  end(value: FieldValue | undefined): void {
    const { open, waiting, targets, scopes } = this;
    const depth = open.length;
    while (waiting.length > 0 && waiting[waiting.length - 1].depth === depth) {
      const { target, field } = waiting[waiting.length - 1];
      target.fields[field] = value;
      waiting.pop();
    }
    while (targets.length > 0 && targets[targets.length - 1].depth === depth) this.finish(targets.pop() as Target);
    if (scopes[scopes.length - 1].depth === depth || this.tables.holdsKeysAt(depth)) this.closeScopes(depth);
    open.pop();
  }

  /** A child of the innermost open element has been reported as missing or not allowed. */
  noteFaultyContent(): void {
    const { targets, open } = this;
    for (let i = targets.length - 1; i >= 0 && open.length < targets[i].horizon; i--)
      targets[i].hasFaultyContent = true;
  }

  private openScopes({ declaration }: ElementRule, depth: number): void {
    const constraints = (declaration as ElementDeclaration).identityConstraints;
    const first = this.scopes.length;
    for (let i = 0; i < constraints.length; i++) {
      const scope = new Scope(constraints[i], depth);
      this.openConstraints.of(constraints[i]).scopes.push(scope);
      this.scopes.push(scope);
      this.tables.open(scope);
    }
    for (let i = 0; i < constraints.length; i++) {
      const { refers } = constraints[i];
      const key = refers && this.openConstraints.of(refers).scopes.at(-1);
      if (key?.depth === depth) this.scopes[first + i].key = key;
    }
  }

  private closeScopes(depth: number): void {
    const { scopes } = this;
    let first = scopes.length;
    while (first > 0 && scopes[first - 1].depth === depth)
      this.openConstraints.of(scopes[--first].constraint).scopes.pop();
    this.tables.close(depth, scopes.splice(first));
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

  private select(openConstraint: OpenConstraint, tag: StartTag, type: TypeRule): void {
    const scopes = this.scopesSelecting(openConstraint);
    if (scopes === undefined) return;
    this.repeats += scopes.length - 1;
    if (this.repeats > this.limits["sequence-length"]) throw limitFault("sequence-length", this.limits, tag.span());
    if (this.takeDeclaredAttribute(openConstraint, scopes, tag, type)) return;
    const depth = this.open.length;
    const horizon = Math.max(depth + openConstraint.fieldReach, this.targets.at(-1)?.horizon ?? 0);
    this.targets.push(new Target(openConstraint, scopes, depth, horizon, this.elementCount, tag.name, tag.span()));
  }

  /** Where the one field is an attribute that the type declares, the start tag may settle all. Returns whether it did. */
  private takeDeclaredAttribute(
    { attribute, constraint }: OpenConstraint,
    scopes: readonly Scope[],
    tag: StartTag,
    type: TypeRule,
  ): boolean {
    const rule = attribute === undefined ? undefined : type.attribute(attribute);
    if (rule === undefined) return false;
    const { attributes } = tag;
    let index = 0;
    while (index < attributes.length && attributes.at(index).name.expanded !== attribute) index++;
    if (index === attributes.length) return constraint.kind !== "key" && rule.constraint === undefined;
    const text = attributes.at(index).value;
    const literal = text.toString();
    const value = this.attributes.typed(rule.type, literal, tag.namespaces);
    if (value === undefined) return true;
    const sequence = { key: valueKey(value), literals: [literal], span: text.span(), element: this.elementCount };
    for (let i = 0; i < scopes.length; i++) this.tables.add(scopes[i], sequence);
    return true;
  }

  /** The scopes from which the selector picks the innermost open element. Undefined if there are none. */
  private scopesSelecting(openConstraint: OpenConstraint): Scope[] | undefined {
    const { constraint, scopes } = openConstraint;
    const depth = this.open.length;
    let selecting: Scope[] | undefined;
    for (let i = 0; i < constraint.selector.length; i++) {
      const path = constraint.selector[i];
      if (!this.endsWith(path, scopes[0].depth)) continue;
      const origin = depth - path.steps.length;
      const count = openConstraint.countDownTo(origin);
      if (!path.isDeep && scopes[count - 1].depth !== origin) continue;
      // What is unique in the outermost scope is unique in the others, whose tables only a keyref would need.
      const needsAll = constraint.kind === "keyref" || constraint.isReferredTo;
      const more = path.isDeep ? scopes.slice(0, needsAll ? count : 1) : [scopes[count - 1]];
      selecting = selecting === undefined ? more : [...new Set([...selecting, ...more])];
    }
    return selecting;
  }

  private matchFields(target: Target, tag: StartTag, rule: ElementRule): void {
    const below = this.open.length - target.depth;
    const { fields } = target.openConstraint.constraint;
    for (let field = 0; field < fields.length; field++) {
      const { paths } = fields[field];
      for (let i = 0; i < paths.length; i++) {
        const { isDeep, steps, attribute } = paths[i];
        if ((!isDeep && steps.length !== below) || !this.endsWith(paths[i], target.depth)) continue;
        if (attribute === undefined) this.takeElement(target, field, tag, rule);
        else this.takeAttributes(target, field, tag, rule.typeRule, attribute);
      }
    }
  }

  private takeElement(target: Target, field: number, tag: StartTag, rule: ElementRule): void {
    if (!this.claim(target, field, undefined, tag.span())) return;
    const isNillableKey = target.openConstraint.constraint.kind === "key" && rule.declaration?.isNillable;
    if (rule.content !== Content.Simple)
      this.reject(target, field, `selects <${tag.name.qualified}>, which has no simple type`, tag.span(), "3");
    else if (isNillableKey)
      this.reject(target, field, `selects <${tag.name.qualified}>, which is nillable`, tag.span(), "4.2.3");
    else this.waiting.push({ target, field, depth: this.open.length });
  }

  private takeAttributes(target: Target, field: number, tag: StartTag, type: TypeRule, test: NameTest): void {
    const values = this.attributes.valuesOf(tag, type, test);
    if (values.length === 0 && this.attributes.hasReportedAbsence(type, test)) target.isFaulty = true;
    for (const value of values) {
      if (!this.claim(target, field, value.attribute, value.span)) continue;
      if (value.isUntyped) this.reject(target, field, "selects an attribute that has no declaration", value.span, "3");
      target.fields[field] = value;
    }
  }

  /** Whether a node is the first for a field. Two alternatives may lead to one node, but not to two. */
  private claim(target: Target, field: number, attribute: number | undefined, span: Span): boolean {
    const found = target.found[field];
    target.found[field] = this.elementCount;
    if (found !== undefined && (found !== this.elementCount || target.fields[field]?.attribute !== attribute))
      this.reject(target, field, `has more than one value in <${target.name.qualified}>`, span, "3");
    return found === undefined;
  }

  private reject(target: Target, field: number, problem: string, span: Span, clause: string): void {
    if (target.isFaulty) return;
    target.isFaulty = true;
    const { constraint } = target.openConstraint;
    const { xpath } = constraint.fields[field];
    if (!this.tables.isFirstReport(target.element, `${xpath} ${problem}`)) return;
    const message = `the field ${xpath} of ${describe(constraint)} ${problem}`;
    this.report({
      code: "xsd/bad-key",
      message,
      span,
      notes: [declaredAt(constraint)],
      rule: `cvc-identity-constraint.${clause}`,
    });
  }

  private finish(target: Target): void {
    const sequence = this.keySequence(target);
    if (sequence !== undefined) {
      for (let i = 0; i < target.scopes.length; i++) this.tables.add(target.scopes[i], sequence);
    } else if (target.openConstraint.constraint.isReferredTo && (target.isFaulty || target.hasFaultyContent)) {
      for (const field of target.fields) if (field !== undefined) this.unchecked.add(field.literal);
    }
  }

  private rejectAbsent(target: Target, field: number): void {
    const { paths } = target.openConstraint.constraint.fields[field];
    if (target.hasFaultyContent && paths.some(({ steps }) => steps.length > 0)) return;
    this.reject(target, field, `has no value in <${target.name.qualified}>`, target.span, "4.2.1");
  }

  private keySequence(target: Target): KeySequence | undefined {
    const {
      openConstraint: { constraint },
      fields,
    } = target;
    const literals: string[] = new Array(fields.length);
    let key = "";
    for (let i = 0; i < constraint.fields.length; i++) {
      const field = fields[i];
      if (field === undefined && constraint.kind === "key") this.rejectAbsent(target, i);
      if (field?.value === undefined || target.isFaulty) return undefined;
      key = i === 0 ? valueKey(field.value) : appendKey(key, field.value);
      literals[i] = field.literal;
    }
    return {
      key,
      literals,
      span: literals.length === 1 ? (fields[0] as FieldValue).span : target.span,
      element: target.element,
    };
  }
}
