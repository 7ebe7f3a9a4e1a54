import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";

/** Paths are taken from the project's root, where npm runs scripts. */
export const ARCHIVES = resolve(process.env.XMLSMITH_SUITES ?? "../shared/conformance");
/** The reference for .NET Binary XML lies beside them. */
export const NBFX = resolve(ARCHIVES, "../nbfx");
const UNPACKED = resolve(".cache/suites");

/** The folder that an archive of outside test data is unpacked in. */
export function unpackSuite(name: string): string {
  const archive = join(ARCHIVES, `${name}.tar.gz`);
  if (!existsSync(archive)) throw new Error(`${archive} is missing; set XMLSMITH_SUITES to the folder of the archives`);
  const folder = join(UNPACKED, `${name}-${statSync(archive).size}`);
  if (!existsSync(folder)) {
    const partial = `${folder}.${process.pid}`;
    mkdirSync(partial, { recursive: true });
    execFileSync("tar", ["-xzf", archive, "-C", partial]);
    if (existsSync(folder)) rmSync(partial, { recursive: true });
    else renameSync(partial, folder);
  }
  return folder;
}

export function readCases(folder: string) {
  const lines = readFileSync(join(folder, "cases.jsonl"), "utf8").split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

/** The path of the program that drives Mono's binary reader and writer, compiled if need be. */
export function buildOracle(): string {
  const program = resolve(UNPACKED, "Oracle.exe");
  mkdirSync(UNPACKED, { recursive: true });
  if (!existsSync(program))
    execFileSync("mcs", [
      "-r:System.Runtime.Serialization",
      "-r:System.Xml",
      `-out:${program}`,
      join(NBFX, "Oracle.cs"),
    ]);
  return program;
}
