/** RFC 9110 8.4: the compression of a response. */
import type { IncomingHttpHeaders } from "node:http";
import { brotliDecompressSync, inflateRawSync, unzipSync } from "node:zlib";
import { errorCode } from "../resources/file-errors.ts";
import { type Limits, limitFault } from "../resources/limits.ts";

export const ACCEPTED_CODINGS = "gzip, deflate, br";

type Decoder = (body: Buffer, options: { readonly maxOutputLength: number }) => Buffer;

/** Some servers send `deflate` without the zlib header that it should have. */
const inflate: Decoder = (body, options) => {
  const hasHeader = body.length > 1 && (body[0] & 0x0f) === 8 && body.readUInt16BE() % 31 === 0;
  return hasHeader || body[0] === 0x1f ? unzipSync(body, options) : inflateRawSync(body, options);
};

const DECODERS = new Map<string, Decoder>([
  ["gzip", unzipSync],
  ["x-gzip", unzipSync],
  ["deflate", inflate],
  ["br", brotliDecompressSync],
]);

/** Undoes every coding, last first. One that is not known is an error, since its bytes would be stored as the schema. */
export function decodeBody(body: Buffer, headers: IncomingHttpHeaders, limits: Limits): Buffer {
  const codings = `${headers["content-encoding"] ?? ""},${headers["transfer-encoding"] ?? ""}`.toLowerCase();
  const maxOutputLength = Math.min(Math.max(limits["download-size"], 1), 2 ** 31 - 1);
  let content = body;
  for (const coding of codings.split(/\s*,\s*/).reverse()) {
    // Node has joined the chunks already.
    if (["", "identity", "chunked"].includes(coding)) continue;
    const decode = DECODERS.get(coding);
    if (decode === undefined) throw new Error(`the server used the content coding "${coding}", which is not supported`);
    try {
      content = decode(content, { maxOutputLength });
    } catch (error) {
      if (errorCode(error) === "ERR_BUFFER_TOO_LARGE") throw limitFault("download-size", limits);
      throw new Error(`its ${coding} data is damaged: ${(error as Error).message}`);
    }
  }
  return content;
}
