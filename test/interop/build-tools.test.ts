import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { LAUNCHER, project, run } from "../support/cli.ts";

const XMLSMITH = `${process.execPath} ${LAUNCHER}`;
/** Longer than a tick of the file system's clock. */
const TICK_MS = 30;

const NINJA_RULE = `rule validate\n  command = ${XMLSMITH} validate docs --depfile $out.d && touch $out\n  depfile = $out.d\n`;
const TOOLS = {
  make: { Makefile: `valid.d:\n\t${XMLSMITH} validate docs --depfile $@\n-include valid.d\n` },
  ninja: { "build.ninja": `${NINJA_RULE}  deps = gcc\nbuild valid: validate\n` },
};

function setUp(tool, files) {
  const made = project({ ...TOOLS[tool], ...files });
  const build = async (...args) => {
    const { exitCode, stdout, stderr } = run(tool, args, { cwd: made.root });
    await sleep(TICK_MS);
    if (exitCode !== 0) return /errors?\b/.test(stdout) ? "failed" : stderr;
    return /no errors/.test(stdout) ? "ran" : "rested";
  };
  return { ...made, build };
}

const FOR_BOTH = ["a b", "a#b", "a$b", "a:b", "a%20b", "é(1)", "a,b+c@d"];
const FOR_MAKE = ["a=b", "a;b", "a|b", "a*b", "a?b", "a[1]", "a\\b", "a\\ b", "a\tb", "a\nb", "a'b\"&"];

test.each([...FOR_BOTH.map((name) => ["ninja", name]), ...[...FOR_BOTH, ...FOR_MAKE].map((name) => ["make", name])])(
  "%s rests, and notices a change to %j or its removal",
  async (tool, name) => {
    const file = `docs/${name}.xml`;
    const { build, write, path } = setUp(tool, { [file]: "<a/>", "docs/z.xml": "<a/>" });
    const seen = [await build(), await build()];
    write(file, "<b/>");
    seen.push(await build());
    rmSync(path(file));
    seen.push(await build(), await build());
    expect(seen).toEqual(["ran", "rested", "ran", "ran", "rested"]);
  },
);

test.each(Object.keys(TOOLS))("%s notices a new file and a new folder", async (tool) => {
  const { build, write } = setUp(tool, { "docs/a.xml": "<a/>" });
  const seen = [await build()];
  write("docs/new/b.xml", "<b/>");
  seen.push(await build());
  write("docs/new/c.xml", "<c>");
  seen.push(await build(), await build());
  expect(seen).toEqual(["ran", "ran", "failed", "failed"]);
});

test("make rests after a result that did not change", async () => {
  const { build, write, root } = setUp("make", {
    Makefile: `out.xml:\n\t${XMLSMITH} xslt -o $@ --depfile out.d s.xsl a.xml\n-include out.d\n`,
    "s.xsl": '<o xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"/>',
    "a.xml": "<a/>",
  });
  const isAtRest = () => run("make", ["-q"], { cwd: root }).exitCode === 0;
  await build();
  write("a.xml", "<b/>");
  expect(isAtRest()).toBe(false);
  await build();
  expect(isAtRest()).toBe(true);
});
