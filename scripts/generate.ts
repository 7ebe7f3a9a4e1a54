/** npm run generate [-- --check]: writes the files that are derived from the source, or fails if one is out of date. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { CONFIG_SCHEMA } from "../src/config/config-schema.ts";
import { FETCHED_FOLDER } from "../src/config/project.ts";
import { CODES } from "../src/diagnostics/codes/index.ts";
import { AMBIGUOUS_EXTENSIONS, XML_EXTENSIONS } from "../src/file-search/file-types.ts";
import { terminalPicture } from "./terminal-picture.ts";

function codesPage(): string {
  const areas = new Set(Object.keys(CODES).map((code) => code.split("/")[0]));
  const tables = [...areas].map((area) => {
    const rows = Object.entries(CODES).filter(([code]) => code.startsWith(`${area}/`));
    // Outside code spans, a bar would end the cell and an angle bracket would start a tag.
    const cell = (text: string): string =>
      text.replace(/`[^`]*`|</g, (found) => (found === "<" ? "&lt;" : found)).replaceAll("|", "\\|");
    return `## ${area}\n\n| Code | Meaning |\n|---|---|\n${rows.map(([code, text]) => `| \`${code}\` | ${cell(text)} |\n`).join("")}`;
  });
  const introduction =
    "`xmlsmith explain CODE` prints the meaning of a code. For the common codes it also prints a wrong example, its repair\n" +
    "and the source of the rule. Codes are never renamed. An error in the areas `config`, `internal`, `limit`, `resource`\n" +
    "and `usage` always means exit code 2.";
  return `<!-- Written by \`npm run generate\` from src/diagnostics/codes. -->\n\n# Diagnostic codes\n\n${introduction}\n\n${tables.join("\n")}`;
}

function apiReport(): string {
  const declarations = readFileSync("dist/index.d.ts", "utf8").replace(/^ *\/\*\*.*?\*\/\n/gms, "");
  const notice =
    "<!-- Written by `npm run generate`. CI fails if it is out of date, so every change to the API is reviewed. -->";
  return `${notice}\n\n# API report\n\nWhat the package exports, and every type that it mentions.\n\n\`\`\`ts\n${declarations}\`\`\`\n`;
}

function hooks(): string {
  const hook = (command: string, flags: string, description: string): string => `- id: xmlsmith-${command}
  name: xmlsmith ${command}
  description: ${description}
  entry: xmlsmith ${command}${flags} --skip-non-xml
  language: node
  files: '(?i)\\.(${[...XML_EXTENSIONS, ...AMBIGUOUS_EXTENSIONS].join("|")})$'
  exclude: '(^|/)\\${FETCHED_FOLDER}/'
  require_serial: true
`;
  return `# Written by \`npm run generate\`.\n${hook("validate", "", "Validate XML files against their schemas.")}${hook("format", " --write", "Re-indent XML files without changing their data.")}`;
}

const FILES = {
  "docs/finding.svg": terminalPicture(["validate", "--max-errors", "2", "fixtures/library/broken.xml"]),
  "docs/codes.md": codesPage(),
  "docs/api-report.md": apiReport(),
  ".pre-commit-hooks.yaml": hooks(),
  "xmlsmith.config.schema.json": `${JSON.stringify({ $schema: "http://json-schema.org/draft-07/schema#", ...CONFIG_SCHEMA }, undefined, 2)}\n`,
};

for (const [path, text] of Object.entries(FILES)) {
  if (!process.argv.includes("--check")) writeFileSync(path, text);
  else if (!existsSync(path) || readFileSync(path, "utf8") !== text) {
    console.error(`${path} is out of date: run \`npm run generate\` and review the change`);
    process.exitCode = 1;
  }
}
