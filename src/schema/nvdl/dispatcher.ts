/** Carries out the actions that check a section, and says which rule each finding came from. */
import type { Finding, Note, Span } from "../../diagnostics/finding.ts";
import { closest, listOf, quote } from "../../diagnostics/wording.ts";
import type { DocumentType } from "../../parser/dtd/declarations.ts";
import type { DocumentStart, Handler } from "../../parser/handler.ts";
import type { Name } from "../../parser/names.ts";
import type { NamespaceScope } from "../../parser/namespace-scope.ts";
import { NamespaceMistakes } from "../namespace-mistakes.ts";
import type { ValidationContext } from "../provider.ts";
import { describeNamespace } from "../relaxng/name-class.ts";
import type { Action, Mode, SectionKind, Subschema } from "./script.ts";

/** What findings and traces say about a section. */
export interface SectionDescription {
  readonly kind: SectionKind;
  /** `<name>`, or "the attribute name" */
  readonly name: string;
  readonly uri: string;
  readonly span: Span;
  /** The name with which it starts, and the namespaces there. */
  readonly first: Name;
  readonly scope: NamespaceScope;
}

function describeAction({ kind, schema, span }: Action): string {
  if (schema !== undefined) return `validate against ${schema.name}`;
  return span === undefined ? `${kind} (no rule matches)` : kind;
}

export class Dispatcher {
  private readonly namespaceMistakes = new NamespaceMistakes(
    (finding) => this.context.report(finding),
    () => false,
  );

  document: DocumentStart | undefined = undefined;
  doctype: DocumentType | undefined = undefined;

  constructor(private readonly context: ValidationContext) {}

  explain({ name, uri, span }: SectionDescription, mode: Mode, actions: readonly Action[]): void {
    this.context.explain?.(
      `${name} in ${describeNamespace(uri)}, in ${mode.label}: ${actions.map(describeAction).join(", ")}`,
      span,
    );
  }

  /** A validator that is ready for the root of a validation candidate. */
  startValidator(action: Action, mode: Mode): Handler {
    const { name, grammar, options } = action.schema as Subschema;
    const origin: Note[] = [{ message: `checked against ${name} by the rule in ${mode.label}`, span: action.span }];
    if (action.message !== undefined) origin.unshift({ message: action.message });
    const report = (finding: Finding): void =>
      this.context.report({ ...finding, notes: [...(finding.notes ?? []), ...origin] });
    const validator = grammar.createValidator({ ...this.context, report, options, augment: undefined });
    validator.startDocument(this.document as DocumentStart);
    if (this.doctype !== undefined) validator.doctype(this.doctype);
    return validator;
  }

  reject({ kind, name, uri, span, first, scope }: SectionDescription, action: Action, mode: Mode): void {
    const accepted = mode.rules[kind].flatMap(({ pattern, actions }) =>
      pattern === undefined || actions.some(({ kind }) => kind === "reject") ? [] : pattern.join("*"),
    );
    const finding = {
      code: "nvdl/rejected",
      message: `${name}, in ${describeNamespace(uri)}, is not allowed here`,
      label:
        accepted.length > 0 && action.span === undefined
          ? `expected the namespace ${listOf(accepted.map(quote))}`
          : undefined,
      help: action.message,
      span,
      notes: [
        action.span === undefined
          ? { message: `no rule matches it in ${mode.label}`, span: mode.span }
          : { message: `rejected by the rule in ${mode.label}`, span: action.span },
      ],
    };
    const expectedUri = action.span === undefined ? closest(uri, accepted) : undefined;
    if (expectedUri === undefined) this.context.report(finding);
    else this.namespaceMistakes.report(finding, { name: first, scope, expectedUri });
  }
}
