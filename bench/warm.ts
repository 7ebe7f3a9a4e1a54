/**
 * npm run bench:warm: the library in a process that is already running, beside libxml2-wasm and SaxonJS. Each compiles
 * once and then takes small documents as strings. Rounds are interleaved, and the figure is the median of their rates.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { MESSAGE_COUNT, orderMessage } from "./order-messages.ts";

const ROUNDS = 9;
const ROUND_MS = 400;
const WARM_UP_MS = 3000;

/** Loaded as a user would load them, and not bundled into this script. */
const load = (specifier: string) => import(specifier);
const xmlsmith = await load(pathToFileURL(resolve("dist/index.js")).href);
const libxml2 = await load("libxml2-wasm");
const saxon = createRequire(resolve("package.json"))("saxon-js");

type Job = (message: string) => boolean | string;

interface Workload {
  readonly name: string;
  readonly peerName: string;
  readonly ours: Job;
  readonly peer: Job;
  readonly messages: readonly string[];
}

function validation(name: string, messages: readonly string[]): Workload {
  const path = "bench/order.xsd";
  const schema = xmlsmith.compileSchema(path);
  const validator = libxml2.XsdValidator.fromDoc(libxml2.XmlDocument.fromBuffer(readFileSync(path)));
  const peer: Job = (message) => {
    const document = libxml2.XmlDocument.fromString(message);
    try {
      validator.validate(document);
      return true;
    } catch (error) {
      if (error instanceof libxml2.XmlValidateError) return false;
      throw error;
    } finally {
      document.dispose();
    }
  };
  return { name, peerName: "libxml2-wasm", ours: (content) => schema.validate({ content }).valid, peer, messages };
}

function transformation(name: string, xsltVersion: string, messages: readonly string[]): Workload {
  const path = "bench/order.xsl";
  const exported = resolve(".cache/bench/order.sef.json");
  mkdirSync(".cache/bench", { recursive: true });
  execFileSync(process.execPath, ["node_modules/xslt3/xslt3.js", `-xsl:${path}`, `-export:${exported}`, "-nogo"]);
  const stylesheetInternal = JSON.parse(readFileSync(exported, "utf8"));
  const stylesheet = xmlsmith.compileStylesheet(path, { xsltVersion });
  return {
    name,
    peerName: "SaxonJS",
    ours: (content) => stylesheet.transform({ content }).text,
    peer: (sourceText) =>
      saxon.transform({ stylesheetInternal, sourceText, destination: "serialized" }).principalResult,
    messages,
  };
}

/** A comparison means something only if both give the same. */
function checkAgreement({ name, ours, peer, messages }: Workload): void {
  const comparable = (result: ReturnType<Job>): unknown =>
    typeof result === "string" ? xmlsmith.canonicalize({ content: result }).text : result;
  const differing = messages.find((message) => comparable(ours(message)) !== comparable(peer(message)));
  if (differing !== undefined) throw new Error(`${name}: the two disagree on\n${differing}`);
}

function documentsPerSecond(job: Job, messages: readonly string[], milliseconds: number): number {
  const started = performance.now();
  let done = 0;
  for (; performance.now() - started < milliseconds; done += messages.length)
    for (const message of messages) job(message);
  return (1000 * done) / (performance.now() - started);
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Prints the workload's row, and returns whether xmlsmith is ahead. */
function measure(workload: Workload): boolean {
  const { name, peerName, ours, peer, messages } = workload;
  checkAgreement(workload);
  const round = (milliseconds: number) => [ours, peer].map((job) => documentsPerSecond(job, messages, milliseconds));
  round(WARM_UP_MS);
  const rounds = Array.from({ length: ROUNDS }, () => round(ROUND_MS));
  const [own, other] = [0, 1].map((i) => median(rounds.map((rates) => rates[i])));
  const bytes = messages.join("").length / messages.length;
  const rate = (value: number): string => Math.round(value).toLocaleString("en");
  const lead = `${(own / other).toFixed(2)}${own > other ? "" : " (behind)"}`;
  console.log(`| ${[name, rate(bytes), rate(own), `${peerName} ${rate(other)}`, lead].join(" | ")} |`);
  return own > other;
}

const messages = (lines: (n: number) => number, isFaulty: (n: number) => boolean = () => false): string[] =>
  Array.from({ length: MESSAGE_COUNT }, (_, n) => orderMessage(n, lines(n), isFaulty(n)));
const oneLine = messages(() => 1);
const usual = messages((n) => 1 + (n % 12));

const WORKLOADS: Readonly<Record<string, (name: string) => Workload>> = {
  "xsd-tiny": (name) => validation(name, oneLine),
  "xsd-small": (name) => validation(name, usual),
  "xsd-tenth-invalid": (name) =>
    validation(
      name,
      messages(
        (n) => 1 + (n % 12),
        (n) => n % 10 === 0,
      ),
    ),
  "xslt1-small": (name) => transformation(name, "1.0", usual),
  "xslt3-small": (name) => transformation(name, "3.0", usual),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
const unknown = names.find((name) => !Object.hasOwn(WORKLOADS, name));
if (unknown !== undefined)
  throw new Error(`there is no workload ${unknown}; expected ${Object.keys(WORKLOADS).join(", ")}`);
console.log(
  "| Workload | Bytes a document | Documents a second | Peer | Times the peer's rate |\n|---|---|---|---|---|",
);
process.exitCode = names.map((name) => measure(WORKLOADS[name](name))).every(Boolean) ? 0 : 1;
