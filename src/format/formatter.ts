import { Fault } from "../diagnostics/finding.ts";
import { type ParseOptions, parse } from "../parser/parser.ts";
import type { Environment } from "../resources/environment.ts";
import { MemorySource, type Source } from "../resources/source.ts";
import * as digests from "./content-digest.ts"; // deferred
import { ContentSurvey } from "./content-survey.ts";
import { Layout } from "./layout.ts";
import type { FormatStyle } from "./style.ts";
import { WrittenText } from "./written-text.ts";

/** The result must not depend on what else the machine holds, so nothing outside the file is read. */
const FILE_ALONE: ParseOptions = { external: false, skipsEntities: true };

function surveyContent(
  source: Source,
  style: FormatStyle,
  environment: Environment,
  namespaces: boolean,
): [ContentSurvey, ParseOptions] {
  const survey = new ContentSurvey(style.preserve);
  const options = { ...FILE_ALONE, namespaces };
  try {
    parse(source, survey, environment, options);
    return [survey, options];
  } catch (error) {
    // The DTD that was not read may declare the prefix, by a default attribute.
    const isPrefix = error instanceof Fault && error.findings[0].code === "namespace/undeclared-prefix";
    if (isPrefix && survey.hasUnreadDtd) return surveyContent(source, style, environment, false);
    throw error;
  }
}

/** Whether two documents differ in nothing but the white space of element-only content. */
export function haveSameContent(
  original: Source,
  formatted: Source,
  environment: Environment,
  options = FILE_ALONE,
): boolean {
  const digestOf = (source: Source): string => {
    const digest = new digests.ContentDigest();
    parse(source, digest, environment, options);
    return digest.finish();
  };
  const expected = digestOf(original);
  try {
    return digestOf(formatted) === expected;
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
}

/** The bytes of a document, formatted. Throws if it is ill-formed, or if formatting would change its content. */
export function formatDocument(input: Source, style: FormatStyle, given: Environment, namespaces = true): Buffer {
  // Every pass sees the same bytes, even if the file changes meanwhile.
  const snapshot = (bytes: Uint8Array): MemorySource =>
    Object.assign(new MemorySource(bytes, input), { decoding: input.decoding });
  const source = snapshot(input.read());
  const environment = { ...given, report: () => {} };
  const [survey, options] = surveyContent(source, style, environment, namespaces);
  const written = new WrittenText(source, style.lineEnd);
  parse(source, new Layout(written, survey, style), environment, options);
  const formatted = written.finish();
  if (formatted.equals(source.content) || haveSameContent(source, snapshot(formatted), environment, options))
    return formatted;
  throw new Fault({
    code: "format/unsafe",
    message: `formatting would change the content of ${input.name}, so it was left alone`,
    help: "if its encoding is not UTF-8, convert it; otherwise this is a fault in xmlsmith",
    file: input.name,
  });
}
