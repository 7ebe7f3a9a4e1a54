// Builds the command line as chunks that the launcher can load one by one, synchronously and from saved bytecode.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { build, transform } from "esbuild";
import { common, deferImports, root } from "./bundle.js";

/** The launcher reads a chunk and its cache file, together up to eight times the chunk's size, into 8 MiB. */
const LARGEST_CHUNK = 1024 * 1024;

/**
 * Turns a chunk into a function from `require` to its exports. esbuild splits only ES modules, but its chunks start
 * and end in fixed forms, never import each other in a cycle, and export nothing that changes.
 */
function asFunction(code) {
  const pairs = (list, pair) => list.replace(/([\w$]+) as ([\w$]+)/g, pair);
  const body = code
    .replace(
      /^import \{([^}]*)\} from (".*");$/gm,
      (_, names, from) => `const {${pairs(names, "$1: $2")}} = require(${from});`,
    )
    .replace(/^import (?:\* as )?([\w$]+) from (".*");$/gm, "const $1 = require($2);")
    .replace(/^import (".*");$/gm, "require($1);")
    .replace(/\?\?= import\(/g, "??= require(")
    // esbuild writes every top-level binding as `var`, whose value V8's optimizer cannot take for a constant.
    .replace(/^var /gm, "let ")
    .replace(/^export default (.*);$/m, "return { default: $1 };")
    .replace(/^export \{([^}]*)\};$/m, (_, names) => `return {${pairs(names, "$2: $1")}};`);
  return `(function (require) { "use strict";\n${body}\n})`;
}

/**
 * esbuild makes a chunk for each set of entry points that share code, which would cut what nearly every run needs into
 * dozens. Each entry point is made to import all of that, so that it stays one chunk.
 */
const oneStartChunk = {
  name: "one-start-chunk",
  setup({ onResolve, onLoad }) {
    const shared = ["commands/program/main.ts", "commands/validate.ts"].map(
      (file) => `import ${JSON.stringify(join(root, file))};`,
    );
    onResolve({ filter: /\.ts$/ }, ({ kind, path, resolveDir }) =>
      kind === "import-statement" ? undefined : { path: relative(root, join(resolveDir, path)), namespace: "entry" },
    );
    onLoad({ filter: /./, namespace: "entry" }, ({ path }) => ({
      contents: `${shared.join("")} export * from ${JSON.stringify(join(root, path))};`,
      resolveDir: root,
    }));
  },
};

export async function buildChunks(folder) {
  const { outputFiles } = await build({
    ...common,
    entryPoints: ["commands/program/start.ts"],
    outdir: folder,
    format: "esm",
    splitting: true,
    plugins: [oneStartChunk, deferImports("import")],
    // One of these has tables as large as all the rest, and the other reads a file beside itself.
    external: ["iconv-lite", "editorconfig"],
    minifySyntax: true,
    legalComments: "none",
    write: false,
  });
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const { path, text } of outputFiles) {
    const { code } = await transform(asFunction(text), { minifyWhitespace: true, lineLimit: 200 });
    // The launcher reads Latin-1, which is fastest. esbuild escapes all else but in regular expressions.
    const stray = /.{0,40}[^\0-\x7f].{0,40}/.exec(code);
    if (stray !== null) throw new Error(`write this character as an escape: ${stray[0]}`);
    if (code.length > LARGEST_CHUNK) throw new Error(`split ${basename(path)}, which is too large for the launcher`);
    writeFileSync(join(folder, basename(path)), code);
  }
}
