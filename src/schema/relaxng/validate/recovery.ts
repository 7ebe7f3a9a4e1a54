/** Reports what the validator cannot step over, and finds a state from which one fault gives no second finding. */
import type { Finding, Report, Span } from "../../../diagnostics/finding.ts";
import { closest, listOf, nearestFirst, quote, tagged } from "../../../diagnostics/wording.ts";
import type { Attribute, EndTag, StartTag } from "../../../parser/events.ts";
import { expandedName, type Name } from "../../../parser/names.ts";
import { trimSpace } from "../../../text/characters.ts";
import {
  type Candidate,
  describeExpected,
  expectedCandidates,
  incompleteContent,
  recoverFromChild,
} from "../../content-recovery.ts";
import { FindingCache } from "../../finding-cache.ts";
import { NamespaceMistakes } from "../../namespace-mistakes.ts";
import { contains } from "../name-class.ts";
import { Leaf, leavesOf, NOT_ALLOWED, nextLeaves, type Pattern } from "../pattern.ts";
import { DerivativeState, fewestLeaves } from "./derivative-state.ts";
import { candidatesOf, declaredAt, describeContent, findInOtherNamespace } from "./descriptions.ts";
import { type Frame, Mode } from "./frame.ts";
import { type AttributeStep, type Automaton, type CompiledSchema, ElementStep, type State } from "./states.ts";
import { invalidValue } from "./value-findings.ts";
import type { Literal } from "./values.ts";

interface ElementRecovery {
  readonly finding: Omit<Finding, "code"> | undefined;
  readonly step: ElementStep;
  readonly misplaced: readonly Pattern[];
  /** The namespace in which its local name would be allowed. */
  readonly expectedUri?: string | undefined;
}

interface AttributeRecovery {
  readonly finding: Finding;
  readonly next: State;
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
  private readonly elementRecoveries = new FindingCache<ElementRecovery>();
  private readonly attributeRecoveries = new FindingCache<AttributeRecovery>();
  private readonly findings = new FindingCache<Finding | undefined>();
  private readonly expectations = new FindingCache<string | undefined>();
  private readonly afterUnexpected = new WeakMap<State, Pattern>();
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
        const known = this.byName.get(name);
        if (known === undefined) this.byName.set(name, [element]);
        else known.push(element);
      }
    }
    const namespaces = new Set(Array.from(this.byName.keys(), (name) => expandedName(name).uri));
    this.namespaceMistakes = new NamespaceMistakes(report, (uri) => namespaces.has(uri));
  }

  /** The step to take for an element that its parent does not allow. It has no candidates if none can be guessed. */
  unexpectedElement(tag: StartTag, parent: Frame): ElementStep {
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
    const recovery = this.elementRecoveries.getOrCompute(tag.name, circumstances, () =>
      parent.parent === undefined ? this.wrongRoot(tag, parent) : this.wrongChild(tag, parent),
    );
    for (const element of recovery.misplaced) {
      parent.misplaced ??= new Set();
      parent.misplaced.add(element);
    }
    if (recovery.finding) {
      const finding = { ...recovery.finding, code: "relaxng/unexpected-element", span: tag.span() };
      this.namespaceMistakes.report(finding, {
        name: tag.name,
        scope: tag.namespaces,
        expectedUri: recovery.expectedUri,
      });
    }
    return recovery.step;
  }

  /** How to treat the content of an element for which there is no candidate. */
  modeWithin(step: ElementStep, parent: Frame): Mode {
    return parent.mode === Mode.Skipped || this.inWrongNamespace.has(step) ? Mode.Skipped : Mode.Unknown;
  }

  /** Reports an attribute that is not allowed. If it is misspelt, the one that was meant counts as given. */
  unexpectedAttribute(attribute: Attribute, frame: Frame, state: State): State {
    const { name } = attribute;
    const { finding, next, expectedUri } = this.attributeRecoveries.getOrCompute(
      name,
      [state, frame.name, frame.namespaces],
      () => this.wrongAttribute(name, frame, state),
    );
    this.namespaceMistakes.report(
      { ...finding, span: attribute.span() },
      { name, scope: frame.namespaces, expectedUri },
    );
    return next;
  }

  invalidAttribute({ name, value }: Attribute, literal: Literal, step: AttributeStep): void {
    const finding = this.findings.getOrCompute(name, [step, literal.text], () =>
      this.badValue(
        step.candidates.map(({ content }) => content),
        literal,
        name.qualified,
        step.candidates[0],
      ),
    );
    this.report({ ...(finding as Finding), span: value.span() });
  }

  /** Reports the required attributes that a start tag lacks, and goes on as if they were there. */
  missingAttributes(tag: StartTag, frame: Frame, state: State): State {
    const finding = this.findings.getOrCompute(frame.name, [state, frame.namespaces, "attributes"], () => {
      const { derivatives } = this.automaton;
      const show = (leaves: readonly Pattern[]): string[] =>
        namesOf(leaves.flatMap((leaf) => candidatesOf(leaf, frame.namespaces)));
      const missing = fewestLeaves(Leaf.Attribute)(state.pattern);
      const isEnough = (leaf: Pattern): boolean => {
        const rest = derivatives.derive(state.pattern, Leaf.Attribute, (other) => other === leaf, leaf.lowestName);
        return derivatives.closeStartTag(rest, NOT_ALLOWED) !== NOT_ALLOWED;
      };
      const missingText =
        missing.length === 1 && this.spendSearch()
          ? `the attribute ${listOf(show(leavesOf(state.pattern, Leaf.Attribute).filter(isEnough)))}`
          : `the attribute${missing.length > 1 ? "s" : ""} ${listOf(show(missing), "and")}`;
      return {
        code: "relaxng/missing-attribute",
        message: `<${frame.name.qualified}> lacks ${missingText}`,
        notes: declaredAt(frame),
      };
    });
    this.report({ ...(finding as Finding), span: tag.span() });
    return this.automaton.assumeAttributes(state);
  }

  incompleteElement(tag: EndTag, frame: Frame): void {
    const { name, state, namespaces, misplaced } = frame;
    const span = tag.span();
    const finding = this.findings.getOrCompute(name, [state, namespaces, misplaced], () => {
      if (!this.spendSearch())
        return misplaced
          ? undefined
          : { code: "relaxng/missing-element", message: `<${name.qualified}> ends before its content is complete` };
      const incomplete = incompleteContent(describeContent(frame), this.contentStateOf(frame), misplaced, span);
      return incomplete && { ...incomplete, code: "relaxng/missing-element" };
    });
    if (finding !== undefined) this.report({ ...finding, span });
  }

  expectsElements({ state }: Frame): boolean {
    return nextLeaves(state.pattern, Leaf.Element).length > 0;
  }

  unexpectedText(text: string, span: Span, frame: Frame): void {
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
    const finding = this.findings.getOrCompute(name, [state, literal.text], () =>
      this.badValue([state.pattern], literal, tagged(name.qualified), step.candidates[0]),
    ) as Finding;
    const children = this.expectsElements(frame) && this.expectedChildren(frame);
    const help = finding.help ?? (children ? `it may hold elements instead: ${children}` : undefined);
    this.report({ ...finding, help, span });
  }

  private expectedChildren(frame: Frame): string | undefined {
    return this.expectations.getOrCompute(frame.name, [frame.state, frame.namespaces], () =>
      this.spendSearch()
        ? describeExpected({ ...describeContent(frame), isMixed: false }, this.contentStateOf(frame))
        : undefined,
    );
  }

  private wrongAttribute(name: Name, frame: Frame, state: State): AttributeRecovery {
    const { automaton } = this;
    const code = "relaxng/unexpected-attribute";
    const message = `the attribute ${name.qualified} is not allowed on <${frame.name.qualified}>`;
    if (!this.spendSearch()) return { finding: { code, message }, next: state };
    const allowed = leavesOf(state.pattern, Leaf.Attribute).flatMap((leaf) => candidatesOf(leaf, frame.namespaces));
    const names = namesOf(allowed);
    const isExcluded = automaton.attributeStep(frame.step.inner, name.expanded) !== undefined;
    const inOtherNamespace = findInOtherNamespace(name, allowed);
    // A required attribute wins a tie.
    const required = fewestLeaves(Leaf.Attribute)(state.pattern).flatMap((leaf) =>
      candidatesOf(leaf, frame.namespaces),
    );
    const spelling = isExcluded ? undefined : closest(name.qualified, [...namesOf(required), ...names]);
    const intended = inOtherNamespace?.symbol ?? symbolOf(spelling, allowed);
    const supplied = intended === undefined ? undefined : automaton.attributeStep(state, intended)?.next;
    return {
      finding: {
        code,
        message: isExcluded ? `${message} with the attributes before it` : message,
        label: `expected ${listOf(nearestFirst(name.qualified, names)) || "no more attributes"}`,
        help: inOtherNamespace?.help ?? (spelling && `did you mean ${spelling}?`),
        notes: declaredAt(frame),
      },
      expectedUri: inOtherNamespace && expandedName(inOtherNamespace.symbol).uri,
      next: automaton.stateOf(automaton.derivatives.choice([state.pattern, supplied?.pattern ?? NOT_ALLOWED])),
    };
  }

  private wrongRoot(tag: StartTag, document: Frame): ElementRecovery {
    const { qualified, expanded } = tag.name;
    const contentState = this.contentStateOf(document);
    const allowed = expectedCandidates(describeContent(document, tag.namespaces), contentState);
    const shown = allowed.map(({ name, symbol }) => (symbol === undefined ? name : tagged(name)));
    const own = this.byName.get(expanded);
    const inOtherNamespace = findInOtherNamespace(tag.name, allowed);
    const spelling = own || inOtherNamespace ? undefined : closest(qualified, namesOf(allowed));
    const intended = symbolOf(spelling, allowed);
    const step = this.stepTo(NOT_ALLOWED, intended === undefined ? own : contentState.step(intended)?.match);
    if (inOtherNamespace !== undefined) this.inWrongNamespace.add(step);
    const finding = {
      message: inOtherNamespace
        ? `the root <${qualified}> is in the wrong namespace`
        : `<${qualified}> is not allowed as the root`,
      label:
        shown.length === 0
          ? "the schema allows no document"
          : `expected ${listOf(nearestFirst(tagged(qualified), [...new Set(shown)]))}`,
      help: inOtherNamespace?.help ?? (spelling && `did you mean <${spelling}>?`),
    };
    return { finding, step, misplaced: [] };
  }

  private wrongChild(tag: StartTag, parent: Frame): ElementRecovery {
    const { qualified: name, expanded: symbol } = tag.name;
    if (!this.spendSearch()) {
      const finding = { message: `<${name}> is not allowed here in <${parent.name.qualified}>` };
      return { finding, step: this.stepTo(this.orAfterAny(parent), this.byName.get(symbol)), misplaced: [] };
    }
    const description = describeContent(parent, tag.namespaces);
    const contentState = this.contentStateOf(parent);
    const terms = leavesOf(parent.step.inner.pattern, Leaf.Element, symbol).filter(
      ({ names, content }) => content !== NOT_ALLOWED && contains(names, symbol),
    );
    const own = terms.length > 0 ? terms : this.byName.get(symbol);
    const intended =
      terms.length > 0 ? undefined : findInOtherNamespace(tag.name, expectedCandidates(description, contentState));
    const misplaced = new Set(parent.misplaced);
    const child = { name, symbol, span: tag.span(), terms, isDeclared: own !== undefined, intended };
    const sibling = parent.child?.name;
    const start = new DerivativeState(this.automaton.assumeAttributes(parent.step.inner).pattern, this.automaton);
    const earlier = sibling && { start, sibling: { name: sibling.qualified, symbol: sibling.expanded } };
    const { finding, state, match } = recoverFromChild(description, contentState, misplaced, child, earlier);
    // Its descendants are most likely in the wrong namespace too, which is the same fault.
    const isSkipped = intended !== undefined && tag.name.uri === tag.namespaces.defaultUri;
    const step = this.stepTo((state as DerivativeState).pattern, isSkipped ? [] : (match ?? own));
    if (isSkipped) this.inWrongNamespace.add(step);
    const expectedUri = intended && expandedName(intended.symbol).uri;
    return { finding, step, misplaced: terms.filter((term) => misplaced.has(term)), expectedUri };
  }

  private badValue(patterns: readonly Pattern[], literal: Literal, holder: string, declaration: Pattern): Finding {
    const isCheap = patterns.every((pattern) => pattern.isLeaf);
    if (isCheap || this.spendSearch()) return invalidValue(patterns, literal, holder, declaration);
    return {
      code: "relaxng/invalid-value",
      message: `${quote(trimSpace(literal.text))} is not a valid value for ${holder}`,
    };
  }

  /** Allows what follows an unexpected element, whether it was one too many or stood for another. */
  private orAfterAny(frame: Frame): Pattern {
    const contentState = this.contentStateOf(frame);
    const pattern = this.afterUnexpected.get(frame.state) ?? contentState.or(contentState.afterAny()).pattern;
    this.afterUnexpected.set(frame.state, pattern);
    return pattern;
  }

  /** Counts a search for what was expected, and returns whether the document may still have one. */
  private spendSearch(): boolean {
    return ++this.searches <= MOST_SEARCHES;
  }

  /** A step that checks an element against any of `candidates`, and leads to `next` whichever it matches. */
  private stepTo(next: Pattern, candidates: readonly Pattern[] = []): ElementStep {
    const { automaton } = this;
    return new ElementStep(NOT_ALLOWED, candidates, automaton.stateOf(next), automaton.contentOf(candidates));
  }

  private contentStateOf({ state }: Frame): DerivativeState {
    return new DerivativeState(state.pattern, this.automaton);
  }
}
