// Builds docs/playground.html: one page that holds its style, its script and the library, and asks for nothing else.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { forBrowser } from "./build-library.js";
import { root } from "./bundle.js";

const folder = join(root, "scripts/playground");

async function bundle(name, define = {}) {
  const entryPoints = [join(folder, name)];
  const { outputFiles } = await build({ ...forBrowser, entryPoints, define, minify: true, write: false });
  return outputFiles[0].text;
}

const sourceFor = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

const worker = await bundle("worker.js");
// Inside a script element, these would change where HTML takes it to end. In the code they stand only in strings.
const script = (await bundle("page.js", { WORKER_CODE: JSON.stringify(worker) })).replace(
  /<(!--|\/?script)/gi,
  "\\x3c$1",
);
const style = await bundle("page.css");
const policy = `default-src 'none'; style-src ${sourceFor(style)}; script-src ${sourceFor(script)} 'unsafe-eval'; worker-src blob:`;

const parts = {
  policy: `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
  style: `<style>${style}</style>`,
  script: `<script>${script}</script>`,
};
const page = readFileSync(join(folder, "page.html"), "utf8").replace(
  /<!-- (policy|style|script) -->/g,
  (_, name) => parts[name],
);
const [output = join(root, "docs/playground.html")] = process.argv.slice(2);
writeFileSync(output, page);
console.log(`built ${output}`);
