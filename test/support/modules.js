// Compiles src/ and commands/ to plain ES modules, one for each file, which the tests then load with Node itself.
// Vitest's own loader turns every use of an import into a call, and that makes the engines several times slower.
import { readdirSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SOURCE_FOLDERS = ["src", "commands"];

export const MODULES = join(ROOT, ".cache/modules");

/** Where a source file's module is written, or undefined for any other file. */
export function moduleOf(file) {
  const path = relative(ROOT, file);
  const isSource = path.endsWith(".ts") && SOURCE_FOLDERS.includes(path.split(/[\\/]/)[0]);
  return isSource ? join(MODULES, path.replace(/\.ts$/, ".js")) : undefined;
}

/** The paths of all source files. */
export function sourceFiles() {
  return SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith(".ts") && !name.endsWith(".d.ts"))
      .map((name) => join(ROOT, folder, name)),
  );
}

const keepImports = {
  name: "keep-imports",
  setup({ onResolve }) {
    onResolve({ filter: /^\..*\.ts$/ }, ({ path }) => ({ path: path.replace(/\.ts$/, ".js"), external: true }));
  },
};

/** Vitest calls this once before the tests. */
export async function setup() {
  rmSync(MODULES, { recursive: true, force: true });
  await build({
    entryPoints: sourceFiles(),
    outbase: ROOT,
    outdir: MODULES,
    bundle: true,
    packages: "external",
    plugins: [keepImports],
    platform: "node",
    target: "node20",
    format: "esm",
    sourcemap: true,
    logLevel: "warning",
  });
}
