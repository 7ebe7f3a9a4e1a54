import { symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { project, run } from "../support/cli.ts";

const SECRET = "open-sesame";
const using = (href) => `<!DOCTYPE a [<!ENTITY e SYSTEM "${href}">]><a>&e;</a>`;

function setUp() {
  const files = project({
    "outside/secret.txt": SECRET,
    "outside/names.ent": "public",
    "repo/.git/HEAD": "",
    "repo/data/part.txt": "part",
    "repo/docs/near.txt": "near",
  });
  const read = (document, ...flags) => {
    files.write("repo/docs/doc.xml", document);
    const { exitCode, stdout, stderr } = files.xmlsmith(["normalize-dom", "--no-entities", "doc.xml", ...flags], {
      cwd: files.path("repo/docs"),
    });
    return { exitCode, output: stdout + stderr };
  };
  return { ...files, read };
}

function expectRefusal({ exitCode, output }) {
  expect(exitCode).toBe(2);
  expect(output).toContain("resource/refused");
  expect(output).not.toContain(SECRET);
}

test("a document may read the project, and grammar files anywhere", () => {
  const { read } = setUp();
  expect(read(using("../data/part.txt")).output).toContain("<a>part</a>");
  expect(read(using("../../outside/names.ent")).output).toContain("<a>public</a>");
});

test("anything else is refused, however it is spelt, until its folder is allowed", () => {
  const { read, path } = setUp();
  symlinkSync(path("outside/secret.txt"), path("repo/docs/link.ent"));
  symlinkSync(path("outside"), path("repo/docs/folder"));
  for (const href of [
    "../../outside/secret.txt",
    "%2e%2e/%2e%2e/outside/secret.txt",
    pathToFileURL(path("outside/secret.txt")).href,
    "link.ent",
    "folder/secret.txt",
  ]) {
    expectRefusal(read(using(href)));
  }
  expect(read(using("link.ent")).output).toContain("--allow-read");
  expect(read(using("link.ent"), "--allow-read", path("outside")).output).toContain(SECRET);
});

test("an include is held to the same rules, fallback or not", () => {
  const include =
    '<a xmlns:i="http://www.w3.org/2001/XInclude"><i:include parse="text" href="../../outside/secret.txt"><i:fallback/></i:include></a>';
  expectRefusal(setUp().read(include, "--xinclude"));
});

test("a pipe or a folder is never read", () => {
  const { read, path } = setUp();
  run("mkfifo", [path("repo/docs/pipe.ent")]);
  expectRefusal(read(using("pipe.ent")));
  expectRefusal(read(using("../data")));
});

test("--sandbox allows only named files, catalog targets and allowed folders", () => {
  const { read, write, path } = setUp();
  expectRefusal(read(using("near.txt"), "--sandbox"));
  expectRefusal(read(using("../../outside/names.ent"), "--sandbox"));
  expect(read(using("near.txt"), "--sandbox", "--allow-read", ".").exitCode).toBe(0);
  write(
    "repo/catalog.xml",
    '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><rewriteSystem systemIdStartString="http://example.org/" rewritePrefix="data/"/></catalog>',
  );
  const catalog = ["--sandbox", "--catalog", path("repo/catalog.xml")];
  expect(read(using("http://example.org/part.txt"), ...catalog).exitCode).toBe(0);
  expectRefusal(read(using("http://example.org/../../outside/secret.txt"), ...catalog));
  expectRefusal(read(using("http://example.org/%2e%2e/%2e%2e/outside/secret.txt"), ...catalog));
});
