#!/usr/bin/env node
// Loads the program's chunks from saved bytecode, so that a run parses no code that an earlier run has. The cache holds
// compiled JavaScript only: no grammar and no result. This is CommonJS and one file, because every start pays for it.
const fs = require("node:fs");
const { dirname, isAbsolute } = require("node:path");
const { Script } = require("node:vm");

const folder = `${__dirname}/../dist/cli`;
/** V8 accepts only its own bytecode, so each version of Node has its own files. */
const runtime = `${process.version}-${process.arch}`;
/** What the build saved. No other run writes there. */
const installedCache = `${folder}/${runtime}`;
const isBuilding = process.env.XMLSMITH_BUILDING === "1";
const KEPT_MS = 30 * 24 * 60 * 60 * 1000;

function userCacheHome() {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME = "" } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32") return LOCALAPPDATA;
  if (!isAbsolute(HOME)) return undefined;
  return process.platform === "darwin" ? `${HOME}/Library/Caches` : `${HOME}/.cache`;
}

/** Bytecode is run, so a folder of someone else's, as under sudo, is neither read nor written. */
function isOwn(path) {
  try {
    return process.getuid === undefined || fs.statSync(path).uid === process.getuid();
  } catch {
    return false;
  }
}

/** Where runs save what the build did not. Each installation has its own folder. */
function findUserCache() {
  const home = userCacheHome();
  if (!home) return undefined;
  let hash = 0;
  for (let i = 0; i < folder.length; i++) hash = (Math.imul(hash, 31) + folder.charCodeAt(i)) >>> 0;
  return `${home}/xmlsmith/${runtime}-${hash.toString(16)}`;
}

/** Files are read into one reused buffer, since fresh memory costs more than reading does. */
const scratch = Buffer.allocUnsafeSlow(8 * 1024 * 1024);

/** The file's bytes, in `scratch` from `start` on. No file stays open, so that Windows lets another run replace it. */
function readAt(start, path) {
  const descriptor = fs.openSync(path, "r");
  try {
    let end = start;
    for (let count = 1; count > 0; end += count) count = fs.readSync(descriptor, scratch, end, scratch.length - end);
    return scratch.subarray(start, end);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * A cache file holds a chunk's text, and then its bytecode twice. V8 checks neither: it would run the code of another
 * text of the same length, and crash on a damaged byte. Comparing copies takes a tenth of the time of any checksum.
 */
function savedBytecode(path, source) {
  try {
    const saved = readAt(source.length, path);
    const middle = source.length + Math.floor((saved.length - source.length) / 2);
    const bytecode = saved.subarray(source.length, middle);
    const isSound = source.equals(saved.subarray(0, source.length)) && bytecode.equals(saved.subarray(middle));
    return isSound && bytecode.length > 0 ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

const modules = new Map();
/** The chunks that this run had to parse. */
const uncached = [];
let userCache;
let hasInstalledCache;
let hasUserCache;

function compile(name) {
  const filename = `${folder}/${name}`;
  const source = readAt(0, filename);
  const text = source.toString("latin1");
  const compileFrom = (cache) => {
    const cachedData = savedBytecode(`${cache}/${name}.cache`, source);
    const script = cachedData && new Script(text, { filename, cachedData });
    return script?.cachedDataRejected ? undefined : script;
  };
  hasInstalledCache ??= fs.existsSync(installedCache);
  let script = hasInstalledCache ? compileFrom(installedCache) : undefined;
  if (script === undefined && !isBuilding) {
    userCache ??= findUserCache();
    hasUserCache ??= userCache !== undefined && isOwn(userCache);
    if (hasUserCache) script = compileFrom(userCache);
  }
  if (script === undefined) {
    script = new Script(text, { filename });
    uncached.push({ name, text, script });
  }
  return script;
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

/** Makes the user's cache folder, and removes what earlier builds and other installations left a month ago. */
function prepareUserCache() {
  const home = userCacheHome();
  let existing = userCache;
  while (!fs.existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  if (!isOwn(existing)) return false;
  fs.mkdirSync(userCache, { recursive: true, mode: 0o700 });
  for (const parent of [userCache, `${home}/xmlsmith`]) {
    for (const name of fs.readdirSync(parent)) {
      const path = `${parent}/${name}`;
      const isOld = Date.now() - fs.lstatSync(path).mtimeMs > KEPT_MS;
      if (isOld && path !== userCache && /^v\d|\.cache/.test(name)) fs.rmSync(path, { recursive: true, force: true });
    }
  }
  return true;
}

function save(cache, { name, text, script }) {
  const path = `${cache}/${name}.cache`;
  const partial = `${path}.${process.pid}`;
  const bytecode = script.createCachedData();
  try {
    fs.writeFileSync(partial, Buffer.concat([Buffer.from(text, "latin1"), bytecode, bytecode]));
    fs.renameSync(partial, path);
  } finally {
    fs.rmSync(partial, { force: true });
  }
}

function extendCache() {
  // Bytecode that was made under other flags would be of no use to the next run.
  if (uncached.length === 0 || process.execArgv.length > 0 || process.env.NODE_OPTIONS) return;
  try {
    if (isBuilding) fs.mkdirSync(installedCache, { recursive: true });
    else if (userCache === undefined || !prepareUserCache()) return;
    for (const chunk of uncached) save(isBuilding ? installedCache : userCache, chunk);
  } catch {
    // With nowhere to save, the next run only starts more slowly.
  }
}

if (!fs.existsSync(`${folder}/start.js`)) {
  console.error("xmlsmith is not built: run `npm ci` in its folder.");
  process.exit(2);
}
load("./start.js").start({ path: __filename, changeFlags, beforeExit: () => withDefaultFlags(extendCache) });
