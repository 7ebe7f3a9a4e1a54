/** Gives a page `XSLTProcessor` if its browser has none. */
import { XSLTProcessor } from "./api/xslt-processor.ts";

const page = globalThis as { XSLTProcessor?: new () => unknown };

/** A browser that has turned XSLT off may keep the name, and fail only when it is used. */
function hasOwnProcessor(): boolean {
  try {
    return page.XSLTProcessor !== undefined && new page.XSLTProcessor() !== undefined;
  } catch {
    return false;
  }
}

if (!hasOwnProcessor()) page.XSLTProcessor = XSLTProcessor;
