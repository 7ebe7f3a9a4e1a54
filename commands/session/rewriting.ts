/** What `format`, `edit` and `normalize-dom` do with a file's new form: print it, write it, check it or show the difference. */
import * as zlib from "node:zlib"; // deferred
import { type Command, Option } from "commander";
import type { Finding } from "../../src/diagnostics/finding.ts";
import { count, groupDigits } from "../../src/diagnostics/wording.ts";
import * as diff from "../../src/report/diff.ts"; // deferred
import * as changes from "../../src/report/first-change.ts"; // deferred
import { printable } from "../../src/report/reporter.ts";
import { type Write, writeFileWhole } from "../../src/resources/output-file.ts";
import { snapshot } from "../../src/resources/snapshot.ts";
import { FileSource, MemorySource, type Source } from "../../src/resources/source.ts";
import { isPacked } from "../../src/resources/unpacked-source.ts";
import type { SchemaContext } from "../../src/schema/provider.ts";
import { ByteBuilder } from "../../src/text/byte-builder.ts";
import type { ExitCode, Outcome } from "../../src/workspace/outcome.ts";
import { type CommonOptions, withSelectionOptions } from "../options/common-options.ts";
import { type Job, type Session, usageFault } from "./session.ts";

export interface RewriteOptions extends CommonOptions {
  readonly output?: string;
  readonly check?: boolean;
  readonly write?: boolean;
  readonly diff?: boolean;
}

export interface Rewriter {
  /** What the command does to a file, as in "2 files formatted". */
  readonly participle: string;
  /** The code and help for a file that `--check` finds would change. */
  readonly unchecked: {
    readonly code: string;
    readonly help: string;
    /** Whether the command changes only white space. */
    readonly isLayout?: boolean;
  };
  produce(source: Source, context: SchemaContext, write: Write): void;
}

export function withRewriteOptions(command: Command): Command {
  const modes = ["output", "check", "write", "diff"];
  const mode = (flags: string, description: string): Option => {
    const option = new Option(flags, description);
    return option.conflicts(modes.filter((name) => name !== option.name()));
  };
  return withSelectionOptions(command)
    .addOption(mode("-o, --output <file>", "write the result to this file"))
    .addOption(mode("--check", "change nothing, and exit with 1 if a file would change"))
    .addOption(mode("-w, --write", "rewrite the files that change").conflicts("staged"))
    .addOption(mode("--diff", "change nothing, and print the changes as a unified diff"));
}

/** What `--check` reports for a file that would change. */
function changeFinding(rewriter: Rewriter, original: MemorySource, updated: Buffer, isStaged: boolean): Finding {
  const { code, help, isLayout = false } = rewriter.unchecked;
  const { offset, description, lineEnd } = changes.firstChange(original, new MemorySource(updated), isLayout);
  // Git can undo a change of line ends, so that a rewritten file fails the check again.
  const attribute = lineEnd === "LF" || lineEnd === "CRLF" ? `eol=${lineEnd.toLowerCase()}` : undefined;
  return {
    code,
    message: `${original.name} is not ${rewriter.participle}`,
    label: description === undefined ? FIRST_CHANGE : `${FIRST_CHANGE}: ${description}`,
    help: isStaged ? `${help}, and then \`git add\` it` : help,
    span: { source: original, start: offset, end: offset },
    notes:
      attribute === undefined
        ? []
        : [{ message: `if git converts this file's line ends, give it ${attribute} in .gitattributes` }],
  };
}

const FIRST_CHANGE = "the first change is here";
const MOST_FRAMES = 50;

/** Nobody reads thousands of code frames. In a report for people, the files after the first few are only named. */
class FrameAllowance {
  private left: number;

  constructor(
    private readonly code: string,
    isForPeople: boolean,
  ) {
    this.left = isForPeople ? MOST_FRAMES : Number.POSITIVE_INFINITY;
  }

  get areUsedUp(): boolean {
    return this.left <= 0;
  }

  /** Another thread does not know how many are left, so its findings lose their frames here. */
  readonly apply = (outcome: Outcome): Outcome => {
    if (outcome.errors === 0) return outcome;
    const { file, errors, warnings, exitCode } = outcome;
    const diagnostics = [...outcome.diagnostics].map((diagnostic) => {
      if (diagnostic.code !== this.code || this.left-- > 0 || diagnostic.label === undefined) return diagnostic;
      const message = diagnostic.message.replace(`; ${diagnostic.label}`, "");
      return { ...diagnostic, message, label: undefined, help: undefined, related: undefined, excerpt: undefined };
    });
    return { file, diagnostics, errors, warnings, exitCode };
  };
}

/** Whether what `produce` writes is not `original`. Nothing of it is kept. */
function differs(original: Uint8Array, produce: (write: Write) => void): boolean {
  let length = 0;
  let isSame = true;
  produce((bytes) => {
    const end = length + bytes.length;
    isSame &&= end <= original.length && Buffer.compare(bytes, original.subarray(length, end)) === 0;
    length = end;
  });
  return !isSame || length !== original.length;
}

function produceWhole(rewriter: Rewriter, original: MemorySource, context: SchemaContext): Buffer {
  const updated = new ByteBuilder(original.content.length);
  rewriter.produce(original, context, (bytes) => updated.append(bytes));
  return updated.view();
}

export async function rewriteInputs(session: Session, options: RewriteOptions, rewriter: Rewriter): Promise<ExitCode> {
  const { stdout, stderr } = session.terminal;
  const { participle } = rewriter;
  const output = options.output === "-" ? undefined : options.output;
  if (output !== undefined && session.inputs.length > 1) {
    throw usageFault(
      "--output takes the result of one input, but there are several",
      "use --write to rewrite each file",
    );
  }
  const frames = new FrameAllowance(rewriter.unchecked.code, session.isForPeople);
  const rewrite: Job = (source, context, findings) => {
    const produce = (write: Write): void => rewriter.produce(source, context, write);
    const isSound = (): boolean => !findings.hasErrors;
    if (options.write) {
      if (!(source instanceof FileSource))
        throw usageFault(`--write cannot replace ${source.name}, which is not a file`);
      const repack = (): boolean => {
        const original = snapshot(source, context.limits);
        const updated = produceWhole(rewriter, original, context);
        if (!isSound() || updated.equals(original.content)) return false;
        return writeFileWhole(source.path, (write) => write(zlib.gzipSync(updated)));
      };
      if (!(isPacked(source) ? repack() : writeFileWhole(source.path, produce, isSound))) return;
      session.count("changed");
      if (!options.quiet && session.isForPeople) session.write(stderr, `${participle} ${printable(source.name)}\n`);
    } else if (options.check && frames.areUsedUp) {
      const original = snapshot(source, context.limits);
      if (!differs(original.content, (write) => rewriter.produce(original, context, write)) || findings.hasErrors)
        return;
      session.count("changed");
      findings.report({ code: rewriter.unchecked.code, message: `${source.name} is not ${participle}` });
    } else if (options.check || options.diff) {
      const original = snapshot(source, context.limits);
      const updated = produceWhole(rewriter, original, context);
      if (findings.hasErrors || updated.equals(original.content)) return;
      session.count("changed");
      if (options.diff)
        session.write(
          stdout,
          diff.unifiedDiff(source.name, Buffer.from(original.content), updated, session.paletteFor(stdout)),
        );
      else findings.report(changeFinding(rewriter, original, updated, options.staged === true));
    } else {
      session.output(output, produce, isSound);
    }
  };
  await session.spread((input) => session.perform(rewrite, input), frames.apply);
  const { changed = 0 } = session.counts;
  if (!options.write && !options.check && !options.diff) return session.finish();
  return session.finish(
    `${count(session.totals.files, "file")} (${groupDigits(changed)} ${options.write ? participle : "would change"})`,
    { changed },
  );
}
