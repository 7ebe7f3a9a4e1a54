// Builds the library: for Node as an ES module and as CommonJS, for bundlers that target a browser, and as a polyfill.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { common, deferImports, root } from "./bundle.js";

/**
 * The library's own modules are all evaluated as it loads, because the names that they intern have to be known before
 * the first call (src/api/name-tables.ts). Only Node's modules and other packages wait until they are used.
 */
const isForeign = (specifier) => !specifier.startsWith(".");

/** The packages are inside the bundle, so `require` is left with Node's own modules. Any path will do for those. */
const REQUIRE_BUILT_INS =
  'import { createRequire } from "node:module"; const require = createRequire(process.execPath);';

/** The package's main entry has the compressor too. */
const alias = { pako: "pako/lib/inflate.js" };

const forNode = {
  ...common,
  entryPoints: ["src/index.ts"],
  plugins: [deferImports("require", isForeign)],
  alias,
  minifySyntax: true,
  // Parsing this file is most of what importing it costs. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
};

const browserPlatform = {
  name: "browser-platform",
  setup({ onResolve }) {
    onResolve({ filter: /\/platform\/node\.ts$/ }, () => ({ path: join(root, "src/platform/browser.ts") }));
  },
};

/** It fails if any module that the library reaches imports Node. */
export const forBrowser = {
  absWorkingDir: root,
  bundle: true,
  platform: "browser",
  target: "es2022",
  plugins: [browserPlatform],
  alias,
  minifySyntax: true,
  logLevel: "warning",
};

/**
 * Each module that src/index.ts exports from becomes a file, and what they share becomes chunks. package.json says that
 * these files have no side effects, so a bundler drops those that a program does not use, and with them their chunks.
 */
async function buildBrowserModules(outdir) {
  const index = readFileSync(join(root, "src/index.ts"), "utf8");
  const entryPoints = Array.from(index.matchAll(/ from "\.\/(.+)";$/gm), ([, path]) => `src/${path}`);
  const modulesAsFiles = {
    name: "modules-as-files",
    setup({ onResolve }) {
      onResolve({ filter: /\.ts$/ }, ({ kind, path }) =>
        kind === "entry-point" ? undefined : { path: path.replace(/ts$/, "js"), external: true },
      );
    },
  };
  rmSync(join(root, outdir), { recursive: true, force: true });
  const output = { format: "esm", outdir, outbase: "src" };
  await build({ ...forBrowser, ...output, entryPoints, splitting: true, chunkNames: "chunks/[hash]" });
  await build({ ...forBrowser, ...output, entryPoints: ["src/index.ts"], plugins: [modulesAsFiles] });
}

export async function buildLibrary() {
  await build({ ...forNode, outfile: "dist/index.js", format: "esm", banner: { js: REQUIRE_BUILT_INS } });
}

export async function buildOtherForms() {
  await Promise.all([
    build({ ...forNode, outfile: "dist/index.cjs", format: "cjs" }),
    buildBrowserModules("dist/browser"),
    build({
      ...forBrowser,
      entryPoints: ["src/polyfill.ts"],
      outfile: "dist/polyfill.js",
      format: "iife",
      minify: true,
    }),
  ]);
}
