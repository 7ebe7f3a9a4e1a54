// Runs a TypeScript entry point, which Node 20 cannot do itself: node scripts/run.js FILE [ARGUMENT...]
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { common, requireBanner, root } from "./bundle.js";

const [entry] = process.argv.splice(2, 1);
const outfile = join(root, ".cache", `${entry.replace(/\W+/g, "-")}.js`);
await build({
  ...common,
  entryPoints: [entry],
  outfile,
  format: "esm",
  sourcemap: "inline",
  banner: { js: requireBanner },
});
if (process.env.XMLSMITH_DEBUG) process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile));
