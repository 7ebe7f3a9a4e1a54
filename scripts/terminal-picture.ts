/** Draws what a real run of xmlsmith prints, in its colours, as an SVG picture of a terminal. */
import { spawnSync } from "node:child_process";

const FONT_SIZE = 14;
const CHARACTER_WIDTH = 8.5;
const LINE_HEIGHT = 19;
const MARGIN = 16;
const FOREGROUND = "#e6edf3";
const BOLD = "1";
const NOT_BOLD = "22";
/** By the number in the escape sequence that selects each. */
const COLOURS: Readonly<Record<string, string>> = {
  31: "#ff7b72",
  32: "#56d364",
  33: "#e3b341",
  34: "#79c0ff",
  36: "#56d4dd",
  39: FOREGROUND,
};
const ESCAPE_SEQUENCE = /\x1b\[(\d+)m/g;

function escapeText(text: string): string {
  // Browsers collapse ordinary spaces, and the carets must stay under the text that they point at.
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(" ", "\u00a0");
}

function spansOf(line: string): string {
  let colour = FOREGROUND;
  let weight = "normal";
  let spans = "";
  // Splitting gives text and the numbers of escape sequences in turn.
  for (const [index, piece] of line.split(ESCAPE_SEQUENCE).entries()) {
    if (index % 2 === 0) {
      if (piece !== "") spans += `<tspan fill="${colour}" font-weight="${weight}">${escapeText(piece)}</tspan>`;
    } else if (piece === BOLD) weight = "bold";
    else if (piece === NOT_BOLD) weight = "normal";
    else if (Object.hasOwn(COLOURS, piece)) colour = COLOURS[piece];
    else throw new Error(`the picture has no style for the escape sequence ${piece}`);
  }
  return spans;
}

/** The command line must be one that finds an error in its input. */
export function terminalPicture(args: readonly string[]): string {
  const env = { FORCE_COLOR: "1", XML_CATALOG_FILES: "" };
  const run = spawnSync(process.execPath, ["bin/xmlsmith.js", ...args], { encoding: "utf8", env });
  if (run.status !== 1 || run.stdout === "") throw new Error(`xmlsmith reported no error to draw: ${run.stderr}`);
  const lines = [`$ xmlsmith ${args.join(" ")}`, ...run.stdout.trimEnd().split("\n")];
  const columns = Math.max(...lines.map((line) => line.replace(ESCAPE_SEQUENCE, "").length));
  const width = Math.ceil(columns * CHARACTER_WIDTH) + 2 * MARGIN;
  const height = lines.length * LINE_HEIGHT + 2 * MARGIN;
  const rows = lines.map(
    (line, row) => `    <text x="${MARGIN}" y="${MARGIN + FONT_SIZE + row * LINE_HEIGHT}">${spansOf(line)}</text>`,
  );
  return `<!-- Written by \`npm run generate\`. -->
<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">
  <rect width="100%" height="100%" rx="8" fill="#0d1117"/>
  <g font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="${FONT_SIZE}">
${rows.join("\n")}
  </g>
</svg>
`;
}
