/** HTML as text, decoded much as a browser decodes a file. */
import { Buffer, isUtf8 } from "../platform/node.ts";
import type { Environment } from "../resources/environment.ts";
import type { Limits } from "../resources/limits.ts";
import { snapshot } from "../resources/snapshot.ts";
import type { Source } from "../resources/source.ts";
import { findEncoding, UNDECODABLE } from "../text/encodings.ts";
import type { Handler } from "./handler.ts";
import { readHtml } from "./html.ts";
import { EventSource } from "./read-document.ts";

/** How far a browser looks for `<meta charset>`. */
const PRESCAN_LENGTH = 1024;
const MARKS: Readonly<Record<string, string>> = { efbbbf: "utf-8", fffe: "utf-16le", feff: "utf-16be" };

/** The Encoding Standard's name for what a `<meta>` declares, which makes Latin-1 Windows-1252, for one. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const head = bytes.toString("latin1", 0, PRESCAN_LENGTH).replace(/<!--.*?-->/gs, "");
  const label = /<meta\s[^>]*charset\s*=\s*["']?\s*([\w:.-]+)/i.exec(head)?.[1];
  try {
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return label && new TextDecoder(label).encoding.replace(/^utf-16.*/, "utf-8");
  } catch {
    return undefined;
  }
}

function decode(bytes: Buffer): string {
  const signature = bytes.toString("hex", 0, 3);
  const marked = Object.entries(MARKS).find(([mark]) => signature.startsWith(mark))?.[1];
  const name = marked ?? declaredEncoding(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
  // Some versions of Node read Windows-1252 as Latin-1.
  const decoder = name === "windows-1252" ? findEncoding(name)?.createDecoder() : undefined;
  return decoder?.(bytes).replaceAll(UNDECODABLE, "\ufffd") ?? new TextDecoder(name).decode(bytes);
}

class HtmlSource extends EventSource {
  override sendEvents(handler: Handler, { limits }: Environment): boolean {
    readHtml(this, handler, limits);
    return true;
  }
}

/** A source that `readDocument` parses as HTML. */
export function asHtml(input: Source, limits: Limits): Source {
  const text = decode(Buffer.from(snapshot(input, limits).content));
  const source = new HtmlSource(text.replace(/\r\n?/g, "\n"), input);
  source.decoding = { encoding: "UTF-8", plainText: true };
  return source;
}
