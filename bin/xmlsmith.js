#!/usr/bin/env node
// CommonJS, because starting Node's module loader takes longer than validating a small file.
const { readFileSync, renameSync, writeFileSync } = require("node:fs");
const { Script } = require("node:vm");

const bundle = `${__dirname}/../dist/cli.js`;
const cache = `${bundle}.cache`;

function read(file, encoding) {
  try {
    return readFileSync(file, encoding);
  } catch {
    return undefined;
  }
}

/** The program, started from saved bytecode where this version of V8 accepts it, and a function that saves that anew. */
function load() {
  const source = read(bundle, "latin1");
  if (source === undefined) {
    console.error("xmlsmith is not built: run `npm ci` in its folder.");
    process.exit(2);
  }
  const script = new Script(source, { filename: bundle, cachedData: read(cache) });
  const saveBytecode = () => {
    try {
      writeFileSync(`${cache}.${process.pid}`, script.createCachedData());
      renameSync(`${cache}.${process.pid}`, cache);
    } catch {
      // A read-only installation only starts more slowly.
    }
  };
  return { program: script.runInThisContext()(require), isStale: script.cachedDataRejected, saveBytecode };
}

if (require.main === module) {
  const { program, isStale, saveBytecode } = load();
  // The package may have been built by another version of Node. Flags change V8's verdict too, and only for one run.
  if (isStale && process.execArgv.length === 0 && !process.env.NODE_OPTIONS) saveBytecode();
  program.start({ path: __filename });
} else {
  module.exports = { load };
}
