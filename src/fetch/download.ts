/** The only code that uses the network. */
import type { LookupAddress } from "node:dns";
import { lookup } from "node:dns/promises";
import http from "node:http";
import https from "node:https";
import type { LookupFunction } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Url } from "node:url";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { getProxyForUrl } from "proxy-from-env";
import { Fault } from "../diagnostics/finding.ts";
import { count } from "../diagnostics/wording.ts";
import { type Limits, limitFault } from "../resources/limits.ts";
import { splitFragment, unescapeUri, withoutCredentials } from "../resources/uri.ts";
import { isPrivateAddress } from "./addresses.ts";
import { ACCEPTED_CODINGS, decodeBody } from "./content-codings.ts";

const MOST_REDIRECTS = 10;
const MOST_RETRIES = 3;
const HTML_PAGE =
  /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--([^-]|-[^-])*-->\s*)*<(!doctype\s+html|html|head|body)[\s>]/i;

export interface DownloadOptions {
  readonly limits: Limits;
  /** For one attempt at a resource, redirects included. It also bounds the wait before another. */
  readonly seconds: number;
  readonly allowPrivate: boolean;
  /** For each origin, a URL that gave a user name or password for it. They go to no other origin. */
  readonly credentials: ReadonlyMap<string, URL>;
}

function failure(url: string, cause: string, help?: string): Fault {
  return new Fault({
    code: "resource/download-failed",
    message: `cannot fetch ${withoutCredentials(url)}: ${cause}`,
    help,
  });
}

/** The host's addresses, checked. The connection then uses these, so a second lookup cannot give others. */
async function checkedAddresses(url: URL, isProxied: boolean, allowPrivate: boolean): Promise<LookupAddress[]> {
  // Behind a proxy, it may be only the proxy that can resolve a name.
  const addresses = await lookup(url.hostname.replace(/^\[|\]$/g, ""), { all: true }).catch((error) =>
    isProxied ? [] : Promise.reject(error),
  );
  const refused = allowPrivate ? undefined : addresses.find(({ address }) => isPrivateAddress(address));
  if (refused === undefined) return addresses;
  throw new Fault({
    code: "resource/refused",
    message: `refused to fetch ${withoutCredentials(url.href)}: ${refused.address} is a private address`,
    help: "if the documents are yours and the host is meant, pass --allow-private",
  });
}

async function request(
  url: URL,
  { allowPrivate, credentials }: DownloadOptions,
  signal: AbortSignal,
): Promise<http.IncomingMessage> {
  if (url.protocol !== "http:" && url.protocol !== "https:")
    throw failure(url.href, "only http and https can be fetched");
  const isSecure = url.protocol === "https:";
  // Given a string, it would call `url.parse`, which Node 24 warns of.
  const proxy = getProxyForUrl(url as unknown as Url);
  const addresses = await checkedAddresses(url, proxy !== "", allowPrivate);
  const pinned: LookupFunction = (_, { all }, done) =>
    all ? done(null, addresses) : done(null, addresses[0].address, addresses[0].family);
  const route =
    proxy === ""
      ? { agent: false, lookup: pinned }
      : { agent: isSecure ? new HttpsProxyAgent(proxy) : new HttpProxyAgent(proxy) };
  const headers = {
    "user-agent": "xmlsmith",
    accept: "application/xml, application/xml-dtd, */*;q=0.8",
    "accept-encoding": ACCEPTED_CODINGS,
  };
  const { username, password } = url.username || url.password ? url : (credentials.get(url.origin) ?? url);
  const auth = username || password ? `${unescapeUri(username)}:${unescapeUri(password)}` : undefined;
  return new Promise((resolve, reject) =>
    (isSecure ? https : http)
      .get(withoutCredentials(url.href), { ...route, headers, auth, signal }, resolve)
      .on("error", reject),
  );
}

async function readBody(response: http.IncomingMessage, limits: Limits): Promise<Buffer> {
  const most = limits["download-size"];
  if (Number(response.headers["content-length"]) > most) throw limitFault("download-size", limits);
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of response) {
    size += piece.length;
    if (size > most) throw limitFault("download-size", limits);
    pieces.push(piece);
  }
  return decodeBody(Buffer.concat(pieces), response.headers, limits);
}

export interface Download {
  readonly content: Buffer;
  /** Where redirects led. */
  readonly url: string;
}

/** The answer of a server that wants to be asked again later. */
interface Busy {
  readonly status: string;
  /** How long it asks to wait, if it says. */
  readonly seconds: number | undefined;
}

/** RFC 9110 10.2.3: a number of seconds, or a date by the server's clock. */
function retryAfter({ "retry-after": value = "", date = "" }: http.IncomingHttpHeaders): number | undefined {
  if (/^\d+$/.test(value)) return Number(value);
  const then = /^[a-z]/i.test(value) ? Date.parse(value.endsWith("GMT") ? value : `${value} GMT`) : Number.NaN;
  return Number.isNaN(then) ? undefined : Math.max(0, Math.ceil((then - (Date.parse(date) || Date.now())) / 1000));
}

async function followRedirects(first: string, options: DownloadOptions, signal: AbortSignal): Promise<Download | Busy> {
  for (let url = new URL(first), redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await request(url, options, signal);
    const { statusCode, statusMessage, headers } = response;
    if (statusCode === 200) {
      const content = await readBody(response, options.limits);
      if (!HTML_PAGE.test(content.toString("latin1", 0, 2048)))
        return { content, url: redirects === 0 ? first : withoutCredentials(splitFragment(url.href)[0]) };
      throw failure(
        first,
        "the server sent an HTML page in its place",
        "open the URL in a browser; it may have moved, or need a login",
      );
    }
    if (statusCode === 429 || statusCode === 503)
      return { status: `${statusCode} ${statusMessage}`, seconds: retryAfter(headers) };
    if (headers.location === undefined || ![301, 302, 303, 307, 308].includes(statusCode ?? 0))
      throw failure(first, `the server answered ${statusCode} ${statusMessage}`);
    const target = new URL(headers.location, url);
    if (url.protocol === "https:" && target.protocol === "http:")
      throw failure(first, `it redirects to ${withoutCredentials(target.href)}, which is not secure`);
    url = target;
  }
  throw failure(first, `it redirects more than ${MOST_REDIRECTS} times`);
}

async function attempt(url: string, options: DownloadOptions): Promise<Download | Busy> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(failure(url, `it took more than ${count(options.seconds, "second")}`, "allow more with --timeout")),
      1000 * options.seconds,
    );
  });
  try {
    return await Promise.race([followRedirects(url, options, controller.signal), timeout]);
  } catch (error) {
    throw error instanceof Fault
      ? error
      : failure(url, (error as Error).message || String((error as NodeJS.ErrnoException).code));
  } finally {
    clearTimeout(timer);
    controller.abort();
  }
}

/** Downloads one resource, through the proxy that the environment names for it. */
export async function download(url: string, options: DownloadOptions): Promise<Download> {
  for (let retries = 0; ; retries++) {
    const answer = await attempt(url, options);
    if ("content" in answer) return answer;
    const { status, seconds = Math.min(2 ** retries, options.seconds) } = answer;
    if (retries === MOST_RETRIES)
      throw failure(url, `the server answered ${status} ${retries + 1} times`, "try again later");
    if (seconds > options.seconds) {
      const cause = `the server answered ${status}, and asks to wait ${count(seconds, "second")}`;
      throw failure(url, cause, "try again later, or allow that long with --timeout");
    }
    await sleep(1000 * seconds);
  }
}
