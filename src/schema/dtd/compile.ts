import { Fault } from "../../diagnostics/finding.ts";
import { readExternalSubset } from "../../parser/dtd/external-subset.ts";
import { combineSubsets } from "../../parser/dtd/subset-builder.ts";
import { unreadFinding } from "../../parser/dtd/unread.ts";
import type { Grammar, Schema, SchemaContext } from "../provider.ts";
import { checkDeclarations, lintDeclarations } from "./declaration-checks.ts";
import { DtdValidator } from "./validator.ts";

/** Compiles a DTD that is given apart from any document. */
export function compileDtd([{ source }]: readonly Schema[], context: SchemaContext): Grammar {
  // A DTD knows nothing of namespaces, and this one may be meant for documents that have none.
  const namespaces = false;
  const subset = readExternalSubset(source, { version: "1.0", namespaces, standalone: false }, context);
  const [unread] = subset.unread;
  if (unread !== undefined) throw new Fault(unreadFinding(unread));
  const dtd = combineSubsets([subset]);
  for (const finding of [...checkDeclarations(dtd, namespaces), ...lintDeclarations(dtd)]) context.report(finding);
  return { createValidator: ({ report }, next) => new DtdValidator({ dtd, report, namespaces }, next) };
}
