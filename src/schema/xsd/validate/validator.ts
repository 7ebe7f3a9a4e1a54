/** Assesses a document's elements as they stream past (3.3.4). */

import type { Finding, Report, Span } from "../../../diagnostics/finding.ts";
import { quote } from "../../../diagnostics/wording.ts";
import type { DocumentType } from "../../../parser/dtd/declarations.ts";
import { type Attribute, type EndTag, type StartTag, Text } from "../../../parser/events.ts";
import { Filter, type Handler } from "../../../parser/handler.ts";
import { expandedId } from "../../../parser/names.ts";
import { XSI_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import { trimSpace } from "../../../text/characters.ts";
import { describeExpected, incompleteContent } from "../../content-recovery.ts";
import { ElementText } from "../../element-text.ts";
import { FindingCache } from "../../finding-cache.ts";
import { NamespaceMistakes } from "../../namespace-mistakes.ts";
import type { ValidationContext } from "../../provider.ts";
import { ANY_TYPE, isComplex } from "../components.ts";
import { isDerived } from "../derivation.ts";
import type { Wildcard } from "../wildcard.ts";
import { AssertionChecker } from "./assertion-checker.ts";
import { AttributeChecker } from "./attribute-checker.ts";
import { defaultText } from "./defaults.ts";
import {
  abstractElement,
  declaredAt,
  describeContent,
  inconsistentElement,
  namesakeOf,
  recoverFromElement,
  undeclaredElement,
} from "./element-findings.ts";
import { Frame } from "./frame.ts";
import { IdentityChecker } from "./identity-checker.ts";
import { isNil, withNamedType } from "./instance-attributes.ts";
import type { FieldValue } from "./key-tables.ts";
import { Content, ElementRule, type ValueRule } from "./rules.ts";
import { SchemasInUse } from "./schemas-in-use.ts";
import { inheritableAttributes, TypeSelector } from "./type-selection.ts";
import { ValueChecker } from "./value-checker.ts";
import type { XsdGrammar } from "./xsd-grammar.ts";

const [XSI_TYPE, XSI_NIL, XSI_LOCATION, XSI_PLAIN_LOCATION] = [
  "type",
  "nil",
  "schemaLocation",
  "noNamespaceSchemaLocation",
].map((local) => expandedId(XSI_NAMESPACE, local));

function hasInstanceAttributes({ attributes }: StartTag): boolean {
  for (let i = 0; i < attributes.length; i++) {
    const id = attributes.at(i).name.expanded;
    if (id === XSI_TYPE || id === XSI_NIL || id === XSI_LOCATION || id === XSI_PLAIN_LOCATION) return true;
  }
  return false;
}

/** What is done with the text of the innermost element. */
const enum Gathering {
  No,
  ToCheck,
  /** A field of an identity constraint needs its value too. */
  ForKey,
}

export class XsdValidator extends Filter {
  private frame: Frame;
  private readonly report: Report;
  private readonly augment: ValidationContext["augment"];
  private readonly schemas: SchemasInUse;
  private readonly values: ValueChecker;
  private readonly attributes: AttributeChecker;
  private readonly identity: IdentityChecker;
  /** These two are made when an element first needs them. */
  private selector: TypeSelector | undefined = undefined;
  private assertions: AssertionChecker | undefined = undefined;
  /** For an element that is assessed laxly and has no declaration. */
  private readonly anything: ElementRule;
  private readonly gathered = new ElementText();
  private readonly strays = new FindingCache<ReturnType<typeof recoverFromElement>>();
  private readonly undeclared = new FindingCache<{ finding: Finding; expectedUri: string | undefined }>();
  private readonly abstract = new FindingCache<Finding>();
  private readonly namespaceMistakes: NamespaceMistakes;
  private gathering = Gathering.No;
  /** Whether the gathered text is kept from `next` until it can be normalized. */
  private isWithheld = false;
  /** What `next` gets if the innermost element stays empty. */
  private supplied: string | undefined = undefined;
  /** Text comes in pieces, and one run of it is one fault. */
  private isTextReported = false;
  /** How many of the open elements are not assessed at all. They have no frames. */
  private skippedDepth = 0;
  /** Whether that is for a fault, and not because a wildcard says so. */
  private skipsForFault = false;
  /** What the root binds the prefix `xsi` to, if that is no namespace that is known. */
  private mistypedXsi: string | undefined = undefined;

  constructor(grammar: XsdGrammar, context: ValidationContext, next?: Handler) {
    super(next);
    this.report = context.report;
    this.augment = context.augment;
    this.schemas = new SchemasInUse(grammar, context);
    this.values = new ValueChecker(this.schemas, () => this.frame, this.report);
    this.namespaceMistakes = new NamespaceMistakes(this.report, (uri) => this.schemas.knows(uri));
    this.attributes = new AttributeChecker(this.schemas, this.values, this.namespaceMistakes, this.report);
    this.identity = new IdentityChecker(this.attributes, this.values.unchecked, this.report, context.limits);
    this.anything = grammar.rules.typed(undefined, ANY_TYPE);
    this.frame = new Frame(undefined, this.anything);
  }

  override doctype(doctype: DocumentType): void {
    this.values.dtd = doctype.dtd;
    this.next.doctype(doctype);
  }

  override endDocument(): void {
    this.values.finish();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    if (this.skippedDepth > 0) {
      this.skippedDepth++;
      if (this.skipsForFault) this.values.unchecked.addAttributesOf(tag);
    } else {
      const parent = this.frame;
      const isUsual =
        parent.content >= Content.Elements && this.gathering === Gathering.No && !hasInstanceAttributes(tag);
      const transition = isUsual ? parent.state.step(tag.name.expanded) : undefined;
      if (transition !== undefined && transition.match instanceof ElementRule && !transition.match.isConditional) {
        parent.state = transition.state;
        this.enter(tag, transition.match, false);
      } else {
        this.startUnusualElement(tag);
      }
    }
    this.assertions?.start(tag, this.skippedDepth > 0 ? undefined : this.frame);
    this.isTextReported = false;
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    this.assertions?.end(tag);
    if (this.skippedDepth > 0) {
      this.skippedDepth--;
    } else {
      const { frame } = this;
      if (frame.content >= Content.Elements && !frame.state.accepting) this.reportIncomplete(tag);
      const value = this.gathering === Gathering.No ? undefined : this.finishText(tag);
      if (this.identity.open.length > 0) this.identity.end(value);
      this.frame = frame.parent as Frame;
    }
    this.isTextReported = false;
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    const { content } = this.frame;
    this.assertions?.text(text);
    if (this.gathering !== Gathering.No) {
      this.gathered.append(text);
      if (this.isWithheld) return;
    } else if (content === Content.Elements && this.skippedDepth === 0) {
      if (!text.isWhitespace()) this.rejectText(text);
      else if (!this.isTextReported) text.ignorable = true;
    } else if (content === Content.Empty) {
      this.rejectContent(text.isWhitespace() ? "white space" : "text", text.trimmedSpan());
    }
    if (this.skippedDepth > 0 && this.skipsForFault && !text.isWhitespace()) this.values.unchecked.add(text);
    this.next.text(text);
  }

  override startCdata(span: Span): void {
    if (!this.isWithheld) this.next.startCdata(span);
  }

  override endCdata(span: Span): void {
    if (!this.isWithheld) this.next.endCdata(span);
  }

  private enter(tag: StartTag, rule: ElementRule, isNilled: boolean): void {
    if (this.mistypedXsi !== undefined && this.skipsForMistypedXsi(tag, rule, this.mistypedXsi)) return;
    if (rule.isAbstract) {
      this.skipAbstract(tag, rule);
      return;
    }
    const parent = this.frame;
    const { typeRule } = rule;
    parent.child ??= new Frame(parent, rule);
    const frame = parent.child;
    frame.name = tag.name;
    frame.namespaces = tag.namespaces;
    frame.rule = rule;
    frame.content = isNilled ? Content.Empty : rule.content;
    frame.state = typeRule.start;
    frame.isNil = isNilled;
    frame.misplaced = undefined;
    frame.ids = undefined;
    frame.inheritable = typeRule.mayHaveInheritable
      ? inheritableAttributes(tag, typeRule, this.attributes, parent.inheritable)
      : parent.inheritable;
    this.frame = frame;
    if (typeRule.assertions.length > 0)
      this.assertions ??= new AssertionChecker(this.attributes, this.values, this.report);

    this.attributes.check(tag, typeRule);
    const isField = (rule.hasIdentityConstraints || this.identity.open.length > 0) && this.identity.start(tag, rule);
    if (this.augment !== undefined) this.augmentElement(tag, frame, this.augment);
    if (!isNilled && (isField || rule.checksText || this.isWithheld)) {
      this.gathering = isField ? Gathering.ForKey : Gathering.ToCheck;
      this.gathered.begin(tag);
    }
  }

  /** Leaves out an element, with its content, for a fault that has been reported. */
  private skipFaulty(tag: StartTag): void {
    this.skippedDepth = 1;
    this.skipsForFault = true;
    this.values.unchecked.addAttributesOf(tag);
    this.identity.noteFaultyContent();
  }

  /** Its attributes and content are those of a type that it does not name, so nothing can be said of them. */
  private skipAbstract(tag: StartTag, rule: ElementRule): void {
    const finding = this.abstract.getOrCompute(tag.name, [rule, tag.namespaces], () =>
      abstractElement(tag, rule, this.schemas),
    );
    this.report({ ...finding, span: tag.span() });
    this.skipFaulty(tag);
  }

  /** An element whose `xsi:type` or `xsi:nil` is not recognized would be checked against the wrong thing. */
  private skipsForMistypedXsi(tag: StartTag, { typeRule }: ElementRule, uri: string): boolean {
    const attribute = tag.attributes.getNS(uri, "type") ?? tag.attributes.getNS(uri, "nil");
    if (attribute === undefined || typeRule.wildcard !== undefined) return false;
    const message = `the attribute ${attribute.name.qualified} is not allowed on <${tag.name.qualified}>`;
    this.namespaceMistakes.report(
      { code: "xsd/unexpected-attribute", message, span: attribute.span(), rule: "cvc-complex-type.3.2.2" },
      { name: attribute.name, scope: tag.namespaces, expectedUri: XSI_NAMESPACE },
    );
    this.skipFaulty(tag);
    return true;
  }

  private augmentElement(
    tag: StartTag,
    { rule, isNil }: Frame,
    augment: NonNullable<ValidationContext["augment"]>,
  ): void {
    const { value } = rule;
    this.attributes.augment(tag, rule.typeRule, augment);
    if (value === undefined || isNil) return;
    const normalizes =
      value.type.memberTypes !== undefined || (value.type.facets.whiteSpace?.value ?? "preserve") !== "preserve";
    this.isWithheld = augment.normalizeValues && normalizes;
    this.supplied = augment.defaults && value.constraint ? defaultText(tag, value.type, value.constraint) : undefined;
  }

  /** The root, a child that a wildcard takes, one with `xsi:` attributes or type alternatives, or a fault. */
  private startUnusualElement(tag: StartTag): void {
    const { schemas, report } = this;
    const isRoot = this.frame.parent === undefined;
    let [typeAttribute, nilAttribute]: (Attribute | undefined)[] = [];
    const match = isRoot ? undefined : this.placeChild(tag);
    const wildcard = match instanceof ElementRule ? undefined : match;
    if (wildcard?.process === "skip") {
      this.skippedDepth = 1;
      this.skipsForFault = false;
      return;
    }
    if (!isRoot && match === undefined) {
      this.skipFaulty(tag);
      return;
    }
    if (isRoot && !schemas.declaresRoot(tag)) {
      this.reportUndeclared(tag, isRoot);
      this.skipFaulty(tag);
      return;
    }
    // A hint must not declare a root that is accepted only for the type that it names.
    const mayBeDeclared = !isRoot || schemas.set.elements.has(tag.name.expanded);
    const xsi = isRoot ? tag.namespaces.lookup("xsi") : undefined;
    if (xsi !== undefined && !schemas.knows(xsi)) this.mistypedXsi = xsi;
    if (hasInstanceAttributes(tag)) {
      schemas.followHints(tag, isRoot);
      typeAttribute = tag.attributes.getNS(XSI_NAMESPACE, "type");
      nilAttribute = tag.attributes.getNS(XSI_NAMESPACE, "nil");
    }
    const global =
      match instanceof ElementRule || !mayBeDeclared ? undefined : schemas.set.elements.get(tag.name.expanded);
    let rule = match instanceof ElementRule ? match : global && schemas.rules.declared(global);
    if (rule?.declaration && rule.isConditional) {
      this.selector ??= new TypeSelector(report);
      rule = this.selector.select(tag, rule.declaration, this.frame.inheritable, schemas.rules);
      if (rule === undefined) {
        this.skipFaulty(tag);
        return;
      }
    }
    if (typeAttribute !== undefined)
      rule = withNamedType(typeAttribute, tag, rule, schemas, this.namespaceMistakes, report);
    else if (wildcard?.process === "lax") rule ??= this.laxRule(tag);
    else if (rule === undefined) this.reportUndeclared(tag, isRoot);
    if (rule !== undefined && wildcard !== undefined && schemas.set.version === "1.1") this.checkConsistency(tag, rule);
    if (rule === undefined) this.skipFaulty(tag);
    else this.enter(tag, rule, nilAttribute !== undefined && isNil(nilAttribute, tag, rule, report));
  }

  /** A child that a wildcard takes must fit the type that its parent's model declares for that name (XSD 1.1). */
  private checkConsistency(tag: StartTag, rule: ElementRule): void {
    const local = this.frame.rule.typeRule.localDeclaration(tag.name.expanded);
    if (local === undefined || rule === this.anything) return;
    const declared = this.schemas.current(local.type);
    if (!isDerived("1.1", rule.typeRule.type, declared)) this.report(inconsistentElement(tag, rule, local));
  }

  private laxRule({ name }: StartTag): ElementRule {
    this.schemas.noteUnchecked(name.uri);
    return this.anything;
  }

  /** Steps the parent's content model. Undefined if there is nothing to check the child against. */
  private placeChild(tag: StartTag): ElementRule | Wildcard | undefined {
    const { frame } = this;
    const child = `<${tag.name.qualified}>`;
    if (this.gathering !== Gathering.No) this.abandonText();
    if (frame.content < Content.Elements || frame.rule.value?.constraint?.isFixed) {
      this.rejectContent(child, tag.span());
      return undefined;
    }
    const transition = frame.state.step(tag.name.expanded);
    if (transition !== undefined) {
      frame.state = transition.state;
      return transition.match;
    }
    const misplaced = frame.misplaced ?? new Set();
    frame.misplaced = misplaced;
    const circumstances = [
      frame.name,
      frame.rule,
      frame.state,
      misplaced,
      misplaced.size,
      tag.namespaces,
      frame.child?.name,
    ];
    const { finding, state, match, expectedUri } = this.strays.getOrCompute(tag.name, circumstances, () =>
      recoverFromElement(tag, frame, misplaced, this.schemas),
    );
    if (finding !== undefined)
      this.reportStray({ ...finding, code: "xsd/unexpected-element", rule: "cvc-complex-type.2.4" }, tag, expectedUri);
    frame.state = state;
    this.identity.noteFaultyContent();
    // One finding is enough for a stray child that only a strict wildcard would take.
    return match === undefined || match instanceof ElementRule || match.process !== "strict"
      ? match
      : { ...match, process: "lax" };
  }

  /** A child has come, so the element has no value. */
  private abandonText(): void {
    if (this.isWithheld) this.send(this.gathered.toString(), this.gathered.span());
    this.gathering = Gathering.No;
    this.isWithheld = false;
    this.supplied = undefined;
  }

  private finishText(tag: EndTag): FieldValue | undefined {
    const { frame, gathered, gathering } = this;
    const rule = frame.rule.value as ValueRule;
    const { bytes, length } = gathered.content;
    this.gathering = Gathering.No;
    if (this.augment !== undefined) this.passText(rule, tag);
    const preset = length === 0 ? rule.constraint : undefined;
    if (gathering === Gathering.ToCheck && preset === undefined && rule.quick?.accepts(bytes, 0, length))
      return undefined;
    const literal = preset?.literal ?? gathered.toString();
    const span = gathered.span();
    const holder = {
      name: `<${frame.name.qualified}>`,
      declaredAt: frame.rule.declaration?.span,
      prefixes: preset?.prefixes ?? frame.namespaces,
    };
    return {
      value: this.values.check(rule, literal, span, holder),
      literal,
      span,
      attribute: undefined,
      isUntyped: false,
    };
  }

  private passText({ type }: ValueRule, tag: EndTag): void {
    const { gathered } = this;
    if (gathered.content.length === 0) this.send(this.supplied ?? "", tag.span());
    else if (this.isWithheld) this.send(type.normalize(gathered.toString(), this.frame.namespaces), gathered.span());
    this.isWithheld = false;
    this.supplied = undefined;
  }

  private send(string: string, { source, start, end }: Span): void {
    if (string === "") return;
    const text = new Text().setString(string);
    text.place(source, start, end);
    this.next.text(text);
  }

  private reportUndeclared(tag: StartTag, isRoot: boolean): void {
    const { schemas } = this;
    const { finding, expectedUri } = this.undeclared.getOrCompute(tag.name, [schemas.set, tag.namespaces], () => ({
      finding: undeclaredElement(tag, isRoot, schemas),
      expectedUri: isRoot ? undefined : namesakeOf(tag.name, schemas)?.name.uri,
    }));
    this.reportStray(finding, tag, expectedUri);
  }

  private reportStray(finding: Finding, tag: StartTag, expectedUri: string | undefined): void {
    this.namespaceMistakes.report(
      { ...finding, span: tag.span() },
      { name: tag.name, scope: tag.namespaces, expectedUri },
    );
  }

  private reportIncomplete(tag: EndTag): void {
    const { frame } = this;
    this.identity.noteFaultyContent();
    const finding = incompleteContent(describeContent(frame), frame.state, frame.misplaced, tag.span());
    if (finding !== undefined) this.report({ ...finding, code: "xsd/missing-element", rule: "cvc-complex-type.2.4" });
  }

  private rejectText(text: Text): void {
    if (this.isTextReported) return;
    this.isTextReported = true;
    const description = describeContent(this.frame);
    this.report({
      code: "xsd/unexpected-text",
      message: `the text ${quote(trimSpace(text.toString()))} is not allowed in <${description.parent}>, which holds only elements`,
      label: describeExpected(description, this.frame.state),
      span: text.trimmedSpan(),
      notes: description.notes,
      rule: "cvc-complex-type.2.3",
    });
  }

  /** Reports the first thing inside an element that can hold nothing, or only text. */
  private rejectContent(what: string, span: Span): void {
    const { name, rule, content, isNil } = this.frame;
    this.frame.content = Content.Skipped;
    if (content === Content.Skipped || (isNil && !rule.declaration?.isNillable)) return;
    let finding: Pick<Finding, "code" | "message" | "rule">;
    if (content === Content.Empty) {
      const message = `<${name.qualified}> ${isNil ? "is nil, so it " : ""}must be empty, but holds ${what}`;
      finding = { code: "xsd/not-empty", message, rule: isNil ? "cvc-elt.3.2.1" : "cvc-complex-type.2.1" };
    } else {
      const simpleRule = isComplex(rule.typeRule.type) ? "cvc-complex-type.2.2" : "cvc-type.3.1.2";
      const message = `${what} is not allowed in <${name.qualified}>, which ${content === Content.Simple ? "holds only text" : "has a fixed value"}`;
      finding = {
        code: "xsd/unexpected-element",
        message,
        rule: content === Content.Simple ? simpleRule : "cvc-elt.5.2.2.1",
      };
    }
    this.report({ ...finding, span, notes: declaredAt(name, rule) });
  }
}
