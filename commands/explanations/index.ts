/** The examples that `explain` prints. No other command loads them. */
import { DTD_EXAMPLES } from "./dtd.ts";
import { type Examples, indent } from "./example.ts";
import { RELAXNG_EXAMPLES } from "./relaxng.ts";
import { RESOURCE_EXAMPLES } from "./resources.ts";
import { SCHEMATRON_EXAMPLES } from "./schematron.ts";
import { XML_EXAMPLES } from "./xml.ts";
import { XPATH_EXAMPLES } from "./xpath.ts";
import { XSD_EXAMPLES } from "./xsd.ts";
import { XSLT_EXAMPLES } from "./xslt.ts";

export const EXAMPLES: Examples = {
  ...XML_EXAMPLES,
  ...DTD_EXAMPLES,
  ...XSD_EXAMPLES,
  ...RELAXNG_EXAMPLES,
  ...SCHEMATRON_EXAMPLES,
  ...XPATH_EXAMPLES,
  ...XSLT_EXAMPLES,
  ...RESOURCE_EXAMPLES,
};

function listing(name: string, text: string): string {
  return indent(`${name}:\n${indent(text)}`);
}

function commandLine(args: readonly string[]): string {
  const quoted = args.map((arg) => (/^[\w./:=-]+$/.test(arg) ? arg : `'${arg}'`));
  return indent(`$ xmlsmith ${quoted.join(" ")}`);
}

/** The wrong example of a code, its repair and the source of the rule, as paragraphs. Rare codes have none. */
export function exampleParagraphs(code: string): string[] {
  if (!Object.hasOwn(EXAMPLES, code)) return [];
  const { source, given = {}, file, args, repairedArgs } = EXAMPLES[code];
  const wrong = Object.entries(given).map(([name, text]) => listing(name, text));
  const repair: string[] = [];
  if (file !== undefined) {
    wrong.push(listing(file.name, file.wrong));
    repair.push(listing(file.name, file.repaired));
  }
  wrong.push(commandLine(args));
  if (repairedArgs !== undefined) repair.push(commandLine(repairedArgs));
  return ["Wrong:", ...wrong, "Repaired:", ...repair, `Source: ${source}.`];
}
