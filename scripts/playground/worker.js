// Does the page's jobs. It is a worker, so that the page can stop one that never ends.
import { compileStylesheet, evaluateXPath, validate, XmlError, XmlNode } from "../../src/index.ts";

/** An item as XPath would write it. Only a string on its own goes without quotes. */
function show(item, isInside = false) {
  const member = (value) => (value === null ? "()" : show(value, true));
  if (Array.isArray(item)) return `[${item.map(member).join(", ")}]`;
  if (item instanceof Map) return `map { ${Array.from(item, (entry) => entry.map(member).join(": ")).join(", ")} }`;
  if (item instanceof XmlNode || typeof item !== "string" || !isInside) return String(item);
  return `"${item.replaceAll('"', '""')}"`;
}

const JOBS = {
  validate(document, program) {
    const against = program.trim() === "" ? "auto" : { content: program, name: "schema" };
    const { valid, checked, exitCode, diagnostics } = validate(document, { against, maxErrors: 100 });
    if (!valid) return { summary: exitCode === 1 ? "Not valid" : "It could not be checked", diagnostics };
    return { summary: checked === "validated" ? "Valid" : "Well-formed; no schema was used", diagnostics };
  },
  transform(document, program) {
    const diagnostics = [];
    const messages = [];
    const options = { onWarning: (warning) => diagnostics.push(warning), onMessage: (text) => messages.push(text) };
    const { text } = compileStylesheet({ content: program, name: "stylesheet" }, options).transform(document);
    return { summary: "Result", diagnostics, messages, result: text };
  },
  query(document, program) {
    const diagnostics = [];
    const items = evaluateXPath(program, document, {
      version: "3.1",
      onWarning: (warning) => diagnostics.push(warning),
    });
    const summary = items.length === 1 ? "1 item" : `${items.length} items`;
    return { summary, diagnostics, result: items.map((item) => show(item)).join("\n") };
  },
};

self.onmessage = ({ data: { job, content, program } }) => {
  try {
    self.postMessage(JOBS[job]({ content, name: "document" }, program));
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    self.postMessage({ summary: "It failed", diagnostics: error.diagnostics });
  }
};
