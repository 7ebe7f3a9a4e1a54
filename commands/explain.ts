import { CODES } from "../src/diagnostics/codes/index.ts";
import { didYouMean } from "../src/diagnostics/wording.ts";
import { ExitCode } from "../src/workspace/outcome.ts";
import * as examples from "./explanations/index.ts"; // deferred
import { withExamples } from "./options/common-options.ts";
import type { DefineCommand } from "./program/command.ts";
import { usageFault } from "./session/inputs.ts";

function explanation(code: string): string {
  if (Object.hasOwn(CODES, code)) {
    const meaning = CODES[code].replace(/(\S.{0,78})(?:\s+|$)/g, "$1\n").trimEnd();
    return `${[code, meaning, ...examples.exampleParagraphs(code)].join("\n\n")}\n`;
  }
  const codes = Object.keys(CODES);
  const inSomeArea = codes.find((known) => known.endsWith(`/${code}`));
  const help = inSomeArea === undefined ? didYouMean(code, codes, String) : `did you mean ${inSomeArea}?`;
  throw usageFault(`there is no code ${code}`, help ?? "`xmlsmith explain` lists them all");
}

export const define: DefineCommand = (command, { terminal, exit }) => {
  command
    .summary("say what a diagnostic code means")
    .description("Say what a diagnostic code means, with a wrong example and its repair, or list all codes.")
    .argument("[code]", "as a diagnostic shows it between brackets")
    .action((code: string | undefined) => {
      terminal.stdout.write(code === undefined ? `${Object.keys(CODES).join("\n")}\n` : explanation(code));
      exit(ExitCode.Done);
    });
  withExamples(command, { "explain xml/bare-ampersand": "one code" });
};
