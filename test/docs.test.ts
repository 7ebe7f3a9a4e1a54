import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { LAUNCHER, project, ROOT, run } from "./support/cli.ts";

const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A copy of the fixtures, where `xmlsmith` is on the path and can be imported. */
function playground() {
  const { root, path } = project({ "bin/xmlsmith": `#!/bin/sh\nexec '${process.execPath}' '${LAUNCHER}' "$@"\n` });
  chmodSync(path("bin/xmlsmith"), 0o755);
  cpSync("fixtures", path("fixtures"), { recursive: true });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/xmlsmith"));
  symlinkSync(join(ROOT, "node_modules/@xmldom"), path("node_modules/@xmldom"));
  return { cwd: root, env: { PATH: path("bin") + delimiter + process.env.PATH } };
}

describe.each(PAGES)("%s", (page) => {
  const text = readFileSync(page, "utf8");
  /** A `text` block straight after an `sh` block is a part of what its last command prints. */
  const examples = [...text.matchAll(/^```(sh|js)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms)];

  test.each(examples.map(([, language, code, output], i) => ({ number: i + 1, language, code, output })))(
    "example $number runs",
    ({ language, code, output }) => {
      const options = playground();
      if (language === "js") {
        expect(run(process.execPath, ["--input-type=module", "--eval", code], options)).toMatchObject({
          exitCode: 0,
          stderr: "",
        });
        return;
      }
      // Installing is tried by the interop tests.
      const lines = code
        .replaceAll("\\\n", "")
        .trim()
        .split("\n")
        .map((line) => line.replace(/^npm ci && node bin\/xmlsmith.js/, "xmlsmith"));
      const results = lines
        .filter((line) => !/^(npm |#)/.test(line))
        .map((line) => ({ line, ...run("sh", ["-c", line], options) }));
      for (const { line, exitCode, stdout, stderr } of results) {
        const fails = line.includes("# exits with 1") || (line === lines.at(-1) && /^error\[/m.test(output ?? ""));
        expect(exitCode, `${line}\n${stdout}${stderr}`).toBe(fails ? 1 : 0);
      }
      const { stdout = "", stderr = "" } = results.at(-1) ?? {};
      expect(stdout + stderr).toContain(output ?? "");
    },
  );

  test("its links lead somewhere", () => {
    const slugsOf = (file) =>
      [...readFileSync(file, "utf8").matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
    const links = [...text.matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)];
    const broken = links.filter(([, path, anchor]) => {
      const file = path === "" ? page : join(dirname(page), path);
      return !existsSync(file) || (anchor !== undefined && !slugsOf(file).includes(anchor));
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
