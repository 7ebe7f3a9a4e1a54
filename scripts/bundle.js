// What every bundle of this project is built with.
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const DEFERRED_IMPORT = /^import \* as (\w+) from (".+"); \/\/ deferred$/gm;

/** A stand-in for a module that loads it when one of its exports is first used. */
function deferred(specifier) {
  const exportOf = `name === "default" && !("default" in loaded) ? loaded : loaded[name]`;
  return `((loaded) => new Proxy({}, { get: (_, name) => ((loaded ??= require(${specifier})), ${exportOf}) }))()`;
}

/**
 * Gives `import * as name from "…"; // deferred` the meaning of `import defer`, which Node 20 lacks: the module is
 * evaluated on first use. Start-up then pays only for the engines that a run needs, and loading stays synchronous.
 */
const deferImports = {
  name: "defer-imports",
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
      const source = await readFile(path, "utf8");
      const contents = source.replace(
        DEFERRED_IMPORT,
        (_, name, specifier) => `const ${name} = ${deferred(specifier)};`,
      );
      return { contents, loader: "ts" };
    });
    // commander loads child_process, and with it the network stack, for a feature that is not used here.
    build.onLoad({ filter: /commander[\\/]lib[\\/]command\.js$/ }, async ({ path }) => {
      const source = await readFile(path, "utf8");
      return { contents: source.replace("require('node:child_process')", deferred('"node:child_process"')) };
    });
  },
};

export const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  // The default entry of jsonc-parser hides its imports from bundlers.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  logLevel: "warning",
  plugins: [deferImports],
};

/** Lets an ES module bundle use `require`, as deferred imports and CommonJS dependencies do. */
export const requireBanner =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';

/** The command line as one function expression of `require`, in ASCII so that it can be read as Latin-1, which is fastest. */
export const program = {
  ...common,
  entryPoints: ["commands/support/start.ts"],
  format: "cjs",
  banner: { js: '(function (require) { "use strict"; const module = {};' },
  footer: { js: "return module.exports; })" },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
};
