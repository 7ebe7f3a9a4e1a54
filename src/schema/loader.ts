/** Finds each schema's language, and compiles it through the pool. */

import { CompileFault, compiling, Fault, type Finding, isError, type Report } from "../diagnostics/finding.ts";
import { listOf } from "../diagnostics/wording.ts";
import type { StartTag } from "../parser/events.ts";
import { Sink } from "../parser/handler.ts";
import { currentNameTable } from "../parser/names.ts";
import { parse } from "../parser/parser.ts";
import { Buffer } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import { limitFault } from "../resources/limits.ts";
import type { Resources } from "../resources/resources.ts";
import type { Source } from "../resources/source.ts";
import type { Grammar, Schema, SchemaContext, SchemaProvider, SchemaSettings } from "./provider.ts";

/** Stops the parser at the root element, by throwing a `FoundRoot`. */
class RootFinder extends Sink {
  override startElement({ name }: StartTag): void {
    throw new FoundRoot(name.uri);
  }
}

class FoundRoot {
  constructor(readonly namespace: string) {}
}

/** Undefined if the source does not start like XML. */
function rootNamespace({ source }: Schema, environment: Environment): string | undefined {
  try {
    parse(
      source,
      new RootFinder(),
      { ...environment, report: () => {} },
      { skipsEntities: true, stopsAtFirstError: true },
    );
  } catch (error) {
    if (error instanceof FoundRoot) return error.namespace;
    if (!(error instanceof Fault) || error.findings[0].code.startsWith("resource/")) throw error;
  }
  return undefined;
}

/** Recognizes a DTD or a compact RELAX NG schema by its text, for a source with no extension, such as a pipe. */
function byText(source: Source, providers: readonly SchemaProvider[]): SchemaProvider | undefined {
  if (/\.[^/]*$/.test(source.uri)) return undefined;
  const text = Buffer.from(source.read()).toString();
  const withExtension = (extension: string) => providers.find(({ extensions }) => extensions?.includes(extension));
  if (!/^\s*[<%]/.test(text)) return /\b(element|grammar|include)\b/.test(text) ? withExtension(".rnc") : undefined;
  return /<!(ELEMENT|ENTITY)\s/.test(text) && !text.includes("<!DOCTYPE") ? withExtension(".dtd") : undefined;
}

function findProvider(schema: Schema, providers: readonly SchemaProvider[], environment: Environment): SchemaProvider {
  const { source, mediaType, namespace, inline, namedAt } = schema;
  const byNamespace = (uri: string | undefined): SchemaProvider | undefined =>
    uri === undefined ? undefined : providers.find(({ namespaces }) => namespaces?.includes(uri));
  const named = providers.find(
    ({ mediaTypes }) => mediaType !== undefined && mediaTypes?.includes(mediaType.toLowerCase()),
  );
  const path = source.uri.toLowerCase();
  const byExtension = inline
    ? undefined
    : providers.find(({ extensions }) => extensions?.some((end) => path.endsWith(end)));
  // Editors give a compact schema the namespace of the XML syntax, so an extension that is not XML's outranks it.
  const isNotXml = byExtension !== undefined && byExtension.namespaces === undefined;
  let provider = named ?? (isNotXml ? byExtension : undefined) ?? byNamespace(namespace) ?? byExtension;
  if (!inline) provider ??= byNamespace(rootNamespace(schema, environment)) ?? byText(source, providers);
  if (provider !== undefined) return provider;
  throw new Fault({
    code: "schema/unknown-language",
    message: `${inline ? "this schema" : source.name} is in no schema language that is known`,
    help: `the language is found from the root namespace, or from the extension: ${listOf(providers.flatMap(({ extensions = [] }) => extensions))}`,
    span: namedAt,
    file: source.name,
  });
}

/** Providers from different programs may share a language name, so the pool tells them apart by number. */
const providerNumbers = new WeakMap<SchemaProvider, number>();
let providerCount = 0;

function poolVariant(provider: SchemaProvider, { forAttributes, rulesOnly }: Schema, settings: SchemaSettings): string {
  if (!providerNumbers.has(provider)) providerNumbers.set(provider, ++providerCount);
  return `${providerNumbers.get(provider)} ${!forAttributes} ${!rulesOnly} ${settings.strictness} ${settings.embeddedRules} ${settings.xsdVersion}`;
}

/** A grammar with the warnings about its schema, which every run that uses it is given once. */
interface Compiled {
  readonly grammar: Grammar;
  readonly warnings: readonly Finding[];
  readonly warnedRuns: WeakSet<Resources>;
}

/** Passes each finding on once, for a compiler that meets the same fault each time that a file is used. */
export function withoutRepeats(report: Report): Report {
  const reported = new Set<string>();
  return (finding) => {
    const key = `${finding.span?.source.uri} ${finding.span?.start} ${finding.message}`;
    if (reported.has(key)) return;
    reported.add(key);
    report(finding);
  };
}

/** A context whose `load` knows `providers`, of which earlier ones take precedence. */
export function schemaContext(
  environment: Environment,
  providers: readonly SchemaProvider[],
  settings: SchemaSettings,
  loading: readonly string[] = [],
): SchemaContext {
  const { pool, resources, limits } = environment;

  function compile(provider: SchemaProvider, schemas: readonly Schema[]): Compiled {
    const [{ source, inline, namedAt }] = schemas;
    if (!inline && loading.includes(source.uri)) {
      throw new Fault({
        code: "schema/circular",
        message: `${source.name} refers to itself`,
        span: namedAt,
        file: source.name,
      });
    }
    if (loading.length >= limits["entity-depth"]) throw limitFault("entity-depth", limits, namedAt);
    const findings: Finding[] = [];
    const report = (finding: Finding): void => void findings.push(finding);
    try {
      const grammar = provider.compile(
        schemas,
        schemaContext({ ...environment, report }, providers, settings, [...loading, source.uri]),
      );
      if (!findings.some(isError)) return { grammar, warnings: findings, warnedRuns: new WeakSet() };
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      for (const finding of error.findings) report(finding);
    }
    throw new CompileFault(findings);
  }

  function pooled(provider: SchemaProvider, schemas: readonly Schema[]): Compiled {
    if (schemas.some(({ inline }) => inline)) return compile(provider, schemas);
    return pool.get({
      variant: () => poolVariant(provider, schemas[0], settings),
      sources: schemas.map(({ source }) => source),
      resources,
      nameTable: currentNameTable(),
      compile: () => compile(provider, schemas),
    });
  }

  function load(schemas: readonly Schema[]): Grammar[] {
    const sets: { provider: SchemaProvider; members: Schema[] }[] = [];
    for (const schema of schemas) {
      const provider = findProvider(schema, providers, environment);
      const set = provider.combinesSchemas
        ? sets.find((other) => other.provider === provider && !other.members[0].rulesOnly === !schema.rulesOnly)
        : undefined;
      if (set === undefined) sets.push({ provider, members: [schema] });
      else set.members.push(schema);
    }
    return sets.map(({ provider, members }) => {
      const { grammar, warnings, warnedRuns } = pooled(provider, members);
      if (!warnedRuns.has(resources)) for (const warning of warnings) environment.report(warning);
      warnedRuns.add(resources);
      return grammar;
    });
  }

  const { xinclude, report } = environment;
  return { resources, limits, pool, xinclude, report, settings, load: (schemas) => compiling(() => load(schemas)) };
}
