/** Builds the benchmarks' inputs, from Debian's data packages and the suites' archives, in .cache/bench. */
import { execFileSync } from "node:child_process";
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { buildOracle, unpackSuite } from "../test/support/suites.ts";

export const DATA = resolve(".cache/bench");
export const CLDR = "/usr/share/unicode/cldr/common";
const SMALL_FILES = 5000;

export function xmlFilesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".xml"))
    .sort()
    .map((name) => join(folder, name));
}

/** KANJIDIC2 with its entries repeated. */
export function writeKanjidic(path: string, times: number): void {
  const text = gunzipSync(readFileSync("/usr/share/edict/kanjidic2.xml.gz"));
  const start = text.indexOf("</header>") + "</header>".length;
  const end = text.lastIndexOf("</kanjidic2>");
  writeFileSync(path, text.subarray(0, start));
  for (let i = 0; i < times; i++) appendFileSync(path, text.subarray(start, end));
  appendFileSync(path, text.subarray(end));
}

/** KANJIDIC2's first entries, one a file. */
function writeSmallFiles(folder: string): void {
  const entries = readFileSync(join(DATA, "kanjidic2.xml"), "utf8").match(/<character>.*?<\/character>\n/gs) ?? [];
  mkdirSync(`${folder}.partial`, { recursive: true });
  for (const [i, entry] of entries.slice(0, SMALL_FILES).entries())
    writeFileSync(join(`${folder}.partial`, `${i}.xml`), entry);
  renameSync(`${folder}.partial`, folder);
}

export function prepareInputs(): void {
  if (!existsSync(DATA)) writeData();
  if (!existsSync(join(DATA, "small"))) writeSmallFiles(join(DATA, "small"));
}

function writeData(): void {
  const folder = `${DATA}.partial`;
  rmSync(folder, { recursive: true, force: true });
  for (const name of ["cldr", "invoices"]) mkdirSync(join(folder, name), { recursive: true });
  writeFileSync(join(folder, "one-line.xml"), "<greeting>hello</greeting>\n");
  writeKanjidic(join(folder, "kanjidic2.xml"), 1);
  writeKanjidic(join(folder, "kanjidic2-x10.xml"), 10);
  for (const name of readdirSync(join(CLDR, "main"))) {
    const text = readFileSync(join(CLDR, "main", name), "utf8");
    writeFileSync(join(folder, "cldr", name), text.replace(/<!DOCTYPE[^>]*>/, ""));
  }
  writeFileSync(join(folder, "locales.txt"), `${xmlFilesIn(join(CLDR, "main")).join("\n")}\n`);
  for (const language of ["xsd", "rng"])
    execFileSync("trang", [join(CLDR, "dtd/ldml.dtd"), join(folder, `ldml.${language}`)]);
  xmlFilesIn(join(unpackSuite("en16931"), "examples")).forEach((example, i) => {
    for (let copy = 0; copy < 20; copy++) copyFileSync(example, join(folder, "invoices", `${i}-${copy}.xml`));
  });
  // Mono's reader refuses a DOCTYPE, so it gets the document without one.
  const kanjidic = readFileSync(join(folder, "kanjidic2.xml"), "utf8");
  writeFileSync(join(folder, "kanjidic2-bare.xml"), kanjidic.slice(kanjidic.indexOf("<kanjidic2>")));
  execFileSync("mono", [buildOracle(), "encode", join(folder, "kanjidic2-bare.xml"), join(folder, "kanjidic2.bin")]);
  renameSync(folder, DATA);
}
