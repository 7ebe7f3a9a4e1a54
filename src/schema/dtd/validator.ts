import { Fault, type Finding, type Report, type Span } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import type { DocumentType, Dtd } from "../../parser/dtd/declarations.ts";
import { unreadFinding } from "../../parser/dtd/unread.ts";
import type { EndTag, EntityReference, SkippedEntity, StartTag, Text } from "../../parser/events.ts";
import { skippedEntityFinding } from "../../parser/general-entities.ts";
import { type DocumentStart, Filter, type Handler } from "../../parser/handler.ts";
import type { NameSymbol } from "../../parser/names.ts";
import type { ProcessingInstruction } from "../../parser/processing-instruction.ts";
import { trimSpace } from "../../text/characters.ts";
import { describeExpected } from "../content-recovery.ts";
import { AttributeChecker, notStandalone } from "./attribute-checker.ts";
import type { ContentState } from "./content-automaton.ts";
import {
  declaredAt,
  describeContent,
  missingElement,
  recoverFromElement,
  undeclaredElement,
} from "./content-findings.ts";
import { checkDeclarations } from "./declaration-checks.ts";
import { Content, type ElementRule, ElementRules } from "./element-rules.ts";

/** An element that is open. The same object is used again for the next element at its depth. */
class Frame {
  /** Undefined for an undeclared element and for the document. */
  rule: ElementRule | undefined = undefined;
  /** It is `Any` where the content is not checked, and after an EMPTY element has been reported. */
  content = Content.Any;
  state: ContentState | undefined = undefined;
  misplaced: Set<NameSymbol> | undefined = undefined;
  child: Frame | undefined = undefined;

  constructor(readonly parent: Frame | undefined) {}
}

export interface DtdValidatorOptions {
  readonly report: Report;
  readonly namespaces?: boolean | undefined;
  /** A DTD to use in place of the document's own. Any element that it declares may then be the root. */
  readonly dtd?: Dtd | undefined;
}

/** Checks the validity constraints of XML, and flags white space in element content as ignorable. */
export class DtdValidator extends Filter {
  private frame = new Frame(undefined);
  private rules: ElementRules | undefined = undefined;
  private attributes: AttributeChecker | undefined = undefined;
  private ownDoctype: DocumentType | undefined = undefined;
  private standalone = false;
  /** Text comes in pieces, and one run of it is one fault. */
  private isTextReported = false;
  private readonly report: Report;

  constructor(
    private readonly options: DtdValidatorOptions,
    next?: Handler,
  ) {
    super(next);
    this.report = options.report;
  }

  override startDocument(document: DocumentStart): void {
    const { dtd } = this.options;
    if (dtd !== undefined) this.use(dtd);
    else this.standalone = document.declaration?.standalone === true;
    this.next.startDocument(document);
  }

  override doctype(doctype: DocumentType): void {
    if (this.options.dtd === undefined) {
      const [unread] = doctype.dtd.subsets.flatMap((subset) => subset.unread);
      if (unread !== undefined) throw new Fault(unreadFinding(unread));
      this.ownDoctype = doctype;
      this.use(doctype.dtd);
      for (const finding of checkDeclarations(doctype.dtd, this.options.namespaces ?? true)) this.report(finding);
    }
    this.next.doctype(doctype);
  }

  override endDocument(): void {
    this.attributes?.finish();
    this.next.endDocument();
  }

  override startElement(tag: StartTag): void {
    const parent = this.frame;
    const { symbol } = tag.name;
    let rule = this.rules?.get(symbol);
    const state = parent.content === Content.Any ? undefined : (parent.state as ContentState).step(symbol.id)?.state;
    if (state !== undefined && rule !== undefined) parent.state = state;
    else rule = this.startElementSlowly(tag, rule, state);

    parent.child ??= new Frame(parent);
    const frame = parent.child;
    frame.rule = rule;
    frame.misplaced = undefined;
    frame.content = rule === undefined ? Content.Any : rule.content;
    if (rule !== undefined) {
      frame.state = rule.start;
      (this.attributes as AttributeChecker).check(tag, rule);
    } else {
      this.attributes?.skip(tag);
    }
    this.frame = frame;
    this.isTextReported = false;
    this.next.startElement(tag);
  }

  override endElement(tag: EndTag): void {
    const { content, rule, state, misplaced, parent } = this.frame;
    if (content === Content.Children && !(state as ContentState).accepting) {
      this.reportIfAny(missingElement(rule as ElementRule, state as ContentState, misplaced, tag.span()));
    }
    this.frame = parent as Frame;
    this.isTextReported = false;
    this.next.endElement(tag);
  }

  override text(text: Text): void {
    const { content } = this.frame;
    if (content === Content.Children) {
      // XML 3.2.1: white space written as a character reference is text.
      if (text.escaped || !text.isWhitespace())
        this.rejectText(`the text ${quote(trimSpace(text.toString()) || " ")}`, text.trimmedSpan());
      else if (!this.isTextReported) text.ignorable = true;
      if (this.standalone) this.checkStandaloneSpace(text);
    } else if (content === Content.Empty) {
      this.rejectContent(text.isWhitespace() ? "white space" : "text", text.trimmedSpan());
    }
    this.next.text(text);
  }

  override startCdata(span: Span): void {
    if (this.frame.content === Content.Children) this.rejectText("a CDATA section", span);
    this.rejectContent("a CDATA section", span);
    this.next.startCdata(span);
  }

  override comment(text: Text): void {
    this.rejectContent("a comment", text.span());
    this.next.comment(text);
  }

  override processingInstruction(instruction: ProcessingInstruction): void {
    this.rejectContent("a processing instruction", instruction.span);
    this.next.processingInstruction(instruction);
  }

  override startEntity(reference: EntityReference): void {
    this.rejectContent("an entity reference", reference.span);
    this.next.startEntity(reference);
  }

  override skippedEntity(entity: SkippedEntity): void {
    const finding = skippedEntityFinding(entity, this.ownDoctype?.dtd);
    if (entity.reason === "unread") throw new Fault(finding);
    if (this.ownDoctype !== undefined) this.report({ ...finding, code: "dtd/undeclared-entity" });
    this.next.skippedEntity(entity);
  }

  private use(dtd: Dtd): void {
    this.rules = ElementRules.of(dtd.elements);
    this.attributes = new AttributeChecker(dtd, this.report, this.options.namespaces ?? true, this.standalone);
  }

  private reportIfAny(finding: Finding | undefined): void {
    if (finding !== undefined) this.report(finding);
  }

  /** Handles the root, a child of an ANY element, and a child that is not allowed. Returns the declaration to check the element against. */
  private startElementSlowly(
    tag: StartTag,
    rule: ElementRule | undefined,
    state: ContentState | undefined,
  ): ElementRule | undefined {
    const { frame, rules } = this;
    if (frame.parent === undefined) this.reportIfAny(this.checkRoot(tag, rule));
    if (rules === undefined || frame.parent === undefined) return rule;
    if (frame.content === Content.Empty) {
      this.rejectContent(`<${tag.name.qualified}>`, tag.span());
    } else if (frame.content === Content.Any || state !== undefined) {
      frame.state = state;
      if (rule === undefined) this.report(undeclaredElement(tag, rules));
    } else {
      frame.misplaced ??= new Set();
      const recovery = recoverFromElement(
        tag,
        frame.rule as ElementRule,
        frame.state as ContentState,
        frame.misplaced,
        rules,
        frame.child?.rule?.declaration.name,
      );
      this.reportIfAny(recovery.finding);
      frame.state = recovery.state;
      return recovery.rule;
    }
    return rule;
  }

  /** The root must be declared, and be the element that the DOCTYPE names (validity constraint: Root Element Type). */
  private checkRoot(tag: StartTag, rule: ElementRule | undefined): Finding | undefined {
    const { rules, ownDoctype } = this;
    const name = tag.name.qualified;
    const span = tag.span();
    if (rules === undefined) {
      const help = `add <!DOCTYPE ${name} SYSTEM "…"> before the root, or name a DTD with --schema`;
      return { code: "dtd/no-doctype", message: "the document has no DOCTYPE to validate against", help, span };
    }
    if (rule === undefined && rules.declaredNames().length === 0) {
      this.rules = undefined;
      return {
        code: "dtd/undeclared-element",
        message: `<${name}> is not declared: the DTD declares no elements`,
        span,
      };
    }
    if (ownDoctype !== undefined && ownDoctype.name !== name) {
      const notes = [{ message: "the DOCTYPE is", span: ownDoctype.span }];
      return {
        code: "dtd/wrong-root",
        message: `the root is <${name}>, but the DOCTYPE names <${ownDoctype.name}>`,
        span,
        notes,
      };
    }
    return rule === undefined ? undeclaredElement(tag, rules) : undefined;
  }

  private rejectText(what: string, span: Span): void {
    if (this.isTextReported) return;
    this.isTextReported = true;
    const rule = this.frame.rule as ElementRule;
    this.report({
      code: "dtd/unexpected-text",
      message: `${what} is not allowed in <${rule.declaration.name.text}>, which holds only elements`,
      label: describeExpected(describeContent(rule), this.frame.state as ContentState),
      span,
      notes: declaredAt(rule),
    });
  }

  /** Reports the first thing inside an EMPTY element; does nothing in any other. */
  private rejectContent(what: string, span: Span): void {
    if (this.frame.content !== Content.Empty) return;
    const rule = this.frame.rule as ElementRule;
    const name = rule.declaration.name.text;
    this.frame.content = Content.Any;
    this.report({
      code: "dtd/not-empty",
      message: `<${name}> must be empty, but holds ${what}`,
      help: `write it as <${name}/>`,
      span,
      notes: declaredAt(rule),
    });
  }

  /**
   * A standalone document may not have white space in element content that is declared externally. All such white
   * space has one cause, so it is reported once.
   */
  private checkStandaloneSpace(text: Text): void {
    const { declaration } = this.frame.rule as ElementRule;
    if (!text.ignorable || !declaration.external) return;
    this.standalone = false;
    this.report(
      notStandalone(`makes the white space in <${declaration.name.text}> ignorable`, text.span(), declaration.span),
    );
  }
}
