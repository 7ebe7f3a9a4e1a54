import { dirname, join } from "node:path";
import { Fetcher } from "../src/batch/fetch/fetcher.ts";
import { FetchedStore } from "../src/batch/fetch/store.ts";
import { type Found, hasExtension, SCHEMA_EXTENSIONS } from "../src/batch/find-files.ts";
import { Findings } from "../src/batch/outcome.ts";
import { FETCHED_FOLDER, findUpward } from "../src/batch/project.ts";
import { loadNamed, validateFile } from "../src/batch/validate-file.ts";
import type { Workspace } from "../src/batch/workspace.ts";
import { count } from "../src/diagnostics/wording.ts";
import { printable } from "../src/report/reporter.ts";
import { displayPath, isAbsoluteUri } from "../src/resources/uri.ts";
import type { DefineCommand } from "./support/command.ts";
import { type CommonOptions, collect, positiveNumber, withCommonOptions, withExamples } from "./support/options.ts";
import { Session } from "./support/session.ts";
import type { Terminal } from "./support/terminal.ts";

interface FetchOptions extends CommonOptions {
  readonly schema?: readonly string[];
  readonly allowPrivate?: boolean;
  readonly update?: boolean;
  readonly timeout: number;
}

/** What `validate` or `check-schema` would do with an input. Whether it is valid does not matter here. */
function jobFor(
  input: Found,
  session: Session,
  options: FetchOptions,
  findings: Findings,
): (workspace: Workspace) => void {
  const { path } = input;
  if (isAbsoluteUri(path) || (!("fault" in input) && hasExtension(path, SCHEMA_EXTENSIONS))) {
    return (workspace) =>
      new Findings(path).attempt(() =>
        loadNamed(
          [path],
          workspace,
          workspace.context(() => {}),
        ),
      );
  }
  const source = findings.attempt(() => session.open(input));
  const against = options.schema ?? session.config?.schemasFor(path) ?? "auto";
  return (workspace) => source && validateFile(source.name, () => source, { against, maxErrors: 0 }, workspace);
}

async function fetch(paths: readonly string[], options: FetchOptions, terminal: Terminal): Promise<number> {
  const { allowPrivate = false, update = false, timeout: seconds } = options;
  const session = new Session(terminal, options, { paths, named: options.schema, reportTo: "stderr" });
  const project = session.config?.folder ?? dirname(findUpward(".git") ?? join(process.cwd(), ".git"));
  const store = new FetchedStore(session.reading.fetched ?? join(project, FETCHED_FOLDER));
  let fetched = 0;
  const onFetched = (url: string, path: string): void => {
    fetched++;
    if (!options.quiet) session.write(terminal.stdout, `${printable(`${url} -> ${displayPath(path)}`)}\n`);
  };
  const fetcher = new Fetcher(store, session.reading, { allowPrivate, update, seconds, onFetched });
  for (const input of session.prepare(() => {}) ? session.inputs : []) {
    const findings = new Findings(session.nameOf(input), session.policy);
    await fetcher.satisfy(jobFor(input, session, options, findings)).catch((error) => findings.fail(error));
    session.record(findings.outcome());
  }
  return session.finish(`${count(session.totals.files, "file")} (${count(fetched, "resource")} fetched)`, { fetched });
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("download the remote DTDs and schemas that files need")
    .description(
      `Download the remote DTDs and schemas that files need, with their imports, into the project's ${FETCHED_FOLDER} folder. Later runs use them offline.`,
    )
    .argument("[path...]", "documents, schemas, folders, globs, or the URLs of schemas")
    .option(
      "-s, --schema <file>",
      "fetch what this schema needs, in place of what the documents name (repeatable)",
      collect,
    )
    .option("--update", "download again what is stored, and accept changes")
    .option("--allow-private", "allow addresses of this machine and of private networks")
    .option("--timeout <seconds>", "how long one download may take", positiveNumber, 30)
    .action(async (paths: string[], options: FetchOptions) => exit(await fetch(paths, options, terminal)));
  withExamples(withCommonOptions(command), {
    "fetch pom.xml": "what one document needs",
    fetch: "what the whole project needs, given a configuration",
  });
};
