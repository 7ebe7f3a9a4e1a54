#!/usr/bin/env node
// CommonJS, because starting Node's module loader takes longer than validating a small file.
const { readFileSync } = require("node:fs");
const { Script } = require("node:vm");

const bundle = `${__dirname}/../dist/cli.js`;

/** The program, and its script so that the build can save the compiled code. V8 ignores code from another version. */
function load() {
  const read = (file, encoding) => {
    try {
      return readFileSync(file, encoding);
    } catch {
      return undefined;
    }
  };
  const source = read(bundle, "latin1");
  if (source === undefined) {
    console.error("xmlsmith is not built: run `npm ci` in its folder.");
    process.exit(2);
  }
  const script = new Script(source, { filename: bundle, cachedData: read(`${bundle}.cache`) });
  return { script, program: script.runInThisContext()(require) };
}

if (require.main === module) load().program.start(__filename);
else module.exports = { load };
