import { Fault, type Finding, type Severity } from "../diagnostics/finding.ts";
import { type Provenance, provenance } from "../normalize/dom/builder.ts";
import { DomSource } from "../normalize/dom/dom-source.ts";
import { childrenOf, type DomDocument, type DomDocumentType, type DomNode, NodeType } from "../normalize/dom/nodes.ts";
import { TreeNormalizer } from "../normalize/dom/tree-normalizer.ts";
import { WriteBack } from "../normalize/dom/write-back.ts";
import { DEFAULT_SETTINGS, type NormalizeParameters, resolveParameters } from "../normalize/parameters.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import { Sink } from "../parser/handler.ts";
import { currentNameTable } from "../parser/names.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource, NO_PROJECT } from "../resources/source.ts";
import { withValidators } from "../validation/normalization.ts";
import { loadNamed } from "../validation/validate-file.ts";
import { unwrapping } from "./callbacks.ts";
import { arrayOf, checkBoolean, checkOptions, wrongValue } from "./check-options.ts";
import { doctypeText, isDomNode, xmlVersionOf } from "./dom-text.ts";
import { checkInput, type Input, trustedSource } from "./input.ts";
import { nameTableForCall, withNameTable } from "./name-tables.ts";
import { type Options, withCommonChecks } from "./options.ts";
import { dtdNameTables } from "./parse-document.ts";
import { workspaceFor } from "./workspace.ts";

export interface NormalizeOptions extends Options {
  /** Validates against these schemas, in place of those that the document names. */
  readonly schemas?: readonly Input[] | undefined;
}

/** A diagnostic that points to a node, since a tree has no lines. */
export interface DomProblem {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  /** The document, for a problem that is in no node of it. */
  readonly node: DomNode;
}

class DoctypeReader extends Sink {
  found: DocumentType | undefined = undefined;

  override doctype(doctype: DocumentType): void {
    this.found = doctype;
  }
}

/** What is known of a document's text and DTD. One that `parseDocument` did not make has only its doctype node to go by. */
function provenanceOf(document: DomDocument, needsDtd: boolean, environment: Environment): Provenance {
  const known = provenance.get(document);
  const source = new MemorySource("", { name: "<document>", authority: NO_PROJECT });
  const start = known?.start ?? { source, version: xmlVersionOf(document) };
  const node: DomDocumentType | undefined = childrenOf(document).find(
    ({ nodeType }) => nodeType === NodeType.DocumentType,
  );
  if (node === undefined || !needsDtd) return { start, doctype: undefined };
  if (known !== undefined && dtdNameTables.get(document) === currentNameTable()) return known;
  const text = `${doctypeText(node)}<root/>`;
  const reader = new DoctypeReader();
  readDocument(new MemorySource(text, start.source), reader, environment);
  return { start, doctype: reader.found };
}

function checkSchemas(schemas: unknown, what: string): void {
  arrayOf(checkInput)(schemas, what);
  if ((schemas as unknown[]).length === 0) throw new TypeError(`${what} names no schema`);
}

const PARAMETER_CHECKS = Object.fromEntries(Object.keys(DEFAULT_SETTINGS).map((name) => [name, checkBoolean]));
const NORMALIZE_CHECKS = withCommonChecks<NormalizeOptions>({ schemas: checkSchemas });

function withFewerErrors(problems: DomProblem[], { maxErrors = Number.POSITIVE_INFINITY }: Options): DomProblem[] {
  let errors = 0;
  // The list is the only verdict, so one error always stays.
  return problems.filter(({ severity }) => severity !== "error" || ++errors <= Math.max(maxErrors, 1));
}

/** `Document.normalizeDocument` of DOM Level 3, in place, for any standard DOM. Returns the errors and warnings. */
export function normalizeDocument(
  document: DomDocument,
  parameters: NormalizeParameters = {},
  options: NormalizeOptions = {},
): DomProblem[] {
  if (!isDomNode(document)) throw wrongValue("the document", "a DOM document", document);
  checkOptions(parameters, PARAMETER_CHECKS, "parameter");
  checkOptions(options, NORMALIZE_CHECKS);
  const nameTable = nameTableForCall(dtdNameTables.get(document));
  const problems = unwrapping(() => withNameTable(nameTable, () => normalize(document, parameters, options)));
  return withFewerErrors(problems, options);
}

function normalize(document: DomDocument, parameters: NormalizeParameters, options: NormalizeOptions): DomProblem[] {
  const settings = resolveParameters(parameters);
  const problems: DomProblem[] = [];
  let events: DomSource | undefined;
  const report = (
    { severity = "error", code, message, label, span }: Finding,
    node = events?.nodeAt(span) ?? document,
  ): void =>
    void problems.push({ severity, code, message: label === undefined ? message : `${message}; ${label}`, node });
  const attempt = <T>(action: () => T): T | undefined => {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      for (const finding of error.findings) report(finding);
      return undefined;
    }
  };

  const workspace = workspaceFor(options);
  const context = workspace.context((finding) => report(finding));
  const validates = settings.validate || settings["validate-if-schema"] || options.schemas !== undefined;
  const needsDtd = validates || settings["canonical-form"] || !settings["element-content-whitespace"];
  const { start, doctype } =
    attempt(() => provenanceOf(document, needsDtd, context)) ?? provenanceOf(document, false, context);
  const normalizer = new TreeNormalizer(document, settings, start.version, doctype?.dtd, report);
  normalizer.run();
  // Canonical form has the DTD's defaults written out, which sending the events supplies even with no validator.
  if (validates || (settings["canonical-form"] && doctype !== undefined)) {
    attempt(() => {
      const grammars =
        options.schemas &&
        loadNamed(
          options.schemas.map((input) => () => trustedSource(input, workspace)),
          workspace,
          context,
        );
      events = new DomSource(document, start, doctype);
      const writeBack = new WriteBack(document, events, settings);
      events.send(withValidators(settings, grammars, context, writeBack));
      writeBack.apply();
    });
  }
  normalizer.discard();
  return problems;
}
