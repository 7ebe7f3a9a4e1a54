/** Which files a run works on. */
import { resolve } from "node:path";
import type { Config } from "../../src/config/config.ts";
import type { AccessedFiles } from "../../src/dependencies/accessed-files.ts";
import { Fault } from "../../src/diagnostics/finding.ts";
import {
  AMBIGUOUS_EXTENSIONS,
  hasExtension,
  startsAsXml,
  typeScriptTest,
  verdictOfName,
} from "../../src/file-search/file-types.ts";
import { type FileFilter, type Found, findFiles } from "../../src/file-search/find-files.ts";
import type { StagedFiles } from "../../src/git/staged-files.ts";
import * as stagedInputs from "../../src/git/staged-inputs.ts"; // deferred
import { DISK } from "../../src/resources/files.ts";
import { UNTRUSTED } from "../../src/resources/source.ts";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface Selection {
  readonly paths: readonly string[];
  /** What a folder walk takes, in place of the XML extensions. */
  readonly extensions: readonly string[] | undefined;
  /** Whether the configuration's `ignore` holds even for a file that is named outright, as a hook names them. */
  readonly ignoresNamed: boolean;
  readonly hasInput: () => boolean;
  readonly config: Config | undefined;
  /** Whether a named file is left out if its extension is ambiguous and it is not XML. */
  readonly skipsNonXml: boolean;
  readonly staged: StagedFiles | undefined;
  readonly shard: Shard | undefined;
  readonly accessed: AccessedFiles | undefined;
  /** It may be XML and lie in a searched folder, but it is no input. */
  readonly reportFile: string | undefined;
}

export function usageFault(message: string, help?: string): Fault {
  return new Fault({ code: "usage/invalid", message, help });
}

/** Whether a file that its name does not rule out is XML. */
function isXml(path: string, { config, staged, accessed }: Selection): boolean {
  const verdict = verdictOfName(path);
  if (verdict === "xml" || verdict === "other" || config?.names(path)) return true;
  const look = (): boolean => startsAsXml(() => (staged ?? DISK).open(path, UNTRUSTED), verdict);
  if (look()) return true;
  accessed?.addPassedOver(path, look);
  return false;
}

function filterFor(selection: Selection): FileFilter {
  const { paths, extensions, config } = selection;
  if (extensions !== undefined) return { mayMatch: (path) => hasExtension(path, extensions), matches: () => true };
  if (paths.length === 0 && config?.settings.files !== undefined)
    return { mayMatch: (path) => config.lists(path), matches: () => true };
  const isTypeScript = typeScriptTest(selection.staged ?? DISK);
  return {
    mayMatch: (path) => (verdictOfName(path) !== "other" && !isTypeScript(path)) || config?.names(path) === true,
    matches: (path) => isXml(path, selection),
  };
}

function candidates(selection: Selection): Found[] {
  const { paths, hasInput, config, staged, accessed } = selection;
  const reportFile = selection.reportFile && resolve(selection.reportFile);
  const isIgnored = (path: string, isFolder: boolean): boolean =>
    config?.isIgnored(path, isFolder) === true || (reportFile !== undefined && resolve(path) === reportFile);
  const options = { filter: filterFor(selection), isIgnored, observer: accessed };
  if (staged !== undefined) return stagedInputs.findStaged(paths, staged, options);
  if (paths.length > 0) return findFiles(paths, options);
  if (config !== undefined) return findFiles([config.folder], options);
  if (hasInput()) return [{ path: "-", isRegularFile: false }];
  throw usageFault("no input was given", "name a file, a folder or a glob, or pipe a document in");
}

export function selectInputs(selection: Selection): Found[] {
  const { config, ignoresNamed, skipsNonXml, shard, staged } = selection;
  let inputs = candidates(selection);
  if (ignoresNamed && config !== undefined)
    inputs = inputs.filter(({ path }) => path === "-" || !config.isIgnored(path));
  if (skipsNonXml) {
    const { mayMatch, matches } = filterFor(selection);
    const isNamesake = (path: string): boolean =>
      hasExtension(path, AMBIGUOUS_EXTENSIONS) && !(mayMatch(path) && matches(path));
    inputs = inputs.filter((input) => "fault" in input || !input.isRegularFile || !isNamesake(input.path));
  }
  if (shard !== undefined) inputs = inputs.filter((_, i) => i % shard.count === shard.index - 1);
  staged?.expect(inputs.map(({ path }) => path));
  return inputs;
}
