/** The functions that XSLT adds to XPath (12 and 15), and the way to all the others that a stylesheet can call. */

import type { Name } from "../../parser/names.ts";
import { isAbsolute } from "../../platform/node.ts";
import { FileSource } from "../../resources/source.ts";
import { folderToUri, isAbsoluteUri, isFileUri, relativeUri, resolveSystemId } from "../../resources/uri.ts";
import type { TreeNode } from "../../tree/node.ts";
import { DEFAULT_DECIMAL_FORMAT } from "../../xpath/formatting/decimal-format.ts";
import { bindEagerly, callWith, letIn, opaque, reference, topOfTree, variableFor } from "../../xpath/ir/build.ts";
import type { Expression } from "../../xpath/ir/expression.ts";
import { LibraryFunction } from "../../xpath/ir/library-function.ts";
import type { Calls } from "../../xpath/runtime/function-items.ts";
import type { NodeSet } from "../../xpath/runtime/node-sets.ts";
import { rootOf } from "../../xpath/runtime/node-sets.ts";
import type { Site } from "../../xpath/syntax/expression-text.ts";
import type { CallScope, FunctionDefinition } from "../../xpath/v1/context.ts";
import { CORE_FUNCTIONS } from "../../xpath/v1/functions.ts";
import { type CallContext, callOf, library } from "../../xpath/v1/library.ts";
import { asStrings, type Value } from "../../xpath/v1/values.ts";
import { exsltLibrary } from "../exslt/libraries.ts";
import { formatNumber } from "./format-number.ts";
import { XSLT_NAMESPACE } from "./instructions.ts";
import type { Scope10 } from "./ir/scope.ts";
import { resolveName, undeclared } from "./names.ts";
import { isInstruction } from "./read/syntax.ts";
import type { Run } from "./run/run.ts";
import { UNNAMED } from "./stylesheet.ts";

type Call = CallContext<Run>;

const PROPERTIES = new Map<string, Value>([
  ["version", 1],
  ["vendor", "xmlsmith"],
  ["vendor-url", "https://www.npmjs.com/package/xmlsmith"],
]);

function nameIn({ site }: Call, text: string, defaultUri = ""): Name {
  return resolveName(text, site.expressionText.namespaces, () => site.span, defaultUri);
}

function key(call: Call, name: string, value: Value): NodeSet {
  const { run, node } = call;
  const { keys } = run.stylesheet;
  const keyName = nameIn(call, name);
  const declarations = keys.get(keyName.expanded);
  if (declarations !== undefined) return run.linker.key(declarations).find(run, asStrings(value), rootOf(node));
  run.recover(
    { ...undeclared("key", keyName, keys), span: call.site.expressionText.span },
    node,
    "key() finds nothing",
  );
  return [];
}

const KEY = library({ "node-set key(string, object)": { call: key, contextual: true, isPure: true } }).get(
  "key",
) as FunctionDefinition;

const BUILD_INDEX = new LibraryFunction(
  "op:build-index($site as item(), $root as node(), $key as xs:string) as item()?",
  {
    usesContext: true,
    *calls(run: Run, site: Site, node: TreeNode, name: string): Calls {
      const declarations = run.stylesheet.keys.get(nameIn({ run, site, node }, name).expanded);
      if (declarations !== undefined) yield* run.linker.key(declarations).indexOf(run, node.tree);
      return undefined;
    },
  },
);

/** Where building an index may recurse, it is a step of its own before the look-up, which can go to the heap. */
function expandKey([name, value]: readonly Expression[], site: Site, { context, focus }: CallScope): Expression {
  if (!(context as Scope10).linker.stylesheet.keysCallExtensions) return callOf("key", KEY, [name, value], site, focus);
  return letIn("key", name, (held) => {
    const built = callWith(site, BUILD_INDEX, [opaque(site, site), topOfTree(site, focus), held]);
    return bindEagerly(variableFor("built", built), built, callOf("key", KEY, [held, value], site, focus));
  });
}

function format(call: Call, number: number, pattern: string, name?: string): string {
  const { decimalFormats } = call.run.stylesheet;
  const formatName = name === undefined ? undefined : nameIn(call, name);
  const symbols = decimalFormats.get(formatName?.expanded ?? UNNAMED);
  if (formatName && !symbols) throw call.site.fault(undeclared("decimal format", formatName, decimalFormats));
  return formatNumber(number, pattern, symbols ?? DEFAULT_DECIMAL_FORMAT, call.site);
}

/** As in xsltproc, a file is named the way its document was, since a `file:` URI is of no use in a published page. */
function unparsedEntityUri({ node: { tree } }: Call, name: string): string {
  const entity = tree.unparsedEntities.get(name);
  if (entity === undefined) return "";
  const uri = resolveSystemId(entity.systemId, entity.baseUri);
  if (isAbsoluteUri(entity.systemId) || !isFileUri(uri) || !(tree.source instanceof FileSource)) return uri;
  return isAbsolute(tree.source.path) ? uri.replace(/^file:(\/\/(?=\/))?/, "") : relativeUri(uri, folderToUri("."));
}

function systemProperty(call: Call, text: string): Value {
  const { uri, local } = nameIn(call, text);
  return (uri === XSLT_NAMESPACE && PROPERTIES.get(local)) || "";
}

function isFunctionAvailable(call: Call, text: string): boolean {
  const { uri, local, expanded } = nameIn(call, text);
  const { functions, libraries } = call.run.stylesheet;
  return functions.has(expanded) || libraries.get(uri)?.has(local) || builtInFunction(uri, local) !== undefined;
}

const XSLT_FUNCTIONS = library(
  {
    "node-set document(object, node-set?)": {
      call: (call: Call, references: Value, bases?: NodeSet) => call.run.sourceDocuments.find(call, references, bases),
      contextual: true,
    },
    "node-set key(string, object)": { expand: expandKey },
    "string format-number(number, string, string?)": { call: format, contextual: true },
    "node-set current()": { expand: (_, site, { current }) => reference(site, current) },
    "string unparsed-entity-uri(string)": { call: unparsedEntityUri, contextual: true },
    "string generate-id(node?)": {
      call: ({ run }: Call, node?: TreeNode) => (node === undefined ? "" : run.sourceDocuments.identify(node)),
      contextual: true,
      defaultsToContext: true,
      // Nodes are numbered in the order in which they are asked about.
      isPure: false,
    },
    "object system-property(string)": { call: systemProperty, contextual: true },
    "boolean element-available(string)": {
      call: (call: Call, text: string) =>
        isInstruction(nameIn(call, text, call.site.expressionText.namespaces.defaultUri)),
      contextual: true,
    },
    "boolean function-available(string)": { call: isFunctionAvailable, contextual: true },
  },
  { isPure: true },
);

export function builtInFunction(uri: string, local: string): FunctionDefinition | undefined {
  return uri === "" ? (CORE_FUNCTIONS.get(local) ?? XSLT_FUNCTIONS.get(local)) : exsltLibrary(uri)?.get(local);
}

export function builtInNames(uri: string): string[] {
  return uri === "" ? [...CORE_FUNCTIONS.keys(), ...XSLT_FUNCTIONS.keys()] : [...(exsltLibrary(uri)?.keys() ?? [])];
}
