/** `fn:transform`, which runs another stylesheet (Functions and Operators, 16.3.2). */

import type { QName } from "../../datatypes/primitives.ts";
import { Fault, preventsJob } from "../../diagnostics/finding.ts";
import { quote } from "../../diagnostics/wording.ts";
import { expandedId, type Name, nameFor } from "../../parser/names.ts";
import { Buffer } from "../../platform/node.ts";
import { MemorySource, NO_SOURCE, type Source } from "../../resources/source.ts";
import { resolveSystemId } from "../../resources/uri.ts";
import { mergeParameters, type SerializationParameters } from "../../serialize/parameters.ts";
import { TreeNode } from "../../tree/node.ts";
import { reading, referenceTo } from "../../xpath/functions/documents.ts";
import { option, stringOption } from "../../xpath/functions/options.ts";
import { staticBaseUri } from "../../xpath/functions/uris.ts";
import type { CallSite } from "../../xpath/ir/library-function.ts";
import type { ArrayItem } from "../../xpath/runtime/arrays.ts";
import { isAtomic, type TypedValue } from "../../xpath/runtime/atomic-values.ts";
import { describe, stringOf } from "../../xpath/runtime/describe.ts";
import type { DynamicContext } from "../../xpath/runtime/dynamic-context.ts";
import { DynamicError, fail } from "../../xpath/runtime/errors.ts";
import type { FunctionItem } from "../../xpath/runtime/function-items.ts";
import { MapBuilder, type MapItem } from "../../xpath/runtime/maps.ts";
import { rootOf } from "../../xpath/runtime/node-sets.ts";
import { type Item, itemsOf, type Sequence } from "../../xpath/runtime/sequences.ts";
import { parametersInMap } from "../../xpath/serialization/read-parameters.ts";
import { serializeToString } from "../../xpath/serialization/serialize-items.ts";
import { latestPackage } from "../packages/load.ts";
import { parseVersionRanges } from "../packages/versions.ts";
import type { XsltElement } from "../read/element.ts";
import { type Deliver, ResultDocuments } from "../runtime/result-documents.ts";
import { SequenceOutputter } from "../runtime/sequence-outputter.ts";
import { Parameters } from "../runtime/state.ts";
import { type SuppliedValue, Transformation } from "../runtime/transformation.ts";
import { compileStylesheet, type Invocation, type Stylesheet } from "../stylesheet.ts";

const BY_NAME = "map(xs:QName, item()*)";
const SOURCE_OPTIONS = [
  "stylesheet-location",
  "stylesheet-node",
  "stylesheet-text",
  "package-name",
  "package-location",
  "package-node",
  "package-text",
];

/** The values in a map whose keys are names, by `Name.expanded`. */
function valuesByName(options: MapItem, name: string): Map<number, Sequence> {
  const entries = (option(options, name, BY_NAME) as MapItem | undefined)?.entries() ?? [];
  return new Map(
    entries.map(({ key, value }) => [
      expandedId((key as TypedValue<QName>).value.uri, (key as TypedValue<QName>).value.local),
      value,
    ]),
  );
}

function suppliedFrom(values: ReadonlyMap<number, Sequence>): (declaration: XsltElement) => SuppliedValue {
  return ({ requiredName: { expanded } }) => (values.has(expanded) ? { value: values.get(expanded) } : undefined);
}

function nameOption(options: MapItem, name: string): Name | undefined {
  const given = (option(options, name, "xs:QName") as TypedValue<QName> | undefined)?.value;
  return given && nameFor(given.local, given.uri);
}

/** The library packages that the calling stylesheet was given. */
function packagesOf(context: DynamicContext): readonly Source[] {
  return (context instanceof Transformation ? context.options.packages : undefined) ?? [];
}

function packageNamed(context: DynamicContext, name: string, versions = "*"): Source {
  const fits =
    parseVersionRanges(versions) ?? fail("FOXT0002", `${quote(versions)} is not a range of package versions`);
  return (
    latestPackage(packagesOf(context), name, fits, context.environment) ??
    fail("FOXT0002", `no package ${quote(name)} of such a version is known`, "name its file with --package")
  );
}

/** A stylesheet that was read from a document has that document's rights, and any other those of its caller. */
function stylesheetSource(context: DynamicContext, callSite: CallSite, options: MapItem): Source {
  const eitherOf = (part: string): string =>
    options.find(`package-${part}`) === undefined ? `stylesheet-${part}` : `package-${part}`;
  const location = stringOption(options, eitherOf("location"));
  const node = option(options, eitherOf("node"), "node()") as TreeNode | undefined;
  const text = stringOption(options, eitherOf("text"));
  const name = stringOption(options, "package-name");
  if (SOURCE_OPTIONS.filter((each) => options.find(each) !== undefined).length !== 1)
    fail("FOXT0002", `transform() needs exactly one of ${SOURCE_OPTIONS.join(", ")}`);
  if (name !== undefined) return packageNamed(context, name, stringOption(options, "package-version"));
  if (location !== undefined)
    return reading("FOXT0002", () => context.environment.resources.open(referenceTo(callSite, location)));
  const { baseUri, span } = callSite.expressionText;
  const uri = resolveSystemId(
    stringOption(options, "stylesheet-base-uri") ?? node?.tree.baseUri(node.index) ?? "",
    baseUri,
  );
  const { authority } = node === undefined || node.tree.source === NO_SOURCE ? span.source : node.tree.source;
  return new MemorySource(text ?? serializeToString(node, { method: "xml" }), {
    name: "<stylesheet given to transform()>",
    uri,
    authority,
  });
}

/** The stylesheets that each call has compiled, which its runs on later documents reuse. */
const COMPILED = new WeakMap<CallSite, Map<string, Stylesheet>>();
const MOST_KEPT = 16;

/** Undefined unless the values are all atomic, since only those can be told apart by their text. */
function keyFor(source: Source, staticValues: ReadonlyMap<number, Sequence>): string | undefined {
  const values = [...staticValues].map(([name, value]) => [name, itemsOf(value)] as const);
  if (!values.every(([, items]) => items.every(isAtomic))) return undefined;
  const texts = values.map(([name, items]) => [name, items.map((item) => [describe(item), stringOf(item)])]);
  return JSON.stringify([source.uri, source.authority, texts]) + Buffer.from(source.read()).toString("latin1");
}

function compile(context: DynamicContext, callSite: CallSite, options: MapItem): Stylesheet {
  const source = stylesheetSource(context, callSite, options);
  const staticValues = valuesByName(options, "static-params");
  const key = keyFor(source, staticValues);
  const compiled = COMPILED.get(callSite) ?? new Map<string, Stylesheet>();
  const known = key === undefined ? undefined : compiled.get(key);
  if (known !== undefined) return known;
  const stylesheet = compileStylesheet({ source }, context.environment, {
    staticParameters: suppliedFrom(staticValues),
    packages: packagesOf(context),
  });
  if (compiled.size >= MOST_KEPT) compiled.clear();
  if (key !== undefined) COMPILED.set(callSite, compiled.set(key, stylesheet));
  return stylesheet;
}

function invocationOf(options: MapItem): Invocation {
  const node = option(options, "source-node", "node()") as TreeNode | undefined;
  const selection = options.find("initial-match-selection");
  const functionName = nameOption(options, "initial-function");
  const parametersIn = (name: string): Parameters => new Parameters([...valuesByName(options, name)].flat());
  return {
    selection: selection === undefined ? (node ?? null) : selection.value,
    globalItem: (option(options, "global-context-item", "item()") as Item | undefined) ?? (node && rootOf(node)),
    template: nameOption(options, "initial-template"),
    mode: nameOption(options, "initial-mode"),
    function: functionName && {
      name: functionName,
      args: (option(options, "function-params", "array(*)") as ArrayItem | undefined)?.members ?? [],
    },
    parameters: parametersIn("template-params"),
    tunnel: parametersIn("tunnel-params"),
  };
}

/** Keeps each result in memory, and gives it to `keep` in the form that was asked for. */
function deliverInMemory(
  format: string,
  overrides: SerializationParameters,
  baseUri: string,
  keep: (uri: string | undefined, result: Sequence) => void,
): Deliver {
  return (uri, { parameters }, limit) => {
    const out = new SequenceOutputter(limit);
    const result = (): Sequence => {
      if (format === "serialized") return serializeToString(out.items, mergeParameters(parameters, overrides));
      // Escaping can be disabled only in a result that is serialized.
      for (const item of out.items) if (item instanceof TreeNode) item.tree.rawRanges = undefined;
      if (format === "raw") return out.items;
      const document = new SequenceOutputter(limit);
      document.startDocument(uri ?? baseUri);
      document.append(out.items);
      document.endDocument();
      return document.items[0];
    };
    const close = (): void => keep(uri, result());
    return { out, isEmpty: () => out.items.length === 0, close };
  };
}

export function transform(outer: DynamicContext, callSite: CallSite, options: MapItem): MapItem {
  const format = stringOption(options, "delivery-format") ?? "document";
  if (!/^(document|serialized|raw)$/.test(format)) fail("FOXT0002", `"${format}" is not a delivery format`);
  const givenBase = stringOption(options, "base-output-uri");
  const baseUri = resolveSystemId(givenBase ?? "output", staticBaseUri(callSite));
  const overrides = option(options, "serialization-params", "map(*)") as MapItem | undefined;
  const postProcess = option(options, "post-process", "function(xs:string, item()*) as item()*") as
    | FunctionItem
    | undefined;
  const built = new MapBuilder();
  const keep = (uri: string | undefined, result: Sequence): void => {
    const key = uri ?? (givenBase === undefined ? "output" : baseUri);
    built.set(key, postProcess === undefined ? result : postProcess.direct(outer, [key, result]));
  };
  const results = new ResultDocuments(
    baseUri,
    deliverInMemory(format, overrides ? parametersInMap(overrides) : {}, baseUri, keep),
  );
  try {
    const stylesheet = compile(outer, callSite, options);
    const inherited = outer instanceof Transformation ? outer.options : { onMessage: () => {} };
    const readingOptions = {
      ...("reading" in inherited ? inherited.reading : {}),
      stripsSpace: stylesheet.top.stripsSpace,
      stripsIgnorableSpace: true,
    };
    const context = new Transformation(outer.environment, {
      ...inherited,
      reading: readingOptions,
      // The caller's cache holds trees that were stripped by the caller's rules.
      readTree: undefined,
      modules: stylesheet.modules,
      results,
      parameter: suppliedFrom(valuesByName(options, "stylesheet-params")),
    });
    context.depth = outer.depth + 1;
    stylesheet.run(context, invocationOf(options), results);
  } catch (error) {
    const finding = error instanceof Fault ? error.findings[0] : undefined;
    if (finding?.rule === undefined || preventsJob(finding)) throw error;
    // The caller may catch it, and otherwise it is reported where it happened.
    outer.site = finding.span === undefined ? outer.site : { span: finding.span };
    const { cause } = error as Fault;
    throw new DynamicError(finding.rule, finding.message, {
      ...(cause instanceof DynamicError ? cause.attached : {}),
      code: finding.code,
      help: finding.help,
      notes: finding.notes,
    });
  }
  return built.build();
}
