import { type Command, Option } from "commander";
import { decodeInput } from "../src/binary/decode-input.ts";
import { Dictionary } from "../src/binary/dictionary.ts";
import { Encoder } from "../src/binary/encoder.ts";
import { type ByteNotation, readPasted, writePasted } from "../src/binary/pasted-bytes.ts";
import { TRACED_BYTES, type Trace } from "../src/binary/record-reader.ts";
import { TextWriter } from "../src/binary/text-writer.ts";
import { DISCARD } from "../src/parser/handler.ts";
import { readDocument } from "../src/parser/read-document.ts";
import { printable } from "../src/report/reporter.ts";
import type { Write } from "../src/resources/output-file.ts";
import type { Source } from "../src/resources/source.ts";
import { unpacked } from "../src/resources/unpacked-source.ts";
import type { SchemaContext } from "../src/schema/provider.ts";
import { Output } from "../src/serialize/output.ts";
import { type CommonOptions, withCommonOptions, withExamples } from "./options/common-options.ts";
import type { DefineCommand } from "./program/command.ts";
import type { Terminal } from "./program/terminal.ts";
import { Session, usageFault } from "./session/session.ts";

interface BinaryOptions extends CommonOptions {
  readonly output?: string;
  readonly dictionary: string;
  readonly session?: boolean;
  readonly lossy?: boolean;
  readonly placeholders?: boolean;
  readonly indent?: boolean;
  readonly inputEncoding?: ByteNotation;
  readonly outputEncoding?: ByteNotation;
}

/** Given the one output of a run, returns what is done with each input. */
type Conversion = (
  write: Write,
  dictionary: Dictionary,
  session: Session,
) => (source: Source, context: SchemaContext) => void;

function convert(paths: readonly string[], options: BinaryOptions, terminal: Terminal, conversion: Conversion): number {
  const { dictionary: name, inputEncoding, outputEncoding } = options;
  // The configuration's files are documents to check, not messages.
  if (paths.length === 0 && !terminal.hasInput) throw usageFault("no input was given", "name a file, or pipe one in");
  const session = new Session(terminal, options, {
    paths: paths.length > 0 ? paths : ["-"],
    reportTo: "stderr",
  });
  const dictionary = session.prepare(() => {
    if (name === "soap") return Dictionary.soap();
    return name === "none" ? Dictionary.of([]) : Dictionary.read(session.workspace.openNamed(name));
  });
  if (dictionary === undefined) return session.finish();
  const produce = (write: Write): void => {
    const job = conversion(write, dictionary.value, session);
    session.forEachInput((source, context) =>
      job(unpacked(inputEncoding === undefined ? source : readPasted(source, inputEncoding), context.limits), context),
    );
  };
  session.output(
    options.output,
    (write) => (outputEncoding === undefined ? produce(write) : writePasted(outputEncoding, write, produce)),
    () => session.totals.errors === 0,
  );
  return session.finish();
}

function goesToTerminal({ output }: BinaryOptions, { stdout }: Terminal): boolean {
  return (output === undefined || output === "-") && stdout.isTerminal;
}

function encode(paths: readonly string[], options: BinaryOptions, terminal: Terminal): number {
  if (options.outputEncoding === undefined && goesToTerminal(options, terminal)) {
    throw usageFault(
      "raw binary is not written to a terminal",
      "pass -o FILE, redirect the output, or pass --output-encoding hex",
    );
  }
  return convert(paths, options, terminal, (write, known, session) => {
    if (session.inputs.length > 1 && !options.session)
      throw usageFault("several inputs make one output only as the messages of a --session");
    const settings = { ...options, dictionary: known.forNewSession() };
    return (source, context) =>
      readDocument(source, new Encoder(write, settings, context.report), context, {
        ...session.workspace.parseOptions,
        onProgress: session.onProgress,
      });
  });
}

function decode(paths: readonly string[], options: BinaryOptions, terminal: Terminal): number {
  return convert(paths, options, terminal, (write, dictionary, { inputs }) => (source, context) => {
    const endsLines = options.session || inputs.length > 1 || goesToTerminal(options, terminal);
    decodeInput(
      source,
      new TextWriter(write, { ...options, endsLines }, context.report),
      { ...options, dictionary },
      context,
    );
  });
}

/** A table of records. Offsets start again, under a heading, in a message that had to be joined or unpacked. */
function listing(output: Output, hasHeadings: boolean): Trace {
  let current: Source | undefined;
  return ({ source, offset, length, head, name, meaning }) => {
    if (source !== current && (hasHeadings || current !== undefined)) output.string(`${printable(source.name)}:\n`);
    current = source;
    const bytes = head.toString("hex").replace(/../g, "$& ") + (length > TRACED_BYTES ? "…" : "");
    output.string(
      `${`${offset.toString(16).padStart(6, "0")}  ${bytes.padEnd(3 * TRACED_BYTES + 2)} ${name.padEnd(34)} ${printable(meaning)}`.trimEnd()}\n`,
    );
  };
}

function inspect(paths: readonly string[], options: BinaryOptions, terminal: Terminal): number {
  return convert(paths, options, terminal, (write, dictionary, { inputs }) => (source, context) => {
    const output = new Output(write);
    try {
      // Unknown ids and prefixes do not stop a listing, which is for finding out what is there.
      decodeInput(
        source,
        DISCARD,
        { ...options, dictionary, placeholders: true, namespaces: false, trace: listing(output, inputs.length > 1) },
        context,
      );
    } finally {
      output.flush();
    }
  });
}

export const define: DefineCommand = (parent, { terminal, exit }) => {
  parent
    .summary("convert to and from .NET Binary XML")
    .description("Convert between XML text and the binary XML of WCF (MC-NBFX).");
  const notation = (flags: string, description: string): Option =>
    new Option(flags, description).choices(["hex", "base64"]);
  const subcommand = (name: string, description: string, dictionary: string, action: typeof encode): Command =>
    parent
      .command(name)
      .description(description)
      .argument("[file...]", "one message, several of a session in order, or - for standard input")
      .option("-o, --output <file>", "write the result to this file")
      .option(
        "--dictionary <soap|none|file>",
        "the static dictionary; a file has lines of an id, a tab and a string",
        dictionary,
      )
      .option("--session", "each message starts with a string table (MC-NBFSE)")
      .action((paths: string[], options: BinaryOptions) => exit(action(paths, options, terminal)));
  const pasted = (): Option => notation("--input-encoding <notation>", "the input spells its bytes out");

  const encoding = subcommand("encode", "Write XML text as binary XML.", "none", encode)
    .option("--lossy", "drop a DOCTYPE and processing instructions, with a warning")
    .addOption(notation("--output-encoding <notation>", "spell the bytes out"));
  withExamples(withCommonOptions(encoding), {
    "binary-xml encode --dictionary soap request.xml -o request.bin": "a body for application/soap+msbin1",
  });

  const decoding = subcommand(
    "decode",
    "Write binary XML, or each message of a net.tcp stream, as XML text.",
    "soap",
    decode,
  )
    .option("--placeholders", "write strN for an id that is in no dictionary, and accept characters that XML forbids")
    .option("--indent", "indent element-only content")
    .addOption(pasted());
  withExamples(withCommonOptions(decoding), {
    "binary-xml decode --indent response.bin": "a captured body, readable",
    "binary-xml decode --input-encoding hex stream.txt": "one direction of a net.tcp connection, pasted from Wireshark",
  });

  const inspecting = subcommand("inspect", "List each record with its offset, bytes and meaning.", "soap", inspect)
    .addOption(pasted())
    .addOption(new Option("--placeholders").hideHelp());
  withExamples(withCommonOptions(inspecting), { "binary-xml inspect response.bin": "see which records a peer wrote" });
  withExamples(parent, {
    "binary-xml decode --indent response.bin": "a captured body, readable",
    "binary-xml encode request.xml -o request.bin": "the other way",
  });
};
