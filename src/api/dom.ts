import { Fault, type Finding, type Severity } from "../diagnostics/finding.ts";
import { didYouMean } from "../diagnostics/wording.ts";
import { DomBuilder, type Provenance, provenance } from "../normalize/dom/builder.ts";
import { DomSource } from "../normalize/dom/dom-source.ts";
import {
  childrenOf,
  type DomDocument,
  type DomDocumentType,
  type DomImplementation,
  type DomNode,
  NodeType,
} from "../normalize/dom/nodes.ts";
import { TreeNormalizer } from "../normalize/dom/tree-normalizer.ts";
import { WriteBack } from "../normalize/dom/write-back.ts";
import { DEFAULT_SETTINGS, type NormalizeParameters, resolveParameters } from "../normalize/parameters.ts";
import type { DocumentType } from "../parser/dtd/declarations.ts";
import { Sink } from "../parser/handler.ts";
import { readDocument } from "../parser/read-document.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource } from "../resources/source.ts";
import { formatExternalId } from "../serialize/xml-writer.ts";
import { withValidators } from "../validation/normalization.ts";
import { loadNamed } from "../validation/validate-file.ts";
import { Workspace, type WorkspaceOptions } from "../workspace/workspace.ts";
import { call, documentSource, type Input, type Options, trustedSource } from "./support.ts";

/** Parses into a new document of any standard DOM implementation. Throws an `XmlError` if the input is ill-formed. */
export function parseDocument<Document extends DomDocument>(
  input: Input,
  implementation: DomImplementation<Document>,
  options: Options = {},
): Document {
  const builder = new DomBuilder(implementation, options.namespaces ?? true);
  call(options, (context, { parseOptions }) => readDocument(documentSource(input), builder, context, parseOptions));
  return builder.document;
}

export interface NormalizeOptions extends WorkspaceOptions {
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
  const version = (document as { xmlVersion?: unknown }).xmlVersion === "1.1" ? "1.1" : "1.0";
  const start = known?.start ?? { source: new MemorySource("", { name: "<document>" }), version };
  const node: DomDocumentType | undefined = childrenOf(document).find(
    ({ nodeType }) => nodeType === NodeType.DocumentType,
  );
  if (node === undefined || !needsDtd) return { start, doctype: undefined };
  if (known?.doctype !== undefined) return known;
  // One implementation keeps the quotes around the identifiers.
  const [publicId, systemId] = [node.publicId, node.systemId].map(
    (id) => id?.replace(/^(["'])(.*)\1$/s, "$2") || undefined,
  );
  const text = `<!DOCTYPE ${node.nodeName}${formatExternalId({ publicId, systemId })} [${node.internalSubset ?? ""}]><root/>`;
  const reader = new DoctypeReader();
  readDocument(new MemorySource(text, start.source), reader, environment);
  return { start, doctype: reader.found };
}

function checkNames(parameters: NormalizeParameters): void {
  const unknown = Object.keys(parameters).find((name) => !Object.hasOwn(DEFAULT_SETTINGS, name));
  if (unknown === undefined) return;
  throw new TypeError(
    `there is no parameter "${unknown}"; ${didYouMean(unknown, Object.keys(DEFAULT_SETTINGS)) ?? "see NormalizeParameters"}`,
  );
}

/** `Document.normalizeDocument` of DOM Level 3, in place, for any standard DOM. Returns the errors and warnings. */
export function normalizeDocument(
  document: DomDocument,
  parameters: NormalizeParameters = {},
  options: NormalizeOptions = {},
): DomProblem[] {
  checkNames(parameters);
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

  const workspace = new Workspace(options);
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
