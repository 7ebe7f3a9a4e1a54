// Builds the command line as chunks that the launcher can load one by one, synchronously and from saved bytecode.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { build, transform } from "esbuild";
import { common, deferImports, root } from "./bundle.js";

/** The launcher reads a chunk and its cache file, together up to eight times the chunk's size, into 8 MiB. */
const LARGEST_CHUNK = 1024 * 1024;

/** Throws if a line that `asFunction` would rewrite is really inside a template literal. */
async function checkTemplates(name, code) {
  const { code: withoutTemplates } = await transform(code, { supported: { "template-literal": false } });
  // Made into a string, such a literal has its line breaks as escapes.
  const count = (text) => text.match(/\\n(import|export|var) /g)?.length ?? 0;
  if (count(withoutTemplates) > count(code))
    throw new Error(`${name} has a template literal with a line that starts with import, export or var`);
}

/** Throws if chunks import each other in a cycle, or a module exports a variable, which its importers would copy. */
function checkImports({ inputs, outputs }) {
  const done = new Set();
  const visit = (path, trail) => {
    if (trail.includes(path)) throw new Error(`these chunks import each other: ${[...trail, path].join(", ")}`);
    if (done.has(path)) return;
    for (const { path: next, kind, external } of outputs[path].imports)
      if (kind === "import-statement" && !external) visit(next, [...trail, path]);
    done.add(path);
  };
  for (const path of Object.keys(outputs)) visit(path, []);
  for (const path of Object.keys(inputs).filter((input) => /^(src|commands)\//.test(input))) {
    if (/^export (let|var) /m.test(readFileSync(join(root, path), "utf8")))
      throw new Error(`${path} exports a variable, and other chunks would not see it change`);
  }
}

/**
 * Turns a chunk into a function from `require` to its exports. esbuild splits only ES modules, but its chunks start
 * and end in fixed forms, never import each other in a cycle, and export nothing that changes. An import or export in
 * another form is a syntax error inside the function, and so fails the build.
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
  if (/\bimport\("/.test(body)) throw new Error("a chunk has an import() that is not that of a deferred import");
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

/**
 * commander imports child_process, which loads the network stack, to run subcommands that are programs of their own.
 * There are none here, so it is given an empty module.
 */
export const withoutChildProcess = {
  name: "without-child-process",
  setup({ onResolve, onLoad, onEnd }) {
    let isReplaced = false;
    onResolve({ filter: /^(node:)?child_process$/ }, ({ importer }) => {
      if (!/[\\/]node_modules[\\/]commander[\\/]/.test(importer)) return undefined;
      isReplaced = true;
      return { path: "child_process", namespace: "empty" };
    });
    onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "module.exports = {};" }));
    onEnd(({ errors }) => {
      if (errors.length === 0 && !isReplaced) throw new Error("commander no longer imports child_process");
    });
  },
};

export async function buildChunks(folder) {
  const { outputFiles, metafile } = await build({
    ...common,
    entryPoints: ["commands/program/start.ts"],
    outdir: folder,
    format: "esm",
    splitting: true,
    plugins: [oneStartChunk, withoutChildProcess, deferImports("import")],
    // One of these has tables as large as all the rest, and the other reads a file beside itself.
    external: ["iconv-lite", "editorconfig"],
    minifySyntax: true,
    legalComments: "none",
    write: false,
    metafile: true,
  });
  checkImports(metafile);
  await Promise.all(outputFiles.map(({ path, text }) => checkTemplates(basename(path), text)));
  if (!outputFiles.some(({ text }) => /^var /m.test(text))) throw new Error("esbuild no longer writes bindings as var");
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
