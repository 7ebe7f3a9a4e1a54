// Holds the architecture: inside src/, imports only go down the layers, no engine imports Node, and nothing prints,
// exits or reads argv.
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, join, relative, sep } from "node:path";
import { root } from "./bundle.js";

const LAYERS = [
  ["platform"],
  ["text"],
  ["diagnostics"],
  ["resources"],
  ["parser"],
  ["tree", "serialize", "datatypes"],
  ["xpath"],
  ["schema", "xslt", "normalize", "format", "edit", "stream", "binary"],
  [
    "workspace",
    "validation",
    "config",
    "file-search",
    "git",
    "fetch",
    "dependencies",
    "threads",
    "report",
    "api",
    "index.ts",
    "polyfill.ts",
  ],
];

/** The folders that may use Node directly. All others run in a browser too, and go through src/platform. */
const NODE_FOLDERS = ["platform", "config", "file-search", "git", "fetch", "dependencies", "threads", "report"];

/** The first use of Node in a module's text, if there is one. */
function useOfNode(text) {
  const code = text.replace(/\/\*.*?\*\/|\/\/ .*?$/gms, "");
  for (const [, specifier] of code.matchAll(/(?:from |import |import\(|require\()"([^"]+)"/g)) {
    if (isBuiltin(specifier)) return specifier;
  }
  const importsBuffer = /import \{[^}]*\bBuffer\b[^}]*\} from "[./]+\/platform\//.test(code);
  if (!importsBuffer && /\bBuffer\.\w|instanceof Buffer\b/.test(code)) return "the global Buffer";
  return /(?<![.\w])(process\.\w+|setImmediate|__dirname|import\.meta)\b/.exec(code)?.[0];
}

const source = join(root, "src");
const layerOf = (file) => LAYERS.findIndex((layer) => layer.includes(relative(source, file).split(sep)[0]));

const problems = [];
for (const name of readdirSync(source, { recursive: true }).filter((file) => file.endsWith(".ts"))) {
  const file = join(source, name);
  const text = readFileSync(file, "utf8");
  if (layerOf(file) < 0) problems.push(`src/${name} is in no layer`);
  for (const [, specifier] of text.matchAll(/(?:from |import\()"(\.[^"]+\.ts)"/g)) {
    const layer = layerOf(join(dirname(file), specifier));
    if (layer < 0 || layer > layerOf(file)) problems.push(`src/${name} imports ${specifier}, which is above it`);
  }
  const use = NODE_FOLDERS.includes(name.split(sep)[0]) ? undefined : useOfNode(text);
  if (use !== undefined) problems.push(`src/${name} uses ${use}; import it from src/platform/node.ts`);
  const forbidden = /\bconsole\.\w+\(|\bprocess\.(exit|exitCode|argv|stdout|stderr)\b/.exec(text);
  if (forbidden !== null) problems.push(`src/${name} uses ${forbidden[0]}, which only commands/ may`);
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
