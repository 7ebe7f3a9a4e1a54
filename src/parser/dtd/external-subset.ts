/** Reads external subsets, through the grammar pool. */
import { Fault, preventsJob, type Span } from "../../diagnostics/finding.ts";
import type { Environment } from "../../resources/environment.ts";
import { ExpansionMeter } from "../../resources/limits.ts";
import type { Source } from "../../resources/source.ts";
import type { XmlVersion } from "../../text/characters.ts";
import { EntityManager } from "../entity-manager.ts";
import { Input } from "../input.ts";
import { currentNameTable } from "../names.ts";
import { Scanner } from "../scanner.ts";
import { readXmlDeclaration } from "../xml-declaration.ts";
import type { EntityDeclaration } from "./declarations.ts";
import { DtdCursor } from "./dtd-cursor.ts";
import { SubsetBuilder } from "./subset-builder.ts";
import { SubsetScanner } from "./subset-scanner.ts";

/** All that the reading of an external subset depends on, besides its files. */
export interface SubsetSettings {
  readonly version: XmlVersion;
  readonly namespaces: boolean;
  readonly standalone: boolean;
}

/** [30] extSubset ::= TextDecl? extSubsetDecl */
export function readExternalSubset(
  source: Source,
  settings: SubsetSettings,
  environment: Environment,
  subset = new SubsetBuilder(settings.standalone),
): SubsetBuilder {
  const { limits } = environment;
  const scanner = new Scanner(new Input(source), limits, settings.namespaces);
  scanner.version = settings.version;
  const entities = new EntityManager(scanner, environment, new ExpansionMeter(limits), true);
  try {
    entities.admit(undefined);
    scanner.input.readWhole(limits);
    readXmlDeclaration(scanner, "entity");
    new SubsetScanner(new DtdCursor(scanner, entities, subset, "external", settings.standalone)).scan();
    return subset;
  } catch (error) {
    // Without the entities of a part that was not read, what follows may not parse. It does not count anyway (XML 5.1).
    if (subset.unread.length === 0 || !(error instanceof Fault) || preventsJob(error.findings[0])) throw error;
    return subset;
  } finally {
    entities.closeAll();
  }
}

/** For each external subset, the entities that reading it has been seen to look up. */
const consultedBy = new WeakMap<Environment["pool"], Map<string, Set<string>>>();
const MOST_LOCATIONS = 10_000;

function describeEntity(key: string, { value, publicId, systemId, baseUri }: EntityDeclaration): unknown {
  return [key, value ?? [publicId, systemId, baseUri]];
}

/** Whether any part of the subset was written in `document`, so that its findings would point there. */
function drawsTextFrom(subset: SubsetBuilder, document: Source): boolean {
  const isInDocument = (span: Span | undefined): boolean =>
    span?.source.origin(span.start, span.end).source === document;
  return (
    subset.validityFindings.some(({ span }) => isInDocument(span)) ||
    subset.markup.some((markup) => markup.kind !== "comment" && isInDocument(markup.span))
  );
}

/**
 * An external subset as the document with these settings sees it. Documents share one as long as their internal
 * subsets agree on every entity that reading it looks up; their other declarations do not matter to it.
 */
export function pooledExternalSubset(
  source: Source,
  document: Source,
  settings: SubsetSettings & { readonly internal: SubsetBuilder },
  environment: Environment,
): SubsetBuilder {
  const { pool, resources } = environment;
  const { version, namespaces, standalone, internal } = settings;
  const byLocation = consultedBy.get(pool) ?? new Map<string, Set<string>>();
  if (byLocation.size > MOST_LOCATIONS) {
    // The pool's keys for subsets are made from this, so both start afresh.
    byLocation.clear();
    pool.clear();
  }
  const consulted = byLocation.get(source.uri) ?? new Set<string>();
  consultedBy.set(pool, byLocation.set(source.uri, consulted));

  const declared = [
    ...[...internal.parameterEntities.keys()].map((name) => `%${name}`),
    ...[...internal.entities.keys()].map((name) => `&${name}`),
  ];
  const variant = (): string => {
    const overrides = declared.filter((key) => consulted.has(key));
    const entities = overrides.map((key) => describeEntity(key, internal.ownEntity(key) as EntityDeclaration));
    return JSON.stringify(["dtd-subset", version, namespaces, standalone, internal.unread.length > 0, entities]);
  };
  const unpooled = new Set<SubsetBuilder>();
  return pool.get({
    variant,
    sources: [source],
    resources,
    nameTable: currentNameTable(),
    compile() {
      const subset = new SubsetBuilder(standalone, internal);
      try {
        readExternalSubset(source, settings, environment, subset);
      } finally {
        for (const key of subset.consulted) consulted.add(key);
      }
      if (declared.some((key) => subset.consulted.has(key)) && drawsTextFrom(subset, document)) unpooled.add(subset);
      return subset;
    },
    isShareable: (subset) => !unpooled.has(subset),
  });
}
