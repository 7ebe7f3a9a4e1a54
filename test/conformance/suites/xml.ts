import { readFileSync } from "node:fs";
import { Sink } from "../../../src/parser/handler.ts";
import { parse } from "../../../src/parser/parser.ts";
import { FileSource } from "../../../src/resources/source.ts";
import { relativeUri, resolveSystemId } from "../../../src/resources/uri.ts";
import { compareCodePoints } from "../../../src/text/characters.ts";
import { Workspace } from "../../../src/workspace/workspace.ts";
import { parseInPieces, recordEvents } from "../../support/events.ts";
import { expectExit } from "../expect-exit.ts";

const NAMED = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** The suite's second canonical form, described in its sun/cxml.html. */
class SuiteCanonicalWriter extends Sink {
  output = "";

  startDocument({ source, version }) {
    this.uri = source.uri;
    this.escaped = version === "1.1" ? /[&<>"\0-\x1f\x7f-\x9f\u2028]/g : /[&<>"\t\n\r]/g;
    if (version === "1.1") this.output = '<?xml version="1.1"?>';
  }

  doctype({ name, dtd }) {
    const markup = dtd.subsets.flatMap((subset) => subset.markup);
    for (const instruction of markup.filter(({ kind }) => kind === "instruction"))
      this.processingInstruction(instruction);
    const notations = markup
      .filter(({ kind }) => kind === "notation")
      .sort((a, b) => compareCodePoints(a.name, b.name));
    if (notations.length === 0) return;
    const lines = notations.map(({ name, publicId, systemId, baseUri }) => {
      const location =
        systemId && (/^\w+:/.test(systemId) ? systemId : relativeUri(resolveSystemId(systemId, baseUri), this.uri));
      const ids = [publicId, location].filter((id) => id !== undefined).map((id) => `'${id}'`);
      return `<!NOTATION ${name} ${publicId === undefined ? "SYSTEM" : "PUBLIC"} ${ids.join(" ")}>\n`;
    });
    this.output += `<!DOCTYPE ${name} [\n${lines.join("")}]>\n`;
  }

  startElement({ name, attributes, namespaceAttributes }) {
    const all = [...attributes, ...namespaceAttributes].sort((a, b) =>
      compareCodePoints(a.name.qualified, b.name.qualified),
    );
    this.output += `<${name.qualified}${all.map(({ name, value }) => ` ${name.qualified}="${this.escape(value)}"`).join("")}>`;
  }

  endElement({ name }) {
    this.output += `</${name.qualified}>`;
  }

  text(text) {
    this.output += this.escape(text);
  }

  processingInstruction({ target, data }) {
    this.output += `<?${target} ${data}?>`;
  }

  escape(text) {
    return text.toString().replace(this.escaped, (character) => NAMED[character] ?? `&#${character.charCodeAt(0)};`);
  }
}

function checkVerdict({ document, expect, namespaces }) {
  const validate = (exitCode, mode) =>
    expectExit(exitCode, ["validate", mode, document, ...(namespaces ? [] : ["--no-namespaces"])]);
  if (expect === "not-wf") return validate(1, "--well-formed");
  return validate(0, "--well-formed").then((problem) => problem ?? validate(expect === "valid" ? 0 : 1, "--dtd"));
}

export async function check(testCase) {
  const { document, namespaces, output } = testCase;
  const problem = await checkVerdict(testCase);
  if (problem !== undefined) return problem;

  const environment = new Workspace().context(() => {});
  const options = { namespaces, skipsEntities: true };
  const source = new FileSource(document);
  // A validator sees only the events, so the same events in pieces mean the same verdict and the same output.
  const whole = recordEvents((handler) => parse(source, handler, environment, options)).join("\n");
  for (const size of [1, 7]) {
    const pieces = recordEvents((handler) =>
      parseInPieces(readFileSync(document), size, handler, environment, options, source),
    );
    if (pieces.join("\n") !== whole) return `in ${size}-byte pieces it ends with ${pieces.at(-1)}, not as in\n${whole}`;
  }

  if (output === undefined) return undefined;
  const writer = new SuiteCanonicalWriter();
  parse(source, writer, environment, options);
  const expected = readFileSync(output, "utf8");
  return writer.output === expected ? undefined : `wrote ${writer.output}\nnot ${expected}`;
}
