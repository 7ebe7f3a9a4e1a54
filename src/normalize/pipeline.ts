import type { Report } from "../diagnostics/finding.ts";
import type { Handler } from "../parser/handler.ts";
import type { Write } from "../resources/output-file.ts";
import * as xmlWriter from "../serialize/xml-writer.ts"; // deferred
import { type Encoding, UTF_8 } from "../text/encodings.ts";
import { type CanonicalOptions, CanonicalWriter } from "./canonical-writer.ts";
import type { Settings } from "./parameters.ts";
import { StructureFilter } from "./structure-filter.ts";
import { needsTextFilter, TextFilter } from "./text-filter.ts";

export interface OutputForm extends Omit<CanonicalOptions, "comments"> {
  /** UTF-8 unless given. Canonical XML is always UTF-8. */
  readonly encoding?: Encoding | undefined;
}

/** The handler that normalizes a document's events and writes them. It holds only the filters that have work to do. */
export function normalizingWriter(settings: Settings, form: OutputForm, write: Write, report: Report): Handler {
  const { encoding = UTF_8 } = form;
  const isCanonical = settings["canonical-form"];
  const writer = isCanonical
    ? new CanonicalWriter(write, { ...form, comments: settings.comments })
    : new xmlWriter.XmlWriter(write, { encoding });
  if (needsTextFilter(settings, encoding))
    return new StructureFilter(settings, new TextFilter(settings, encoding, report, writer));
  return isCanonical ? writer : new StructureFilter(settings, writer);
}
