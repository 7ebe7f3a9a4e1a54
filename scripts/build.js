// Builds dist/: the program with its saved bytecode, and the library. With --all, the library's other forms and
// its declarations too, which the unit tests do without.
import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildChunks } from "./build-chunks.js";
import { buildLibrary, buildOtherForms } from "./build-library.js";
import { root } from "./bundle.js";
import { rollUpTypes } from "./roll-up-types.js";

/**
 * The launcher saves each chunk as compiled by the first run that loads it. So a line here is the richest use of its
 * engine, but for the first, whose size every start pays for.
 */
const WARM_UP = [
  "validate xinclude/book.xml",
  "validate library/library.xml",
  "xslt xslt/catalogue.xsl library/library.xml",
  "xslt xslt/decades.xsl library/library.xml",
  "validate --schema xsd/orders.xsd xsd/orders.xml",
  "validate relaxng/recipes.xml",
  "validate --schema nvdl/page.nvdl nvdl/page.xml",
  "validate --schema schematron/order.sch schematron/order.xml",
  "xpath sum(//line/xs:decimal(@price)) schematron/order.xml",
  "normalize-dom --canonical normalize/order.xml",
  "format normalize/order.xml",
  "validate --well-formed normalize",
  "binary-xml decode binary/request.bin",
];

function node(args, cwd = root) {
  // This tells the launcher to save its bytecode in dist/, where no other run writes.
  const env = { ...process.env, XMLSMITH_BUILDING: "1" };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8" });
  if (status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${stdout}${stderr}`);
}

await buildChunks(join(root, "dist/cli"));
for (const line of WARM_UP)
  node([join(root, "bin/xmlsmith.js"), ...line.split(" "), "--no-config"], join(root, "fixtures"));

await buildLibrary();

if (process.argv.includes("--all")) {
  await buildOtherForms();
  const types = join(root, ".cache/types");
  rmSync(types, { recursive: true, force: true });
  node(["node_modules/typescript/bin/tsc", "--declaration", "--emitDeclarationOnly", "--outDir", types]);
  const declarations = rollUpTypes(join(types, "src/index.d.ts"));
  for (const file of ["index.d.ts", "index.d.cts"]) writeFileSync(join(root, "dist", file), declarations);
  writeFileSync(join(root, "dist/polyfill.d.ts"), "export {};\n");
}
