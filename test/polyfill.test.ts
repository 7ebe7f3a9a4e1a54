import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, test, vi } from "vitest";
import { XSLTProcessor } from "../src/api/xslt-processor.ts";
import { MODULES } from "./support/modules.js";

let loads = 0;

/** What a page has as `XSLTProcessor` after loading the polyfill. A new query makes Node run the module again. */
async function afterPolyfill(browsersOwn: unknown) {
  vi.stubGlobal("XSLTProcessor", browsersOwn);
  await import(`${pathToFileURL(join(MODULES, "src/polyfill.js"))}?load=${loads++}`);
  return globalThis.XSLTProcessor;
}

afterEach(() => void vi.unstubAllGlobals());

test("a browser with no XSLTProcessor gets ours", async () => {
  expect(await afterPolyfill(undefined)).toBe(XSLTProcessor);
});

test("so does one that keeps the name, but has turned XSLT off", async () => {
  class TurnedOff {
    constructor() {
      throw new Error("XSLT is disabled");
    }
  }
  expect(await afterPolyfill(TurnedOff)).toBe(XSLTProcessor);
});

test("one that works is left alone", async () => {
  class Working {}
  expect(await afterPolyfill(Working)).toBe(Working);
});
