/** The documents of a collection. Its URI names a folder, a glob, or a file that lists them. */

import { quote } from "../../diagnostics/wording.ts";
import { globMatcher, join, readdirSync, sep, statSync } from "../../platform/node.ts";
import type { Environment } from "../../resources/environment.ts";
import { fileFault } from "../../resources/file-errors.ts";
import type { Reference } from "../../resources/reference.ts";
import { pathToUri, resolveSystemId, unescapeUri, uriToPath } from "../../resources/uri.ts";
import { compareCodePoints } from "../../text/characters.ts";
import { readTree } from "../../tree/builder.ts";
import { documentElement } from "../../tree/element-view.ts";
import { fail } from "../runtime/errors.ts";

/** The last part of a URI that has no wildcard ends its folder. As in Saxon, `?select=GLOB;recurse=yes` works too. */
function folderAndGlob(href: string): [folder: string, glob: string | undefined] {
  const [location, query = ""] = href.split(/\?(?=\w[\w-]*=)/);
  const wildcard = location.search(/[*{]/);
  if (wildcard >= 0) {
    const end = location.lastIndexOf("/", wildcard) + 1;
    return [location.slice(0, end) || ".", unescapeUri(location.slice(end))];
  }
  const settings = new Map(query.split(/[;&]/).map((setting) => setting.split("=") as [string, string]));
  if (query === "") return [location, undefined];
  const select = unescapeUri(settings.get("select") ?? "*.xml");
  return [location || ".", /^(yes|true)$/.test(settings.get("recurse") ?? "") ? `**/${select}` : select];
}

function filesIn(folder: string, glob: string, reference: Reference, { resources }: Environment): string[] {
  let names: string[];
  try {
    names = readdirSync(folder, { recursive: glob.includes("/"), encoding: "utf8" });
  } catch (error) {
    throw fileFault("read", folder, error, reference.span);
  }
  const matches = globMatcher(glob);
  const paths = names.filter((name) => matches(name.replaceAll(sep, "/"))).map((name) => join(folder, name));
  const uris = paths
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => pathToUri(path));
  // The read rules hold for a file's name as they do for its content.
  for (const href of uris) resources.open({ ...reference, href });
  return uris.sort(compareCodePoints);
}

export function listCollection(reference: Reference, environment: Environment): string[] {
  const [location, glob] = folderAndGlob(reference.href);
  const path = uriToPath(resolveSystemId(location, reference.baseUri));
  if (path !== undefined && (glob !== undefined || statSync(path, { throwIfNoEntry: false })?.isDirectory()))
    return filesIn(path, glob ?? "*.xml", reference, environment);
  const list = documentElement(readTree(environment.resources.open(reference), environment));
  if (list.name.qualified !== "collection")
    fail("FODC0002", `${quote(reference.href)} is neither a folder nor a <collection>`);
  return list.children.map((entry) => resolveSystemId(entry.get("href") ?? "", entry.baseUri));
}
