import { type SpawnOptions, type SpawnSyncOptions, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { isMeasuringCoverage } from "./coverage.js";
import { runInThread, startInThread } from "./in-thread.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const LAUNCHER = join(ROOT, "bin/xmlsmith.js");
const PROGRAM = isMeasuringCoverage ? join(ROOT, "test/support/counted-launcher.js") : LAUNCHER;

/** No colour setting or catalog of the machine reaches a test unless it asks. */
export const CLEAN_ENV = { ...process.env, NO_COLOR: undefined, FORCE_COLOR: undefined, XML_CATALOG_FILES: "" };

/** Runs any program to its end. */
export function run(program: string, args: string[], options: SpawnSyncOptions = {}) {
  const stdio = [options.input === undefined ? "ignore" : "pipe", "pipe", "pipe"];
  const env = { ...CLEAN_ENV, ...options.env };
  const result = spawnSync(program, args, { cwd: ROOT, stdio, maxBuffer: 2 ** 30, ...options, env });
  if (result.error && result.status === null) throw result.error;
  return {
    exitCode: result.status,
    stdout: result.stdout.toString(),
    stderr: result.stderr.toString(),
    bytes: result.stdout as Buffer,
  };
}

/** Runs the real executable. */
export function spawnXmlsmith(args: string[], options: SpawnSyncOptions = {}) {
  return run(process.execPath, [PROGRAM, ...args], options);
}

/** Whether a run needs what only a process has: worker threads, descriptors, or options such as `stdio`. */
function needsProcess(args: string[], { cwd, env, input, ...others }: SpawnSyncOptions): boolean {
  return Object.keys(others).length > 0 || /(^| )((-j|--jobs)(?! 1\b)|\/dev\/)/.test(args.join(" "));
}

/** Runs a command line, in a thread where that checks the same. XMLSMITH_TEST_PROCESSES=1 always starts a process. */
export function xmlsmith(args: string[], options: SpawnSyncOptions = {}) {
  if (process.env.XMLSMITH_TEST_PROCESSES === "1" || needsProcess(args, options)) return spawnXmlsmith(args, options);
  return runInThread(args, { cwd: options.cwd ?? ROOT, env: { ...CLEAN_ENV, ...options.env }, input: options.input });
}

/** `xmlsmith` without blocking this process, which may be the command's server. */
export function xmlsmithAsync(args: string[], { cwd, env }: { cwd: string; env?: NodeJS.ProcessEnv }) {
  if (process.env.XMLSMITH_TEST_PROCESSES === "1") return startXmlsmith(args, { cwd, env }).ended;
  return startInThread(args, { cwd, env: { ...CLEAN_ENV, ...env } });
}

/** A temporary folder with these files, removed when the test ends. */
export function project(files: Record<string, string | Uint8Array> = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "xmlsmith-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const path = (name: string) => join(root, name);
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    root,
    path,
    write,
    read: (name: string) => readFileSync(path(name), "utf8"),
    xmlsmith: (args: string[], options: SpawnSyncOptions = {}) => xmlsmith(args, { cwd: root, ...options }),
  };
}

/** Starts the real executable without waiting for it. It is stopped when the test ends. */
export function startXmlsmith(args: string[], options: SpawnOptions = {}) {
  const child = spawn(process.execPath, [PROGRAM, ...args], {
    stdio: ["ignore", "pipe", "pipe"],
    ...options,
    env: { ...CLEAN_ENV, ...options.env },
  });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      seen[name] += text;
    });
  }
  onTestFinished(() => void child.kill());
  return { child, seen, ended: once(child, "close").then(([exitCode]) => ({ exitCode, ...seen })) };
}

/** Runs git in a folder, with no setting of the machine's. */
export function git(cwd: string, ...args: string[]) {
  return run("git", args, { cwd, env: GIT_ENV });
}

export const GIT_ENV = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_AUTHOR_NAME: "Test",
  GIT_AUTHOR_EMAIL: "test@example.org",
  GIT_COMMITTER_NAME: "Test",
  GIT_COMMITTER_EMAIL: "test@example.org",
};

/** A `project` that is a new git repository, in which nothing is staged yet. */
export function repository(files: Record<string, string | Uint8Array> = {}) {
  const made = project(files);
  git(made.root, "init", "-q");
  return { ...made, git: (...args: string[]) => git(made.root, ...args) };
}
