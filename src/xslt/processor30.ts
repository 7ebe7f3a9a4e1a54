/** Runs a stylesheet as XSLT 3.0. */

import { compiling, Fault } from "../diagnostics/finding.ts";
import { didYouMean, groupDigits, quote } from "../diagnostics/wording.ts";
import { NamespaceScope } from "../parser/namespace-scope.ts";
import { readDocument } from "../parser/read-document.ts";
import { Buffer } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import type { Write } from "../resources/output-file.ts";
import { FileSource, type Source } from "../resources/source.ts";
import { encodingOf } from "../serialize/methods.ts";
import {
  isParameterName,
  PARAMETER_KINDS,
  parseParameter,
  type SerializationParameters,
} from "../serialize/parameters.ts";
import type { Encoding } from "../text/encodings.ts";
import { DocumentCache, type ReadTree } from "../tree/document-cache.ts";
import { TreeNode } from "../tree/node.ts";
import { compileExpression, standardContext } from "../xpath/compile.ts";
import { decodeText } from "../xpath/functions/documents.ts";
import { jsonToItems } from "../xpath/functions/json.ts";
import { untyped } from "../xpath/runtime/atomic-values.ts";
import { DynamicContext } from "../xpath/runtime/dynamic-context.ts";
import { firstOf, type Item, type Sequence } from "../xpath/runtime/sequences.ts";
import { plainText } from "../xpath/syntax/expression-text.ts";
import { STANDARD_PREFIXES } from "../xpath/syntax/namespaces.ts";
import { toSequence } from "./functions/extensions.ts";
import { XSLT_NAMESPACE } from "./namespaces.ts";
import { checkParameterName, type GivenParameter, givenName } from "./parameters.ts";
import type { Processor, ProcessorOptions, TransformOptions } from "./processor.ts";
import type { XsltElement } from "./read/element.ts";
import type { Module } from "./read/modules.ts";
import type { ReadRecords } from "./records.ts";
import { type Deliver, ResultDocuments, serializedResult } from "./runtime/result-documents.ts";
import { Transformation } from "./runtime/transformation.ts";
import { compileStylesheet, type Invocation, type Stylesheet } from "./stylesheet.ts";

type ParameterValue = (context: DynamicContext, item: Item | undefined) => Sequence;

/** What a user may write in names and expressions: the standard prefixes, and those of the principal module. */
function prefixesOf(root: XsltElement | undefined): NamespaceScope {
  const declared = root?.namespaces.bindings() ?? [];
  return NamespaceScope.EMPTY.extend(new Map([...STANDARD_PREFIXES, ["xsl", XSLT_NAMESPACE], ...declared, ["", ""]]));
}

/** Text is untyped, so that it can stand for a value of whatever type the parameter declares. */
function compileParameter(given: GivenParameter, namespaces: NamespaceScope, { limits }: Environment): ParameterValue {
  if ("sequence" in given) return () => given.sequence;
  if ("value" in given) return () => (typeof given.value === "string" ? untyped(given.value) : toSequence(given.value));
  const text = plainText(given.expression, `<--param ${given.name}>`, namespaces);
  const procedure = compiling(() => compileExpression(text, standardContext(limits), { runsOnce: true }));
  return (context, item) => procedure.direct(context, item, 1, 1);
}

function staticValue(
  declaration: XsltElement,
  parameters: readonly GivenParameter[],
  environment: Environment,
): { value: Sequence } | undefined {
  const namespaces = prefixesOf(declaration);
  const given = parameters.findLast(
    ({ name }) => givenName(name, namespaces).expanded === declaration.requiredName.expanded,
  );
  return (
    given && { value: compileParameter(given, namespaces, environment)(new DynamicContext(environment), undefined) }
  );
}

function readSerialization(given: ReadonlyMap<string, string>, namespaces: NamespaceScope): SerializationParameters {
  const parameters: SerializationParameters = {};
  for (const [name, text] of given) {
    if (!isParameterName(name)) {
      const help = didYouMean(name, Object.keys(PARAMETER_KINDS));
      throw new Fault({ code: "usage/invalid", message: `${quote(name)} is not a serialization parameter`, help });
    }
    Object.assign(parameters, parseParameter(name, text, namespaces, "SEPM0016"));
  }
  return parameters;
}

function readInput(source: Source, context: Transformation): Sequence {
  if (!/\.json$/i.test(source.uri)) {
    const tree = context.readDocument(source);
    // Text from memory may have the URI of a module, which then means the module.
    if (!context.options.modules?.has(source.uri)) context.documents.set(source.uri, tree);
    return new TreeNode(tree, 0);
  }
  try {
    return jsonToItems(context, decodeText(source));
  } catch (error) {
    const fault = context.toFault(error);
    if (!(fault instanceof Fault)) throw fault;
    // No expression asked for this text, so the place in it is the finding's own.
    const [{ notes, ...finding }] = fault.findings;
    throw new Fault({ ...finding, span: notes?.[0]?.span, file: source.name });
  }
}

class HeldOutput {
  readonly pieces: Buffer[] = [];
  private length = 0;

  constructor(private readonly limits: Limits) {}

  readonly write: Write = (bytes) => {
    this.pieces.push(Buffer.from(bytes));
    this.length += bytes.length;
    if (this.length <= this.limits["markup-length"]) return;
    const [finding] = limitFault("markup-length", this.limits).findings;
    const message = `the result is longer than the ${groupDigits(this.limits["markup-length"])} bytes that can be held (the markup-length limit)`;
    throw new Fault({ ...finding, message, help: "write it to a file with -o, which needs no memory" });
  };
}

export class Processor30 implements Processor {
  private readonly stylesheet: Stylesheet;
  private readonly namespaces: NamespaceScope;
  private readonly overrides: SerializationParameters;
  private readonly parameters: ReadonlyMap<number, ParameterValue>;
  private readonly packages: readonly Source[] | undefined;
  private readonly documents = new DocumentCache();

  constructor(module: Module, environment: Environment, options: ProcessorOptions) {
    const { parameters = [], serialization = new Map() } = options;
    const staticParameters = (declaration: XsltElement) => staticValue(declaration, parameters, environment);
    this.stylesheet = compileStylesheet(module, environment, { ...options, staticParameters });
    this.packages = options.packages;
    this.namespaces = prefixesOf(this.stylesheet.top.root);
    this.overrides = compiling(() => readSerialization(serialization, this.namespaces));
    this.parameters = this.compileParameters(parameters, environment);
  }

  get method(): string | undefined {
    return this.overrides.method ?? this.stylesheet.output.parameters.method;
  }

  transform(source: Source | undefined, write: Write, environment: Environment, options: TransformOptions): Encoding {
    return this.documents.use((readTree) => this.run(source, write, environment, options, readTree));
  }

  /** The principal result is held back, so that a run that fails writes nothing. */
  private run(
    source: Source | undefined,
    write: Write,
    environment: Environment,
    options: TransformOptions,
    readTree: ReadTree,
  ): Encoding {
    const { stylesheet } = this;
    const { splitter } = options;
    const held = new HeldOutput(environment.limits);
    const writePrincipal = options.isDiscardable || splitter !== undefined ? write : held.write;
    let principalParameters = this.overrides;
    const deliver: Deliver = (uri, definition, limit, span) => {
      const parameters = this.withDefaults({ ...definition.parameters, ...this.overrides });
      const buildsTree = this.overrides.method === undefined ? definition.buildsTree : undefined;
      if (uri !== undefined && span !== undefined)
        return serializedResult({ parameters, buildsTree }, limit, options.openDocument(uri, span));
      principalParameters = parameters;
      return serializedResult({ ...definition, parameters, buildsTree }, limit, writePrincipal);
    };
    const results = new ResultDocuments(options.outputUri, deliver);
    const values = new Map([...this.parameters, ...this.compileParameters(options.parameters ?? [], environment)]);
    const context = new Transformation(environment, {
      onMessage: (text) => options.onMessage(text),
      documentFunction: options.documentFunction,
      reading: { ...options.reading, stripsSpace: stylesheet.top.stripsSpace, stripsIgnorableSpace: true },
      readTree,
      modules: stylesheet.modules,
      packages: this.packages,
      results,
      parameter({ requiredName }, inner) {
        const evaluate = values.get(requiredName.expanded);
        return evaluate && { value: evaluate(inner, inner.globalItem) };
      },
    });
    const records: ReadRecords | undefined =
      source &&
      splitter &&
      ((use) => {
        // The next record may be long in coming through a pipe. From a file, output keeps step with each piece read.
        let isDue = true;
        const onProgress = (offset: number): void => {
          isDue = true;
          options.reading?.onProgress?.(offset);
        };
        const onRecord = (record: TreeNode): void => {
          use(record);
          if (isDue) results.flushPrincipal();
          isDue = !(source instanceof FileSource);
        };
        const handler = splitter(onRecord, { stripsSpace: stylesheet.top.stripsSpace, stripsIgnorableSpace: true });
        readDocument(source, handler, environment, { ...options.reading, onProgress });
      });
    const selection = source === undefined || records !== undefined ? null : readInput(source, context);
    stylesheet.run(context, { ...this.invocationOf(selection, options), records }, results);
    for (const piece of held.pieces) write(piece);
    return encodingOf(principalParameters);
  }

  /** HTML is version 5 unless the stylesheet says otherwise, or is written for XSLT 2.0, whose default is 4. */
  private withDefaults(parameters: SerializationParameters): SerializationParameters {
    const isEarlier = (this.stylesheet.top.root?.inherited.version ?? 3) < 3;
    return isEarlier && parameters.version === undefined ? { "html-version": 4, ...parameters } : parameters;
  }

  private invocationOf(selection: Sequence | null, { initialTemplate, initialMode }: TransformOptions): Invocation {
    const nameOf = (text: string | undefined) => (text === undefined ? undefined : givenName(text, this.namespaces));
    return {
      selection,
      globalItem: selection === null ? undefined : firstOf(selection),
      template: nameOf(initialTemplate),
      mode: initialMode === "#unnamed" || initialMode === "#default" ? initialMode : nameOf(initialMode),
    };
  }

  private compileParameters(
    parameters: readonly GivenParameter[],
    environment: Environment,
  ): Map<number, ParameterValue> {
    const variables = parameters.length === 0 ? [] : this.stylesheet.top.componentsOfKind("variable");
    const globals = new Map(
      variables.map(({ element }) => [element.requiredName.expanded, { isParameter: element.kind === "param" }]),
    );
    const entries = parameters.map((given) => {
      const name = givenName(given.name, this.namespaces);
      checkParameterName(given.name, name, globals, environment.report);
      return [name.expanded, compileParameter(given, this.namespaces, environment)] as const;
    });
    return new Map(entries);
  }
}
