import { utimesSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { LAUNCHER, project, run, xmlsmith } from "../support/cli.ts";

const script = (shell) => xmlsmith(["completions", shell]).stdout;

test.each([
  ["val", "validate"],
  ["validate --well", "--well-formed"],
  ["validate --format sa", "sarif"],
  ["binary-xml de", "decode"],
  ["binary-xml decode --pla", "--placeholders"],
])("bash and fish complete %j", (typed, expected) => {
  const call = `COMP_WORDS=(xmlsmith ${typed}); COMP_CWORD=${typed.split(" ").length}; _xmlsmith; echo "\${COMPREPLY[@]}"`;
  expect(run("bash", ["-c", script("bash") + call]).stdout).toBe(`${expected}\n`);
  expect(run("fish", ["-c", `${script("fish")}complete -C 'xmlsmith ${typed}'`]).stdout.split(/\s/)[0]).toBe(expected);
});

/** A real terminal, whose screen can be read. */
function terminal(command, cwd) {
  const tmux = (...args) => run("tmux", ["-u", "-S", `${cwd}/socket`, ...args], { cwd, env: { CI: undefined } }).stdout;
  tmux("new-session", "-d", "-x", "100", "-y", "30", command);
  onTestFinished(() => void tmux("kill-server"));
  const shows = (pattern) =>
    vi.waitFor(() => expect(tmux("capture-pane", "-p", "-e")).toMatch(pattern), { timeout: 30_000 });
  return { shows, type: (...keys) => tmux("send-keys", ...keys), screen: () => tmux("capture-pane", "-p") };
}

test("zsh completes", async () => {
  const { root } = project({ ".zshrc": `PS1='ready> '\n${script("zsh")}` });
  const { shows, type } = terminal(`ZDOTDIR=${root} zsh`, root);
  await shows(/ready>/);
  type("xmlsmith binary-xml decode --pla", "Tab");
  await shows(/decode --placeholders/);
});

test("a terminal gets colour, and a progress line that is gone at the end", async () => {
  const { root } = project({
    "feed.sh": "echo '<a>'; until [ -e stop ]; do echo '<b/>'; sleep 0.05; done; echo '</c>'",
  });
  const { shows, screen } = terminal(`sh feed.sh | '${process.execPath}' '${LAUNCHER}' validate -; sleep 60`, root);
  await shows(/[\u2800-\u28ff].* <stdin>/);
  run("touch", ["stop"], { cwd: root });
  await shows(/\x1b\[31merror\[xml\/mismatched-tag\].*1 error/s);
  expect(screen()).toMatch(/^error\[/);
});

test("make reruns a validation only when something that it read changes", () => {
  const { root, path } = project({
    Makefile: `valid.d:\n\t'${process.execPath}' '${LAUNCHER}' validate 'a #1.xml' --depfile $@\n-include valid.d\n`,
    "a #1.xml": '<!DOCTYPE a SYSTEM "$a.dtd"><a/>',
    "$a.dtd": "<!ELEMENT a EMPTY>",
  });
  const reruns = () => run("make", [], { cwd: root }).stdout.includes("1 validated");
  expect([reruns(), reruns()]).toEqual([true, false]);
  utimesSync(path("valid.d"), 1, 1);
  expect([reruns(), reruns()]).toEqual([true, false]);
});
