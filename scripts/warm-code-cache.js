// Runs the program on the fixtures and saves the bytecode that V8 made, so that no later run has to parse the bundle.
// The cache holds compiled JavaScript only: no grammar and no result.
import { readFileSync } from "node:fs";
import launcher from "../bin/xmlsmith.js";

const { program, saveBytecode } = launcher.load();
// A character that Latin-1 would misread can only be in a regular expression, where esbuild does not escape it.
const stray = /.{0,40}[^\0-\x7f].{0,40}/.exec(readFileSync("dist/cli.js", "utf8"));
if (stray !== null) throw new Error(`write this character as an escape: ${stray[0]}`);

const silent = { write() {}, isTerminal: false };
const terminal = { stdout: silent, stderr: silent, hasInput: false };
for (const line of readFileSync("scripts/warm-up.txt", "utf8").split("\n")) {
  if (/^\w/.test(line) && (await program.main(line.split(" "), terminal)) === 2) throw new Error(`\`${line}\` failed`);
}
saveBytecode();
