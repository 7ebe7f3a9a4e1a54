/** Reports what the validator cannot step over, and finds a state from which one fault gives no second finding. */
import type { Finding, Report, Span } from "../../../diagnostics/finding.ts";
import { closest, listOf, nearestFirst, quote, tagged } from "../../../diagnostics/wording.ts";
import type { Attribute, EndTag, StartTag } from "../../../parser/events.ts";
import { expandedName } from "../../../parser/names.ts";
import { trimSpace } from "../../../text/characters.ts";
import {
  type Candidate,
  expectation,
  expectedCandidates,
  incompleteContent,
  recoverFromChild,
} from "../../content-recovery.ts";
import { NamespaceMistakes } from "../../namespace-mistakes.ts";
import { RepeatedFaults } from "../../repeated-faults.ts";
import { contains } from "../name-class.ts";
import { Leaf, leavesOf, NOT_ALLOWED, nextLeaves, type Pattern } from "../pattern.ts";
import { ContentReading, fewestLeaves } from "./content-reading.ts";
import { type Frame, Mode } from "./frame.ts";
import { type AttributeStep, type Automaton, ElementStep, type State } from "./states.ts";
import type { CompiledSchema } from "./validator.ts";
import { invalidValue } from "./value-findings.ts";
import type { Literal } from "./values.ts";
import { candidatesOf, declaredAt, findNamesake, voiceOf } from "./voice.ts";

interface StrayElement {
  readonly finding: Omit<Finding, "code"> | undefined;
  readonly step: ElementStep;
  readonly misplaced: readonly Pattern[];
  /** The namespace in which its local name would be allowed. */
  readonly expectedUri?: string | undefined;
}

/** Saying what was expected takes a search, so a document's different faults past this many are only named. */
const MOST_SEARCHES = 1000;

function namesOf(candidates: readonly Candidate[]): string[] {
  return [...new Set(candidates.map(({ name }) => name))];
}

function symbolOf(name: string | undefined, candidates: readonly Candidate[]): number | undefined {
  return candidates.find((candidate) => candidate.name === name)?.symbol;
}

export class Recovery {
  private readonly automaton: Automaton;
  private readonly byName = new Map<number, Pattern[]>();
  private readonly strayElements = new RepeatedFaults<StrayElement>();
  private readonly strayAttributes = new RepeatedFaults<{
    finding: Finding;
    next: State;
    expectedUri?: string | undefined;
  }>();
  private readonly repeated = new RepeatedFaults<Finding | undefined>();
  private readonly expectations = new RepeatedFaults<string | undefined>();
  private readonly lenient = new WeakMap<State, Pattern>();
  private readonly namespaceMistakes: NamespaceMistakes;
  private searches = 0;
  private readonly inWrongNamespace = new WeakSet<ElementStep>();

  constructor(
    { automaton, elements }: CompiledSchema,
    private readonly report: Report,
  ) {
    this.automaton = automaton;
    for (const element of elements.filter(({ content }) => content !== NOT_ALLOWED)) {
      for (const name of element.names.names) {
        if (this.byName.get(name)?.push(element) === undefined) this.byName.set(name, [element]);
      }
    }
    const namespaces = new Set(Array.from(this.byName.keys(), (name) => expandedName(name).uri));
    this.namespaceMistakes = new NamespaceMistakes(report, (uri) => namespaces.has(uri));
  }

  /** The step to take for an element that its parent does not allow. It has no candidates if none can be guessed. */
  strayElement(tag: StartTag, parent: Frame): ElementStep {
    const { state, mode, misplaced } = parent;
    if (mode !== Mode.Checked)
      return this.stepTo(state.pattern, mode === Mode.Unknown ? this.byName.get(tag.name.expanded) : []);
    const circumstances = [
      state,
      parent.step,
      parent.name,
      tag.namespaces,
      misplaced,
      misplaced?.size,
      parent.child?.name,
    ];
    const stray = this.strayElements.recall(tag.name, circumstances, () =>
      parent.parent === undefined ? this.wrongRoot(tag, parent) : this.wrongChild(tag, parent),
    );
    for (const element of stray.misplaced) {
      parent.misplaced ??= new Set();
      parent.misplaced.add(element);
    }
    if (stray.finding) {
      const finding = { ...stray.finding, code: "relaxng/unexpected-element", span: tag.span() };
      this.namespaceMistakes.report(finding, { name: tag.name, scope: tag.namespaces, expectedUri: stray.expectedUri });
    }
    return stray.step;
  }

  /** How to treat the content of an element for which there is no candidate. */
  modeWithin(step: ElementStep, parent: Frame): Mode {
    return parent.mode === Mode.Skipped || this.inWrongNamespace.has(step) ? Mode.Skipped : Mode.Unknown;
  }

  /** Treats a misspelt attribute as supplied. */
  strayAttribute(attribute: Attribute, frame: Frame, state: State): State {
    const { name } = attribute;
    const { finding, next, expectedUri } = this.strayAttributes.recall(
      name,
      [state, frame.name, frame.namespaces],
      () => {
        const { automaton } = this;
        const code = "relaxng/unexpected-attribute";
        const message = `the attribute ${name.qualified} is not allowed on <${frame.name.qualified}>`;
        if (!this.maySearch()) return { finding: { code, message }, next: state };
        const allowed = leavesOf(state.pattern, Leaf.Attribute).flatMap((leaf) => candidatesOf(leaf, frame.namespaces));
        const names = namesOf(allowed);
        const isExcluded = automaton.attributeStep(frame.step.inner, name.expanded) !== undefined;
        const namesake = findNamesake(name, allowed);
        const spelling = isExcluded ? undefined : closest(name.qualified, names);
        const meant = namesake?.symbol ?? symbolOf(spelling, allowed);
        const supplied = meant === undefined ? undefined : automaton.attributeStep(state, meant)?.next;
        return {
          finding: {
            code,
            message: isExcluded ? `${message} with the attributes before it` : message,
            label: `expected ${listOf(nearestFirst(name.qualified, names)) || "no more attributes"}`,
            help: namesake?.help ?? (spelling && `did you mean ${spelling}?`),
            notes: declaredAt(frame),
          },
          expectedUri: namesake && expandedName(namesake.symbol).uri,
          next: automaton.stateOf(automaton.derivatives.choice([state.pattern, supplied?.pattern ?? NOT_ALLOWED])),
        };
      },
    );
    this.namespaceMistakes.report(
      { ...finding, span: attribute.span() },
      { name, scope: frame.namespaces, expectedUri },
    );
    return next;
  }

  invalidAttribute({ name, value }: Attribute, literal: Literal, step: AttributeStep): void {
    const finding = this.repeated.recall(name, [step, literal.text], () =>
      this.badValue(
        step.candidates.map(({ content }) => content),
        literal,
        name.qualified,
        step.candidates[0],
      ),
    );
    this.report({ ...(finding as Finding), span: value.span() });
  }

  /** Goes on as if they were there. */
  missingAttributes(tag: StartTag, frame: Frame, state: State): State {
    const finding = this.repeated.recall(frame.name, [state, frame.namespaces, "attributes"], () => {
      const { derivatives } = this.automaton;
      const show = (leaves: readonly Pattern[]): string[] =>
        namesOf(leaves.flatMap((leaf) => candidatesOf(leaf, frame.namespaces)));
      const missing = fewestLeaves(Leaf.Attribute)(state.pattern);
      const suffices = (leaf: Pattern): boolean => {
        const rest = derivatives.derive(state.pattern, Leaf.Attribute, (other) => other === leaf, leaf.lowest);
        return derivatives.closeStartTag(rest, NOT_ALLOWED) !== NOT_ALLOWED;
      };
      const lacked =
        missing.length === 1 && this.maySearch()
          ? `the attribute ${listOf(show(leavesOf(state.pattern, Leaf.Attribute).filter(suffices)))}`
          : `the attribute${missing.length > 1 ? "s" : ""} ${listOf(show(missing), "and")}`;
      return {
        code: "relaxng/missing-attribute",
        message: `<${frame.name.qualified}> lacks ${lacked}`,
        notes: declaredAt(frame),
      };
    });
    this.report({ ...(finding as Finding), span: tag.span() });
    return this.automaton.forgiveAttributes(state);
  }

  incompleteElement(tag: EndTag, frame: Frame): void {
    const { name, state, namespaces, misplaced } = frame;
    const span = tag.span();
    const finding = this.repeated.recall(name, [state, namespaces, misplaced], () => {
      if (!this.maySearch())
        return misplaced
          ? undefined
          : { code: "relaxng/missing-element", message: `<${name.qualified}> ends before its content is complete` };
      const incomplete = incompleteContent(voiceOf(frame), this.readingOf(frame), misplaced, span);
      return incomplete && { ...incomplete, code: "relaxng/missing-element" };
    });
    if (finding !== undefined) this.report({ ...finding, span });
  }

  expectsElements({ state }: Frame): boolean {
    return nextLeaves(state.pattern, Leaf.Element).length > 0;
  }

  strayText(text: string, span: Span, frame: Frame): void {
    // In what should be one value, the child that splits it has been reported.
    if (frame.state.isTyped && frame.hasChildren) return;
    this.report({
      code: "relaxng/unexpected-text",
      message: `the text ${quote(trimSpace(text))} is not allowed here in <${frame.name.qualified}>`,
      label: this.expectedChildren(frame),
      span,
      notes: declaredAt(frame),
    });
  }

  invalidContent(literal: Literal, span: Span, frame: Frame): void {
    const { name, state, step } = frame;
    const finding = this.repeated.recall(name, [state, literal.text], () =>
      this.badValue([state.pattern], literal, tagged(name.qualified), step.candidates[0]),
    ) as Finding;
    const children = this.expectsElements(frame) && this.expectedChildren(frame);
    const help = finding.help ?? (children ? `it may hold elements instead: ${children}` : undefined);
    this.report({ ...finding, help, span });
  }

  private expectedChildren(frame: Frame): string | undefined {
    return this.expectations.recall(frame.name, [frame.state, frame.namespaces], () =>
      this.maySearch() ? expectation({ ...voiceOf(frame), isMixed: false }, this.readingOf(frame)) : undefined,
    );
  }

  private wrongRoot(tag: StartTag, document: Frame): StrayElement {
    const { qualified, expanded } = tag.name;
    const reading = this.readingOf(document);
    const allowed = expectedCandidates(voiceOf(document, tag.namespaces), reading);
    const shown = allowed.map(({ name, symbol }) => (symbol === undefined ? name : tagged(name)));
    const own = this.byName.get(expanded);
    const namesake = findNamesake(tag.name, allowed);
    const spelling = own || namesake ? undefined : closest(qualified, namesOf(allowed));
    const meant = symbolOf(spelling, allowed);
    const step = this.stepTo(NOT_ALLOWED, meant === undefined ? own : reading.step(meant)?.match);
    if (namesake !== undefined) this.inWrongNamespace.add(step);
    const finding = {
      message: namesake
        ? `the root <${qualified}> is in the wrong namespace`
        : `<${qualified}> is not allowed as the root`,
      label:
        shown.length === 0
          ? "the schema allows no document"
          : `expected ${listOf(nearestFirst(tagged(qualified), [...new Set(shown)]))}`,
      help: namesake?.help ?? (spelling && `did you mean <${spelling}>?`),
    };
    return { finding, step, misplaced: [] };
  }

  private wrongChild(tag: StartTag, parent: Frame): StrayElement {
    const { qualified: name, expanded: symbol } = tag.name;
    if (!this.maySearch()) {
      const finding = { message: `<${name}> is not allowed here in <${parent.name.qualified}>` };
      return { finding, step: this.stepTo(this.orAfterAny(parent), this.byName.get(symbol)), misplaced: [] };
    }
    const voice = voiceOf(parent, tag.namespaces);
    const reading = this.readingOf(parent);
    const terms = leavesOf(parent.step.inner.pattern, Leaf.Element, symbol).filter(
      ({ names, content }) => content !== NOT_ALLOWED && contains(names, symbol),
    );
    const own = terms.length > 0 ? terms : this.byName.get(symbol);
    const meant = terms.length > 0 ? undefined : findNamesake(tag.name, expectedCandidates(voice, reading));
    const misplaced = new Set(parent.misplaced);
    const child = { name, symbol, span: tag.span(), terms, isDeclared: own !== undefined, meant };
    const sibling = parent.child?.name;
    const start = new ContentReading(this.automaton.forgiveAttributes(parent.step.inner).pattern, this.automaton);
    const earlier = sibling && { start, sibling: { name: sibling.qualified, symbol: sibling.expanded } };
    const { finding, state, match } = recoverFromChild(voice, reading, misplaced, child, earlier);
    // Its descendants are most likely in the wrong namespace too, which is the same fault.
    const isSkipped = meant !== undefined && tag.name.uri === tag.namespaces.defaultUri;
    const step = this.stepTo((state as ContentReading).pattern, isSkipped ? [] : (match ?? own));
    if (isSkipped) this.inWrongNamespace.add(step);
    const expectedUri = meant && expandedName(meant.symbol).uri;
    return { finding, step, misplaced: terms.filter((term) => misplaced.has(term)), expectedUri };
  }

  private badValue(patterns: readonly Pattern[], literal: Literal, holder: string, declaration: Pattern): Finding {
    const isCheap = patterns.every((pattern) => pattern.isLeaf);
    if (isCheap || this.maySearch()) return invalidValue(patterns, literal, holder, declaration);
    return {
      code: "relaxng/invalid-value",
      message: `${quote(trimSpace(literal.text))} is not a valid value for ${holder}`,
    };
  }

  /** Allows what follows a stray element, whether it was one too many or stood for another. */
  private orAfterAny(frame: Frame): Pattern {
    const reading = this.readingOf(frame);
    const pattern = this.lenient.get(frame.state) ?? reading.or(reading.afterAny()).pattern;
    this.lenient.set(frame.state, pattern);
    return pattern;
  }

  private maySearch(): boolean {
    return ++this.searches <= MOST_SEARCHES;
  }

  /** A step that checks an element against any of `candidates`, and leads to `next` whichever it matches. */
  private stepTo(next: Pattern, candidates: readonly Pattern[] = []): ElementStep {
    const { automaton } = this;
    return new ElementStep(NOT_ALLOWED, candidates, automaton.stateOf(next), automaton.contentOf(candidates));
  }

  private readingOf({ state }: Frame): ContentReading {
    return new ContentReading(state.pattern, this.automaton);
  }
}
