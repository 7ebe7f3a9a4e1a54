import { GRAMMAR_FILE } from "./access-rules.ts";
import { isFileUri } from "./uri.ts";

const PUBLIC_ID = /^\s*-\/\/W3C\/\/.*\b(SVG|X?HTML)\b/;
const ADDRESS = /^https?:\/\/www\.w3\.org\/.*(svg|html).*\.(dtd|ent|mod)$/i;

/**
 * Whether a reference is to the W3C's DTDs for SVG and XHTML, which programs write into a DOCTYPE as boilerplate.
 * A local DTD that builds on them, as DocBook's SVG module does, means it.
 */
export function isWebDtd(publicId: string | undefined, uri: string, baseUri: string): boolean {
  const isMeant = isFileUri(baseUri) && GRAMMAR_FILE.test(baseUri);
  return !isMeant && (PUBLIC_ID.test(publicId ?? "") || ADDRESS.test(uri));
}
