#!/usr/bin/env node
// Loads the program's chunks from saved bytecode, so that a run parses no code that an earlier run has. The cache holds
// compiled JavaScript only: no grammar and no result. This is CommonJS and one file, because every start pays for it.
const fs = require("node:fs");
const { Script } = require("node:vm");

const folder = `${__dirname}/../dist/cli`;
/**
 * After the length of an index and the index come groups of chunks, each as their text and then their bytecode. A group
 * is what one run added. V8 accepts only its own bytecode, so each version has its own file.
 */
const cacheFile = `${folder}/${process.versions.v8}-${process.arch}.cache`;

function openCache() {
  try {
    const descriptor = fs.openSync(cacheFile, "r");
    const read = (position, length) => {
      const bytes = Buffer.allocUnsafe(length);
      fs.readSync(descriptor, bytes, 0, length, position);
      return bytes;
    };
    const indexEnd = 4 + read(0, 4).readUInt32LE();
    return {
      index: JSON.parse(read(4, indexEnd - 4).toString()),
      read: (start, length) => read(indexEnd + start, length),
    };
  } catch {
    return { index: { size: 0, groups: [], places: {} }, read: () => Buffer.alloc(0) };
  }
}

const { index, read } = openCache();
const groups = [];
const modules = new Map();
/** The chunks that this run had to parse. */
const uncached = [];

function compile(name) {
  const filename = `${folder}/${name}`;
  const place = index.places[name];
  if (place === undefined) {
    const text = fs.readFileSync(filename, "latin1");
    uncached.push({ name, text, script: new Script(text, { filename }) });
    return uncached.at(-1).script;
  }
  if (groups[place.group] === undefined) {
    const { start, textLength, length } = index.groups[place.group];
    const bytes = read(start, length);
    groups[place.group] = { text: bytes.toString("latin1", 0, textLength), bytes };
  }
  const { text, bytes } = groups[place.group];
  return new Script(text.slice(...place.text), { filename, cachedData: bytes.subarray(...place.code) });
}

/** V8 flags that the program has changed, each as its new setting and its default. */
let changedFlags = [];

function setFlags(which) {
  for (const settings of changedFlags) require("node:v8").setFlagsFromString(settings[which]);
}

function changeFlags(flags) {
  changedFlags = flags;
  setFlags(0);
}

/** V8 accepts bytecode only under the flags that it was saved under. */
function withDefaultFlags(action) {
  setFlags(1);
  const result = action();
  setFlags(0);
  return result;
}

/** `require` for the program, whose own chunks start with "./". */
function load(name) {
  if (!name.startsWith("./")) return require(name);
  if (!modules.has(name)) modules.set(name, withDefaultFlags(() => compile(name)).runInThisContext()(load));
  return modules.get(name);
}

function extendCache() {
  // Bytecode that was made under other flags would be of no use to the next run.
  if (uncached.length === 0 || process.execArgv.length > 0 || process.env.NODE_OPTIONS) return;
  const partial = `${cacheFile}.${process.pid}`;
  try {
    fs.writeFileSync(partial, "");
    const parts = [];
    let length = 0;
    const add = (bytes) => {
      parts.push(bytes);
      length += bytes.length;
      return [length - bytes.length, length];
    };
    const group = index.groups.length;
    for (const { name, text } of uncached) index.places[name] = { group, text: add(Buffer.from(text, "latin1")) };
    const textLength = length;
    for (const { name, script } of uncached) index.places[name].code = add(script.createCachedData());
    const earlier = read(0, index.size);
    index.groups.push({ start: index.size, textLength, length });
    index.size += length;
    const header = Buffer.from(`    ${JSON.stringify(index)}`);
    header.writeUInt32LE(header.length - 4);
    fs.writeFileSync(partial, Buffer.concat([header, earlier, ...parts]));
    fs.renameSync(partial, cacheFile);
  } catch {
    // A read-only installation only starts more slowly.
    if (fs.existsSync(partial)) fs.rmSync(partial);
  }
}

if (index.size === 0 && !fs.existsSync(folder)) {
  console.error("xmlsmith is not built: run `npm ci` in its folder.");
  process.exit(2);
}
load("./start.js").start({ path: __filename, changeFlags, beforeExit: () => withDefaultFlags(extendCache) });
