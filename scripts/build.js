// Builds dist/: the program, its compiled-code cache and the library. With --types, the type declarations too.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { common, program, requireBanner, root } from "./bundle.js";
import { rollUpTypes } from "./roll-up-types.js";

const node = (...args) => execFileSync(process.execPath, args, { cwd: root, stdio: "inherit" });

rmSync(join(root, "dist/cli.js.cache"), { force: true });
await build({
  ...program,
  outfile: "dist/cli.js",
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
  const types = join(root, ".cache/types");
  rmSync(types, { recursive: true, force: true });
  node("node_modules/typescript/bin/tsc", "--declaration", "--emitDeclarationOnly", "--outDir", types);
  writeFileSync(join(root, "dist/index.d.ts"), rollUpTypes(join(types, "src/index.d.ts")));
}
