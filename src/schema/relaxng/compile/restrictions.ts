/** The restrictions of section 7, on a simplified schema. */
import type { Note, Report, Span } from "../../../diagnostics/finding.ts";
import { describeNames, overlap } from "../name-class.ts";
import { Kind, Leaf, leavesOf, type Pattern } from "../pattern.ts";

/** What a pattern is inside, as bits. */
const enum In {
  Start = 1,
  Attribute = 2,
  List = 4,
  Except = 8,
  OneOrMore = 16,
  RepeatedGroup = 32,
}

/** 7.1: each kind of pattern by name, and where it is prohibited. */
const PROHIBITED: Readonly<Partial<Record<Kind, readonly [name: string, places: number]>>> = {
  [Kind.Element]: ["an element", In.Attribute | In.List | In.Except],
  [Kind.Attribute]: ["an attribute", In.Start | In.Attribute | In.List | In.Except | In.RepeatedGroup],
  [Kind.Text]: ["text", In.Start | In.List | In.Except],
  [Kind.List]: ["a list", In.Start | In.List | In.Except],
  [Kind.Interleave]: ["an interleave", In.Start | In.List | In.Except],
  [Kind.Group]: ["a group", In.Start | In.Except],
  [Kind.OneOrMore]: ["a repetition", In.Start | In.Except],
  [Kind.Empty]: ["an empty or optional pattern", In.Start | In.Except],
  [Kind.Data]: ["data", In.Start],
  [Kind.Value]: ["a value", In.Start],
};

const NOWHERE = ["", 0] as const;

const PLACES: readonly (readonly [place: In, words: string, rule: string])[] = [
  [In.Except, "among the exceptions to a datatype", "7.1.4"],
  [In.List, "in a list", "7.1.3"],
  [In.Attribute, "in an attribute", "7.1.1"],
  [In.Start, "at the start, which must be a choice of elements", "7.1.5"],
  [In.RepeatedGroup, "in a group or an interleave that is repeated", "7.1.2"],
];

const CHILDREN = Leaf.Element | Leaf.Text | Leaf.Typed;

/** A leaf from each side such that the two share a name. */
function findOverlap([left, right]: readonly Pattern[], kind: Leaf): [Pattern, Pattern] | undefined {
  if (
    !(left.leaves & right.leaves & kind) ||
    left.highestName < right.lowestName ||
    right.highestName < left.lowestName
  )
    return undefined;
  const firsts = leavesOf(left, kind);
  const byName = new Map<number, Pattern>();
  for (const first of firsts) for (const id of first.names.names) byName.set(id, first);
  const open = firsts.filter(({ names }) => names.wildcards.length > 0);
  for (const second of leavesOf(right, kind)) {
    const { names, wildcards } = second.names;
    const first =
      byName.get(names.find((id) => byName.has(id)) ?? -1) ??
      (wildcards.length > 0 ? firsts : open).find((other) => overlap(other.names, second.names));
    if (first !== undefined) return [first, second];
  }
  return undefined;
}

class RestrictionChecker {
  readonly elements = new Set<Pattern>();
  /** For each pattern, the sets of places in which it has been checked. */
  private readonly checked = new Map<Pattern, number[]>();
  private readonly reported = new Set<Span | undefined>();

  constructor(private readonly report: Report) {}

  /** `around` is the nearest enclosing pattern that was written somewhere. */
  check(pattern: Pattern, places: number, around: Span | undefined): void {
    const { kind, parts, content, span = around } = pattern;
    const [name, prohibitedIn] = PROHIBITED[kind] ?? NOWHERE;
    if (prohibitedIn & places) {
      const [, words, rule] = PLACES.find(([place]) => place & places & prohibitedIn) as (typeof PLACES)[number];
      this.fail(`${name} is not allowed ${words}`, rule, span);
      return;
    }
    if (kind === Kind.Element) this.elements.add(pattern);
    if (parts.length === 0 && kind !== Kind.Attribute && kind !== Kind.List && kind !== Kind.Data) return;
    const before = this.checked.get(pattern);
    if (before?.includes(places)) return;
    this.checked.set(pattern, [...(before ?? []), places]);

    if (kind === Kind.Attribute) {
      if (pattern.names.wildcards.length > 0 && !(places & In.OneOrMore))
        this.fail("an attribute with a wildcard for its name must be repeated", "7.3", span);
      this.check(content, In.Attribute, span);
    } else if (kind === Kind.List) this.check(content, places | In.List, span);
    else if (kind === Kind.Data) this.check(content, places | In.Except, span);
    else if (kind === Kind.OneOrMore) {
      if (pattern.leaves & Leaf.Typed && !(places & In.List)) this.failSequence("be repeated", parts[0]);
      this.check(parts[0], places | In.OneOrMore, span);
    } else if (kind === Kind.Choice) {
      for (const part of parts) this.check(part, places, span);
    } else {
      if (!(places & In.List)) this.checkSequence(parts[0], parts[1]);
      if (before === undefined) this.checkOverlaps(pattern);
      for (const part of parts) this.check(part, places & In.OneOrMore ? places | In.RepeatedGroup : places, span);
    }
  }

  /** 7.2: a string can share its parent with attributes only. */
  private checkSequence(left: Pattern, right: Pattern): void {
    if (left.leaves & Leaf.Typed && right.leaves & CHILDREN) this.failSequence("stand beside other content", left);
    else if (right.leaves & Leaf.Typed && left.leaves & CHILDREN)
      this.failSequence("stand beside other content", right);
  }

  private failSequence(words: string, holder: Pattern): void {
    const help = "for several values separated by spaces use a list, and for mixed content use text";
    this.fail(`data or a value cannot ${words}`, "7.2", leavesOf(holder, Leaf.Typed)[0].span, { help });
  }

  /** No attribute may be on both sides of a group or an interleave (7.3), and no element or text on both of an interleave (7.4). */
  private checkOverlaps({ kind, parts, span }: Pattern): void {
    const other = (first: Pattern, second: Pattern): Note =>
      first.span === second.span
        ? { message: "it is used twice by the pattern", span }
        : { message: "the other one is", span: first.span };
    const attributes = findOverlap(parts, Leaf.Attribute);
    if (attributes !== undefined) {
      const [first, second] = attributes;
      const name = describeNames((second.names.wildcards.length > 0 ? first : second).names, "attribute");
      this.fail(`${name} could occur twice on one element`, "7.3", second.span, { notes: [other(first, second)] });
    }
    if (kind !== Kind.Interleave) return;
    const elements = findOverlap(parts, Leaf.Element);
    if (elements !== undefined) {
      const [first, second] = elements;
      const name = describeNames((second.names.wildcards.length > 0 ? first : second).names, "element");
      const notes = [other(first, second), { message: "the interleave is", span }];
      this.fail(`${name} is on both sides of an interleave`, "7.4", second.span, { notes });
    }
    if (parts[0].leaves & parts[1].leaves & Leaf.Text) this.fail("text is on both sides of an interleave", "7.4", span);
  }

  private fail(message: string, rule: string, span: Span | undefined, more?: { help?: string; notes?: Note[] }): void {
    if (this.reported.has(span)) return;
    this.reported.add(span);
    this.report({ code: "relaxng/restriction", message, rule, span, ...more });
  }
}

/** Returns the elements that can be reached from `start`, which is written at `span`. */
export function checkRestrictions(start: Pattern, span: Span, report: Report): Pattern[] {
  const checker = new RestrictionChecker(report);
  checker.check(start, In.Start, span);
  for (const element of checker.elements) checker.check(element.content, 0, element.span);
  return [...checker.elements];
}
