import { dirname, join } from "node:path";
import { FETCHED_FOLDER, findUpward } from "../src/config/project.ts";
import { Fault } from "../src/diagnostics/finding.ts";
import { count } from "../src/diagnostics/wording.ts";
import { Fetcher } from "../src/fetch/fetcher.ts";
import { FetchedStore } from "../src/fetch/store.ts";
import { isStylesheet, openModules } from "../src/fetch/stylesheet-modules.ts";
import { hasExtension, SCHEMA_EXTENSIONS } from "../src/file-search/file-types.ts";
import type { Found } from "../src/file-search/find-files.ts";
import { printable } from "../src/report/reporter.ts";
import { FileSource } from "../src/resources/source.ts";
import { displayPath, isAbsoluteUri } from "../src/resources/uri.ts";
import { loadNamed, validateFile } from "../src/validation/validate-file.ts";
import { Findings, type Outcome } from "../src/workspace/outcome.ts";
import type { Workspace } from "../src/workspace/workspace.ts";
import {
  type CommonOptions,
  collect,
  positiveNumber,
  withCommonOptions,
  withExamples,
} from "./options/common-options.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { Session } from "./session/session.ts";

interface FetchOptions extends CommonOptions {
  readonly schema?: readonly string[];
  readonly allowPrivate?: boolean;
  readonly update?: boolean;
  readonly timeout: number;
}

/** What keeps a file from being read to its end, so that what it needs is not known. */
const READING_FAULT = /^(xml|encoding|namespace|resource|limit|usage|internal)\//;

/** Reads a stylesheet's modules or compiles a schema. A module need not compile on its own, so that is no fault here. */
function readTrusted(path: string, name: string, workspace: Workspace): Outcome {
  const findings = new Findings(name);
  const context = workspace.context(() => {});
  try {
    if (!isStylesheet(workspace.openNamed(path), context)) loadNamed([path], workspace, context);
    else openModules(workspace.openNamed(path), context);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    for (const finding of error.findings) if (READING_FAULT.test(finding.code)) findings.report(finding);
  }
  return findings.outcome();
}

/** What `validate`, `check-schema` or `xslt` would read for an input. Whether it is valid does not matter here. */
function jobFor(input: Found, session: Session, options: FetchOptions): (workspace: Workspace) => Outcome {
  const { path } = input;
  const name = session.nameOf(input);
  if (isAbsoluteUri(path) || (!("fault" in input) && hasExtension(path, SCHEMA_EXTENSIONS)))
    return (workspace) => readTrusted(path, name, workspace);
  const source = session.open(input);
  const against = options.schema ?? session.config?.schemasFor(path) ?? "auto";
  return (workspace) => {
    const outcome = validateFile(name, () => source, { against, keepsOnlyFaults: true }, workspace);
    const context = workspace.context(() => {});
    if (outcome.errors > 0 || !isStylesheet(source, context)) return outcome;
    const findings = new Findings(name);
    findings.attempt(() => openModules(source instanceof FileSource ? workspace.openNamed(path) : source, context));
    return findings.outcome();
  };
}

async function fetch(paths: readonly string[], options: FetchOptions, terminal: Terminal): Promise<number> {
  const { allowPrivate = false, update = false, timeout: seconds } = options;
  const session = new Session(terminal, options, {
    paths,
    named: options.schema,
    skipsSystemWebDtds: true,
    reportTo: "stderr",
  });
  const project = session.config?.folder ?? dirname(findUpward(".git") ?? join(process.cwd(), ".git"));
  const store = new FetchedStore(session.reading.fetched ?? join(project, FETCHED_FOLDER));
  let fetched = 0;
  const onFetched = (url: string, path: string): void => {
    fetched++;
    if (!options.quiet) session.write(terminal.stdout, `${printable(`${url} -> ${displayPath(path)}`)}\n`);
  };
  const fetcher = new Fetcher(store, session.reading, { allowPrivate, update, seconds, onFetched });
  for (const input of session.prepare(() => {}) ? session.inputs : []) {
    try {
      session.record(await fetcher.satisfy(jobFor(input, session, options)));
    } catch (error) {
      const findings = new Findings(session.nameOf(input), session.policy);
      findings.fail(error);
      session.record(findings.outcome());
    }
  }
  session.prepare(() => store.complete());
  return session.finish(`${count(session.totals.files, "file")} (${count(fetched, "resource")} fetched)`, { fetched });
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("download the remote DTDs and schemas that files need")
    .description(
      `Download the remote DTDs, schemas and stylesheets that files need, with their imports, into the project's ${FETCHED_FOLDER} folder. Later runs use them offline.`,
    )
    .argument("[path...]", "documents, schemas, stylesheets, folders, globs, or URLs")
    .option(
      "-s, --schema <file>",
      "fetch what this schema needs, in place of what the documents name (repeatable)",
      collect,
    )
    .option("--update", "download again what is stored, and accept changes")
    .option("--allow-private", "allow addresses of this machine and of private networks")
    .option("--timeout <seconds>", "how long one download, or the wait for a busy server, may take", positiveNumber, 30)
    .action(async (paths: string[], options: FetchOptions) => exit(await fetch(paths, options, terminal)));
  withExamples(withCommonOptions(command), {
    "fetch pom.xml": "what one document needs",
    fetch: "what the whole project needs, given a configuration",
  });
};
