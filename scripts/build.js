// Builds dist/: the program, its compiled-code cache and the library. With --types, the type declarations too.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { common, requireBanner, root } from "./bundle.js";

const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: "inherit" });

rmSync(join(root, "dist/cli.js.cache"), { force: true });
await build({
  ...common,
  entryPoints: ["commands/support/start.ts"],
  outfile: "dist/cli.js",
  // The launcher evaluates the file as one function expression, and reads it as Latin-1, which is fastest.
  format: "cjs",
  banner: { js: '(function (require) { "use strict"; const module = {};' },
  footer: { js: "return module.exports; })" },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  legalComments: "none",
  // Few runs need these two. One has tables as large as all the rest, and the other reads a file beside itself.
  external: ["iconv-lite", "editorconfig"],
});
node("scripts/warm-code-cache.js");

await build({
  ...common,
  entryPoints: ["src/index.ts"],
  outfile: "dist/index.js",
  format: "esm",
  packages: "external",
  banner: { js: requireBanner },
});

if (process.argv.includes("--types")) {
  rmSync(join(root, "dist/types"), { recursive: true, force: true });
  node("node_modules/typescript/bin/tsc", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types");
}
