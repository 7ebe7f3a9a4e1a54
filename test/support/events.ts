import { Fault } from "../../src/diagnostics/finding.ts";
import { Parser } from "../../src/parser/parser.ts";
import { SpooledSource } from "../../src/resources/spooled-source.ts";

/** Parses bytes that arrive `size` at a time. */
export function parseInPieces(
  bytes: Uint8Array,
  size: number,
  handler,
  environment,
  options = {},
  sourceOptions = { name: "doc.xml" },
) {
  const source = new SpooledSource(sourceOptions);
  const parser = new Parser(source, handler, environment, options);
  for (let at = 0; at < bytes.length; at += size) {
    source.append(bytes.subarray(at, at + size));
    parser.run();
  }
  source.end();
  if (!parser.run()) throw new Error("the parser still waits at the end of its input");
}

/** A line for each event that `produce` sends to its handler, with offsets, ending with the fault if there is one. */
export function recordEvents(produce): string[] {
  const lines: string[] = [];
  const at = ({ from, to }) => `@${from}-${to}`;
  const expanded = ({ uri, qualified }) => (uri ? `{${uri}}${qualified}` : qualified);
  const attribute = ({ name, value }) => ` ${expanded(name)}=${JSON.stringify(value.toString())}`;
  try {
    produce({
      startDocument: ({ version }) => lines.push(`document ${version}`),
      endDocument: () => lines.push("end"),
      doctype: ({ name }) => lines.push(`doctype ${name}`),
      startElement: (tag) =>
        lines.push(`<${expanded(tag.name)}${[...tag.attributes].map(attribute).join("")}> ${at(tag)}`),
      endElement: (tag) => lines.push(`</${tag.name.qualified}> ${at(tag)}`),
      text: (text) => lines.push(`text ${JSON.stringify(text.toString())} ${at(text)}`),
      comment: (text) => lines.push(`comment ${JSON.stringify(text.toString())}`),
      processingInstruction: ({ target, data }) => lines.push(`pi ${target} ${JSON.stringify(data)}`),
      startCdata: () => lines.push("cdata"),
      endCdata: () => lines.push("/cdata"),
      startEntity: ({ name }) => lines.push(`entity ${name}`),
      endEntity: ({ name }) => lines.push(`/entity ${name}`),
      skippedEntity: ({ name }) => lines.push(`skipped ${name}`),
    });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const [{ code, message, span }] = error.findings;
    lines.push(`fault ${code} ${message} @${span?.start}`);
  }
  return lines;
}
