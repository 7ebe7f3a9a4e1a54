/** Turns the paths that a user gives into files. */
import { type Dirent, existsSync, readdirSync, readFileSync, type Stats, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import * as ignore from "ignore"; // deferred
import * as picomatch from "picomatch"; // deferred
import type { Finding } from "../diagnostics/finding.ts";
import { fileFault } from "../resources/file-errors.ts";
import { displayPath, isAbsoluteUri } from "../resources/uri.ts";
import { FETCHED_FOLDER } from "./project.ts";

/** What a folder walk takes for XML. Extensions that are as often something else (.ts, .config, .html) are left out. */
export const XML_EXTENSIONS: readonly string[] = (
  "xml xsd xsl xslt rng sch nvdl svg xhtml xht mml wsdl wadl xpl xproc xspec rdf owl rss atom opml kml gpx gml tcx " +
  "xlf xliff tmx tbx dita ditamap ditaval dbk docbook tei odd opf ncx smil fo fb2 musicxml plist entitlements " +
  "storyboard xib xcscheme xcworkspacedata csproj vbproj fsproj vcxproj sqlproj proj props targets nuspec resx xaml " +
  "axaml slnx wxs wxi wxl vsixmanifest appxmanifest ruleset runsettings pom fxml jelly jrxml jnlp tld xmi ecore " +
  "bpmn dmn scxml graphml dae x3d glade qrc xul xbrl"
).split(" ");

export const SCHEMA_EXTENSIONS: readonly string[] = ["dtd", "xsd", "rng", "rnc", "nvdl", "sch"];

const SKIPPED_FOLDERS = new Set([".git", ".hg", ".svn", "node_modules", FETCHED_FOLDER]);

/** A file to work on, or the reason why a path gave none. */
export type Found =
  { readonly path: string; readonly isRegularFile: boolean } | { readonly path: string; readonly fault: Finding };

type PathTest = (absolutePath: string, isFolder: boolean) => boolean;

export interface FindOptions {
  /** Which of its files a folder gives. */
  takes(path: string): boolean;
  /** Paths that folders and globs leave out. */
  readonly isIgnored?: PathTest | undefined;
  /** Told of each folder that is searched. */
  readonly onFolder?: ((folder: string) => void) | undefined;
}

export function toSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function hasExtension(path: string, extensions = XML_EXTENSIONS): boolean {
  return extensions.includes(/\.([^./\\]+)$/.exec(path)?.[1].toLowerCase() ?? "");
}

/** `outer` with the rules of the folder's own `.gitignore`, which take precedence. */
function withGitignore(folder: string, outer: PathTest): PathTest {
  const file = join(folder, ".gitignore");
  if (!statOf(file)?.isFile()) return outer;
  const rules = ignore.default({ ignorecase: false, allowRelativePaths: true }).add(readFileSync(file, "utf8"));
  return (path, isFolder) => {
    const { ignored, unignored } = rules.test(toSlashes(relative(folder, path)) + (isFolder ? "/" : ""));
    return ignored || (!unignored && outer(path, isFolder));
  };
}

/** The rules that the folders above `folder` give, up to its git root. A folder that is itself ignored has none. */
function inheritedGitignore(folder: string): PathTest {
  const nothing: PathTest = () => false;
  const above: string[] = [];
  for (let current = folder; !existsSync(join(current, ".git")); current = dirname(current)) {
    if (current === dirname(current)) return nothing;
    above.unshift(dirname(current));
  }
  const test = above.reduce((outer, parent) => withGitignore(parent, outer), nothing);
  return above.length > 0 && test(folder, true) ? nothing : test;
}

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The files below a folder, in a fixed order. Links to files count; links to folders are not followed. */
function* walk(folder: string, outer: PathTest, options: FindOptions, depth: number): Iterable<Found> {
  let entries: Dirent[];
  options.onFolder?.(folder);
  try {
    entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    yield { path: folder, fault: fileFault("read", displayPath(folder), error).findings[0] };
    return;
  }
  const isGitignored = withGitignore(resolve(folder), outer);
  for (const entry of entries) {
    const path = join(folder, entry.name);
    const absolute = resolve(path);
    const isFolder = entry.isDirectory();
    if (isGitignored(absolute, isFolder) || options.isIgnored?.(absolute, isFolder)) continue;
    if (isFolder && depth > 1 && !SKIPPED_FOLDERS.has(entry.name)) yield* walk(path, isGitignored, options, depth - 1);
    else if (entry.isFile() || (entry.isSymbolicLink() && statOf(path)?.isFile())) yield { path, isRegularFile: true };
  }
}

function search(
  folder: string,
  matches: (path: string) => boolean,
  options: FindOptions,
  depth = Number.POSITIVE_INFINITY,
): Found[] {
  const all = [...walk(folder, inheritedGitignore(resolve(folder)), options, depth)];
  return all.filter((found) => "fault" in found || matches(found.path));
}

function expand(path: string, options: FindOptions): Found[] {
  const stats = path === "-" ? undefined : statOf(path);
  if (stats?.isDirectory()) return search(path, options.takes, options);
  if (path === "-" || stats !== undefined) return [{ path, isRegularFile: stats?.isFile() === true }];
  const { base, glob, isGlob } = picomatch.default.scan(toSlashes(path));
  // Opening a file that is not there says why.
  if (!isGlob || isAbsoluteUri(path)) return [{ path, isRegularFile: true }];
  const folder = base || ".";
  if (!statOf(folder)?.isDirectory()) return [];
  const matches = picomatch.default(glob, { dot: true });
  const depth = glob.includes("**") ? Number.POSITIVE_INFINITY : glob.split("/").length;
  return search(folder, (file) => matches(toSlashes(relative(folder, file))), options, depth);
}

/** Each path is a file, a folder, a glob or `-`. A file that is named outright is taken whatever it is, and once. */
export function findFiles(paths: readonly string[], options: FindOptions): Found[] {
  const files = new Map<string, Found>();
  for (const path of paths) {
    const found = expand(path, options);
    if (found.length === 0) {
      const message = statOf(path) === undefined ? `no file matches ${path}` : `there is no file to work on in ${path}`;
      const help =
        "folders and globs leave out what .gitignore or the configuration ignores; a file can be named outright";
      found.push({ path, fault: { code: "usage/no-files", message, help } });
    }
    for (const file of found) {
      files.set(file.path === "-" ? "-" : resolve(file.path), file);
    }
  }
  return [...files.values()];
}

const SAMPLE = 32;

/** About how much the files hold, from a sample, which spares a system call for each. */
export function estimateBytes(files: readonly Found[]): number {
  const step = Math.ceil(files.length / SAMPLE);
  return step * files.reduce((sum, { path }, i) => sum + (i % step === 0 ? (statOf(path)?.size ?? 0) : 0), 0);
}
