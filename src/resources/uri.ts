/** The one place where paths and URIs are converted and references resolved. */
import { Buffer, IS_WINDOWS, posix, resolve, sep, win32, workingFolder } from "../platform/node.ts";
import { decodeName, encodeName } from "./file-names.ts";

export type Platform = "posix" | "win32";

export const HOST: Platform = IS_WINDOWS ? "win32" : "posix";

/** A drive letter is not a scheme, so schemes have two letters or more. */
const SCHEME = /^[a-z][a-z0-9+.-]+:/i;
const DRIVE = /^[a-z]:[\\/]/i;

/** A POSIX path that normalizing would change: it is empty, or has an empty, `.` or `..` segment. */
const NOT_NORMAL = /(^|\/)\.\.?(\/|$)|\/\/|\/$|^$/;
/** One that needs no escape in a URI. */
const PLAIN_PATH = /^[\w./-]+$/;

export function isAbsoluteUri(reference: string): boolean {
  return SCHEME.test(reference);
}

export function isFileUri(uri: string): boolean {
  return /^file:/i.test(uri);
}

/** A local file's URI as Java writes it: `file:/path`, without the empty authority. */
export function shortFileUri(uri: string): string {
  return uri.replace(/^file:\/\/(?=\/[^/])/, "file:");
}

/** The same in the form that is used here, so that one file has one URI. */
export function longFileUri(uri: string): string {
  return uri.replace(/^file:(?=\/[^/])/, "file://");
}

function percentEncode(text: string): string {
  return encodeName(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Escapes the characters that a system identifier may hold and a URI may not (XML 4.2.2). */
export function escapeUri(reference: string): string {
  return reference.replace(/[^!-~]+|["<>\\^`{|}]/g, percentEncode);
}

/** A `%` that starts no valid escape stands for itself. */
export function unescapeUri(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => decodeName(Buffer.from(run.replaceAll("%", ""), "hex")));
}

let lastFolder = { path: "", uri: "" };

function workingFolderUri(): string {
  if (lastFolder.path !== workingFolder())
    lastFolder = { path: workingFolder(), uri: pathToUri(".").replace(/\/?$/, "/") };
  return lastFolder.uri;
}

/** The URI of a file in the working folder, whose name is already escaped. */
export function inWorkingFolder(escapedName: string): string {
  return workingFolderUri() + escapedName;
}

/** The `file:` URI of a path, which may be relative to the working folder. */
export function pathToUri(file: string, platform: Platform = HOST): string {
  if (platform === "posix" && PLAIN_PATH.test(file) && !NOT_NORMAL.test(file))
    return file.startsWith("/") ? `file://${file}` : workingFolderUri() + file;
  let absolute = (platform === "win32" ? win32 : posix).resolve(file);
  if (platform === "win32") absolute = absolute.replaceAll("\\", "/");
  const escaped = escapeUri(absolute.replace(/[%#?[\]]/g, percentEncode));
  if (platform === "posix") return `file://${escaped}`;
  return escaped.startsWith("//") ? `file:${escaped}` : `file:///${escaped}`;
}

/** The URI of a folder, against which the names of its files resolve. */
export function folderToUri(folder: string): string {
  return pathToUri(folder).replace(/\/?$/, "/");
}

/** The path of a local `file:` URI; undefined for any other URI. */
export function uriToPath(uri: string, platform: Platform = HOST): string | undefined {
  if (!isFileUri(uri)) return undefined;
  const { authority = "", path: escaped } = splitUri(uri);
  const file = unescapeUri(escaped);
  const isLocal = authority === "" || authority.toLowerCase() === "localhost";
  if (platform === "posix") return isLocal ? file : undefined;
  const rooted = isLocal ? file.replace(/^\/([a-z])[:|]/i, "$1:") : `//${authority}${file}`;
  return rooted.replaceAll("/", "\\");
}

interface UriParts {
  scheme?: string;
  authority?: string;
  path: string;
  query?: string;
  fragment?: string;
}

/** Splits a URI reference into its five parts, as appendix B of RFC 3986 does. */
function splitUri(uri: string): UriParts {
  const [, scheme, authority, path, query, fragment] =
    /^(?:([a-z][a-z0-9+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is.exec(uri) as RegExpExecArray;
  return { scheme, authority, path, query, fragment };
}

/** Puts the parts together again (RFC 3986, 5.3). */
function joinUri({ scheme, authority, path, query, fragment }: UriParts): string {
  const part = (before: string, value: string | undefined, after = ""): string =>
    value === undefined ? "" : before + value + after;
  return part("", scheme, ":") + part("//", authority) + path + part("?", query) + part("#", fragment);
}

/** RFC 3986 5.2.4, except that a relative path keeps the `..` segments that it cannot remove. */
function removeDotSegments(path: string): string {
  if (!/(^|\/)\.\.?(\/|$)/.test(path)) return path;
  const rooted = path.startsWith("/");
  const segments = path.split("/").slice(rooted ? 1 : 0);
  const kept: string[] = [];
  for (const segment of segments) {
    if (segment === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (segment === ".." ? !rooted : segment !== ".") kept.push(segment);
  }
  if (segments.at(-1) === "." || segments.at(-1) === "..") kept.push("");
  return (rooted ? "/" : "") + kept.join("/");
}

/** RFC 3986 5.2.2. Neither side is escaped or checked, so IRIs and relative bases pass through. */
export function resolveUri(reference: string, base: string): string {
  const target = splitUri(reference);
  if (target.scheme === undefined) {
    const parent = splitUri(base);
    target.scheme = parent.scheme;
    if (target.authority === undefined) {
      target.authority = parent.authority;
      if (target.path === "") return joinUri({ ...target, path: parent.path, query: target.query ?? parent.query });
      if (!target.path.startsWith("/")) {
        const isBareHost = parent.authority !== undefined && parent.path === "";
        target.path = (isBareHost ? "/" : parent.path.slice(0, parent.path.lastIndexOf("/") + 1)) + target.path;
      }
    }
  }
  return joinUri({ ...target, path: removeDotSegments(target.path) });
}

/** The absolute URI that a system identifier names. People also write Windows paths there. */
export function resolveSystemId(systemId: string, base: string): string {
  if (DRIVE.test(systemId)) return pathToUri(systemId, "win32");
  const reference = isAbsoluteUri(systemId) && !isFileUri(systemId) ? systemId : systemId.replaceAll("\\", "/");
  // RFC 3986 5.2.2 lets a reference that repeats the scheme of its base be relative.
  return escapeUri(resolveUri(isFileUri(base) ? reference.replace(/^file:(?!\/|[a-z]:)/i, "") : reference, base));
}

/** The shortest reference from `base` to `uri`. */
export function relativeUri(uri: string, base: string): string {
  const target = splitUri(uri);
  const parent = splitUri(base);
  if (target.scheme !== parent.scheme || target.authority !== parent.authority || !target.path.startsWith("/")) {
    return uri;
  }
  const from = parent.path.split("/").slice(0, -1);
  const to = target.path.split("/");
  let shared = 0;
  while (shared < from.length && shared < to.length - 1 && from[shared] === to[shared]) shared++;
  const steps = "../".repeat(from.length - shared) + to.slice(shared).join("/");
  const path = steps === "" || /^[^/]*:/.test(steps) ? `./${steps}` : steps;
  return joinUri({ path, query: target.query, fragment: target.fragment });
}

/** Splits a URI at its `#`. */
export function splitFragment(uri: string): [resource: string, fragment: string | undefined] {
  const hash = uri.indexOf("#");
  return hash < 0 ? [uri, undefined] : [uri.slice(0, hash), uri.slice(hash + 1)];
}

/** A URL without its user name and password, either of which may be a secret. */
export function withoutCredentials(url: string): string {
  return url.replace(/^([a-z][a-z0-9+.-]+:\/\/)[^/?#]*@/i, "$1");
}

/** Whether the absolute path `file` is `folder` or lies below it. */
export function isInside(file: string, folder: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export function toSlashes(file: string): string {
  return sep === "/" ? file : file.replaceAll(sep, "/");
}

/** How a path appears in reports: relative when it is below `folder`. */
export function displayPath(file: string, folder = workingFolder()): string {
  // Most paths need no resolving, which would cost a batch of small files a tenth of its time.
  const isNormal = HOST === "posix" && !NOT_NORMAL.test(file);
  if (isNormal && !file.startsWith("/") && folder === workingFolder()) return file;
  const absolute = isNormal && file.startsWith("/") ? file : resolve(file);
  if (!isInside(absolute, folder)) return absolute;
  return absolute.slice(folder.endsWith(sep) ? folder.length : folder.length + 1) || ".";
}
