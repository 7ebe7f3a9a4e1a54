// Builds build/xmlsmith: one executable for this platform, made of the running Node and the whole program.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { withoutChildProcess } from "./build-chunks.js";
import { common, replaced, root } from "./bundle.js";

const folder = join(root, "build");
const scratch = join(folder, "tmp");
const output = join(folder, process.platform === "win32" ? "xmlsmith.exe" : "xmlsmith");

/** The EditorConfig library reads its parser from a file beside itself, and an executable has no such files. */
const embedWasm = {
  name: "embed-wasm",
  setup({ onLoad }) {
    onLoad({ filter: /one_ini\.js$/ }, ({ path }) => {
      const wasm = readFileSync(join(dirname(path), "one_ini_bg.wasm"), "base64");
      const source = replaced(readFileSync(path, "utf8"), /const wasmPath = .*/, "");
      return {
        contents: replaced(source, /const wasmBytes = .*/, `const wasmBytes = Buffer.from("${wasm}", "base64");`),
      };
    });
  },
};

rmSync(folder, { recursive: true, force: true });
mkdirSync(scratch, { recursive: true });
const { outputFiles } = await build({
  ...common,
  entryPoints: ["commands/program/start.ts"],
  plugins: [...common.plugins, withoutChildProcess, embedWasm],
  format: "cjs",
  banner: { js: '(function (require) { "use strict"; const module = {};' },
  footer: { js: "return module.exports; })" },
  minifyWhitespace: true,
  minifySyntax: true,
  write: false,
});
const entry = join(scratch, "entry.cjs");
// A worker thread has no file to load, so it is given the program's own text.
const code = '() => "(" + program + ")(require).start({})"';
writeFileSync(entry, `const program = ${outputFiles[0].text};\nprogram(require).start({ code: ${code} });\n`);

// pkg runs `npx postject` in its temporary folder, which finds this project's copy only from inside the project.
process.env.TMPDIR = process.env.TEMP = scratch;
const { default: sea } = createRequire(import.meta.url)("@yao-pkg/pkg/lib-es5/sea");
const platform = { darwin: "macos", win32: "win" }[process.platform] ?? process.platform;
const target = { nodeRange: `node${process.versions.node}`, platform, arch: process.arch, output };
await sea(entry, { targets: [target], useLocalNode: true, signature: true, seaConfig: { useCodeCache: true } });
rmSync(scratch, { recursive: true });

// pkg swallows a failed injection, which would leave a plain copy of Node.
execFileSync(output, ["validate", "fixtures/library/library.xml"], { cwd: root, stdio: "inherit" });
console.log(`built ${output}`);
