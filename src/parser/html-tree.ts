/** Has parse5 build its tree within the limits. */
import { defaultTreeAdapter, type DefaultTreeAdapterTypes as Html, parse } from "parse5";
import type { Span } from "../diagnostics/finding.ts";
import { ExpansionMeter, type Limits, limitFault } from "../resources/limits.ts";

/** One tag can imply a few elements, as `<td>` does a `tbody` and a `tr`. */
const ELEMENTS_PER_TAG = 4;
/** About the memory that an element takes. */
const ELEMENT_BYTES = 256;

function countTags(content: string): number {
  let count = 0;
  for (let at = content.indexOf("<"); at >= 0; at = content.indexOf("<", at + 1)) count++;
  return count;
}

/** `spanAt` gives the place of the character at an index into `content`. */
export function parseHtml(content: string, limits: Limits, spanAt: (index: number) => Span): Html.Document {
  const meter = new ExpansionMeter(limits);
  meter.countInput(content.length);
  let elementsLeft = ELEMENTS_PER_TAG * (countTags(content) + 1);
  let depth = 0;
  let latestTag = 0;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    // Formatting elements that were left open are made again in each paragraph, so they can multiply.
    createElement(tagName, namespace, attributes) {
      if (--elementsLeft < 0 && !meter.countExpansion(ELEMENT_BYTES)) throw meter.fault(spanAt(latestTag));
      return defaultTreeAdapter.createElement(tagName, namespace, attributes);
    },
    onItemPush() {
      if (++depth > limits["element-depth"]) throw limitFault("element-depth", limits, spanAt(latestTag));
    },
    onItemPop() {
      depth--;
    },
    // Only the places of an element's start and attributes are needed, and the rest would double the memory.
    setNodeSourceCodeLocation(node, location) {
      if (location?.startTag === undefined) {
        node.sourceCodeLocation = location;
        return;
      }
      const kept: Partial<typeof location> = { startOffset: location.startOffset, attrs: location.attrs };
      node.sourceCodeLocation = kept as typeof location;
      latestTag = Math.max(latestTag, location.startOffset);
    },
    updateNodeSourceCodeLocation(node, end) {
      if (!("tagName" in node)) defaultTreeAdapter.updateNodeSourceCodeLocation(node, end);
    },
  };
  return parse(content, { sourceCodeLocationInfo: true, scriptingEnabled: false, treeAdapter });
}
