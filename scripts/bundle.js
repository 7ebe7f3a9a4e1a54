// What every bundle of this project is built with.
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const DEFERRED_IMPORT = /^import \* as (\w+) from "(.+)"; \/\/ deferred$/gm;

/** A stand-in for a module, which evaluates `load` when one of its exports is first used. */
function deferred(load) {
  const exportOf = `name === "default" && !("default" in loaded) ? loaded : loaded[name]`;
  return `((loaded) => new Proxy({}, { get: (_, name) => ((loaded ??= ${load}), ${exportOf}) }))()`;
}

/**
 * Gives `import * as name from "…"; // deferred` the meaning of `import defer`, which Node 20 lacks: the module is
 * evaluated on first use, and synchronously. `keyword` is the call that esbuild is shown for it.
 */
export function deferImports(keyword = "require", isDeferred = () => true) {
  return {
    name: "defer-imports",
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        const source = await readFile(path, "utf8");
        const contents = source.replace(DEFERRED_IMPORT, (line, name, specifier) =>
          isDeferred(specifier) ? `const ${name} = ${deferred(`${keyword}("${specifier}")`)};` : line,
        );
        const marks = source.match(/\/\/ *deferred\b/g) ?? [];
        if (marks.length !== (source.match(DEFERRED_IMPORT) ?? []).length)
          throw new Error(`${path}: "// deferred" may only end a line of the form \`import * as name from "…";\``);
        return { contents, loader: "ts" };
      });
    },
  };
}

/** `text` with a replacement made. It throws if there is nothing to replace, as after an update of a package. */
export function replaced(text, pattern, replacement) {
  if (text.search(pattern) < 0) throw new Error(`the build expects to find ${pattern}, which is no longer there`);
  return text.replace(pattern, replacement);
}

export const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  // The default entry of jsonc-parser hides its imports from bundlers.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  logLevel: "warning",
  plugins: [deferImports()],
};

/** Lets an ES module bundle use `require`, as deferred imports and CommonJS dependencies do. */
export const requireBanner =
  'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);';
