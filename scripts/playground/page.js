// Whatever comes from a user reaches the page as text nodes, and never as markup.
import { DOCUMENT, JOBS } from "./examples.js";

const TYPING_PAUSE_MS = 200;
const LONGEST_RUN_MS = 10_000;
/** Characters of a long line that are shown on each side of a finding. */
const CONTEXT = 60;

const byId = (id) => document.getElementById(id);
const documentBox = byId("document");
const programBox = byId("program");
/** By the name that diagnostics give. */
const BOXES = new Map([
  ["document", documentBox],
  ["schema", programBox],
  ["stylesheet", programBox],
  ["<expression>", programBox],
]);

function element(name, className, ...children) {
  const made = Object.assign(document.createElement(name), { className });
  made.append(...children);
  return made;
}

/** Columns count characters, and a text box counts UTF-16 units. */
function offsetOf(lines, line, column) {
  const before = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return before + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
}

function linkTo({ file, line, column, endLine, endColumn }) {
  const box = BOXES.get(file);
  if (box === undefined) return "";
  const link = element("button", "", `${file}:${line}:${column}`);
  link.onclick = () => {
    const lines = box.value.split("\n");
    box.setSelectionRange(offsetOf(lines, line, column), offsetOf(lines, endLine, endColumn));
    box.focus();
  };
  return link;
}

function excerptOf({ file, line, column, endLine, endColumn }) {
  const text = BOXES.get(file)?.value.split("\n")[line - 1];
  if (text === undefined) return "";
  const characters = [...text];
  const part = (start, end) => characters.slice(Math.max(start, 0), end).join("");
  const start = column - 1;
  const end = Math.min(endLine === line ? endColumn - 1 : characters.length, start + CONTEXT);
  const marked = element("mark", "", part(start, end) || " ");
  return element("pre", "", `${line} | `, part(start - CONTEXT, start), marked, part(end, end + CONTEXT));
}

function findingFor(diagnostic) {
  const { severity, code, message, help, related = [] } = diagnostic;
  return element(
    "article",
    severity,
    element("p", "", element("strong", "", `${severity}[${code}]`), ` ${message} `, linkTo(diagnostic)),
    excerptOf(diagnostic),
    help === undefined ? "" : element("p", "note", `help: ${help}`),
    ...related.map((note) =>
      element("p", "note", `note: ${note.message}`, BOXES.has(note.file) ? " at " : "", linkTo(note)),
    ),
  );
}

function show({ summary, diagnostics, messages = [], result = "" }) {
  const isGood = diagnostics?.every(({ severity }) => severity !== "error");
  Object.assign(byId("summary"), { textContent: summary, className: isGood ? "good" : "error" });
  const notes = messages.map((text) => element("article", "info", `xsl:message: ${text}`));
  byId("findings").replaceChildren(...(diagnostics ?? []).map(findingFor), ...notes);
  byId("result").textContent = result;
  byId("outcome").ariaBusy = "false";
}

const workerUrl = URL.createObjectURL(new Blob([WORKER_CODE], { type: "text/javascript" }));
let worker;
/** Set while the worker is busy. */
let deadline;
let job;

function stopWorker() {
  clearTimeout(deadline);
  worker.terminate();
  worker = deadline = undefined;
}

function giveUp(summary) {
  stopWorker();
  show({ summary });
}

function run() {
  worker ??= new Worker(workerUrl);
  worker.onerror = ({ message }) => giveUp(`It failed: ${message}`);
  worker.onmessage = ({ data }) => {
    clearTimeout(deadline);
    deadline = undefined;
    show(data);
  };
  deadline = setTimeout(() => giveUp(`It was stopped after ${LONGEST_RUN_MS / 1000} seconds`), LONGEST_RUN_MS);
  worker.postMessage({ job, content: documentBox.value, program: programBox.value });
}

let pause;

function runSoon() {
  // What the worker is busy with is out of date.
  if (deadline !== undefined) stopWorker();
  byId("outcome").ariaBusy = "true";
  clearTimeout(pause);
  pause = setTimeout(run, TYPING_PAUSE_MS);
}

function chooseJob() {
  if (job !== undefined) JOBS[job].program = programBox.value;
  job = document.querySelector("input[name=job]:checked").value;
  byId("program-label").textContent = JOBS[job].label;
  programBox.value = JOBS[job].program;
  runSoon();
}

documentBox.value = DOCUMENT;
documentBox.oninput = programBox.oninput = runSoon;
byId("jobs").onchange = chooseJob;
chooseJob();
