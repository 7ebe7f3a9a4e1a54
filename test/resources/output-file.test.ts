import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { writeFileWhole } from "../../src/resources/output-file.ts";
import { LAUNCHER, project, run } from "../support/cli.ts";

const pieces =
  (...texts) =>
  (write) => {
    for (const text of texts) write(Buffer.from(text));
  };

test("the file ends up as what was written, and is replaced only if that differs", () => {
  const { path, write, read, root } = project();
  const text = fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 4 });
  fc.assert(
    fc.property(text, fc.array(text, { maxLength: 3 }), (old, parts) => {
      write("f", old);
      const { ino } = statSync(path("f"));
      expect(writeFileWhole(path("f"), pieces(...parts))).toBe(old !== parts.join(""));
      expect([read("f"), statSync(path("f")).ino === ino, readdirSync(root)]).toEqual([
        parts.join(""),
        old === parts.join(""),
        ["f"],
      ]);
    }),
  );
});

test("mode and symbolic links are kept", () => {
  const { path, read } = project({ real: "old" });
  chmodSync(path("real"), 0o751);
  symlinkSync("real", path("link"));
  symlinkSync("later", path("dangling"));
  writeFileWhole(path("link"), pieces("new"));
  writeFileWhole(path("dangling"), pieces("made"));
  expect([
    read("real"),
    read("later"),
    statSync(path("real")).mode & 0o777,
    lstatSync(path("link")).isSymbolicLink(),
  ]).toEqual(["new", "made", 0o751, true]);
});

test("a failure leaves the old file and nothing else", () => {
  const { path, read, root } = project({ f: "old" });
  const failing = (write) => {
    write(Buffer.from("half"));
    throw new Error("stop");
  };
  expect(() => writeFileWhole(path("f"), failing)).toThrow("stop");
  expect([read("f"), readdirSync(root)]).toEqual(["old", ["f"]]);
});

test("running out of room during --write loses nothing", () => {
  const original = `<a>${"<b/>".repeat(5000)}</a>`;
  const { root, read } = project({ "a.xml": original });
  const { exitCode, stderr } = run(
    "sh",
    ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, LAUNCHER, "format", "--write", "a.xml"],
    { cwd: root },
  );
  expect([exitCode, read("a.xml"), readdirSync(root)]).toEqual([2, original, ["a.xml"]]);
  expect(stderr).toContain("cannot write a.xml");
});

test("a read-only folder or file loses nothing", () => {
  const { root, path, read } = project({ "locked/a.xml": "<a><b/></a>", "open/a.xml": "<a><b/></a>" });
  chmodSync(root, 0o755);
  chmodSync(path("open"), 0o777);
  chmodSync(path("open/a.xml"), 0o444);
  chmodSync(path("locked"), 0o555);
  // Permissions do not bind root, so this process acts as nobody for a moment.
  const isRoot = process.geteuid?.() === 0;
  try {
    if (isRoot) process.seteuid(65534);
    for (const file of ["locked/a.xml", "open/a.xml"])
      expect(() => writeFileWhole(path(file), pieces("new"))).toThrow("permission denied");
  } finally {
    if (isRoot) process.seteuid(0);
    chmodSync(path("locked"), 0o755);
  }
  expect([read("locked/a.xml"), read("open/a.xml")]).toEqual(["<a><b/></a>", "<a><b/></a>"]);
});
