/** Diagnostics in several languages (annex G). */
import { XML_NAMESPACE } from "../../parser/standard-namespaces.ts";
import { ElementView } from "../../tree/element-view.ts";
import type { Detail } from "./model.ts";

export function languageOf({ tree, index }: ElementView): string {
  for (let at = index; at > 0; at = tree.parents[at]) {
    const language = new ElementView(tree, at, undefined).get("lang", XML_NAMESPACE);
    if (language !== undefined) return language.trim().toLowerCase();
  }
  return "";
}

/**
 * The details to show to a reader of `wanted`: diagnostics in that language, else in another form of it ("de" for
 * "de-AT"), else all of them. Those in no stated language are shown to everyone.
 */
export function detailsIn(wanted: string | undefined, details: readonly Detail[]): readonly Detail[] {
  if (wanted === undefined) return details;
  const tag = wanted.toLowerCase().replaceAll("_", "-");
  const primary = (language: string): string => language.split("-")[0];
  const languages = details.filter(({ kind }) => kind === "diagnostic").map(({ language }) => language);
  const best =
    [tag, primary(tag)].find((language) => languages.includes(language)) ??
    languages.find((language) => primary(language) === primary(tag));
  if (best === undefined) return details;
  return details.filter(({ kind, language }) => kind === "property" || language === "" || language === best);
}
