import { describe, expect, test } from "vitest";
import { project, run } from "../support/cli.ts";

describe("the command", () => {
  const FILES = {
    "a.xml": "<a><b/></a>",
    "ok.xml": "<a/>\n",
    "sub dir/c.xml": "<é><b/></é>\n",
    "bad.xml": "<a><b></a>",
  };

  test("--check, --write, and an ill-formed file left alone", () => {
    const { xmlsmith, read } = project(FILES);
    expect(xmlsmith(["format", "--check", "a.xml", "ok.xml"])).toMatchObject({
      exitCode: 1,
      stdout: "",
      stderr: expect.stringContaining("a.xml:1:4"),
    });
    expect(xmlsmith(["format", "--write", "."])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("4 files (2 formatted): 1 error"),
    });
    expect([read("a.xml"), read("bad.xml")]).toEqual(["<a>\n  <b/>\n</a>\n", FILES["bad.xml"]]);
    expect(xmlsmith(["format", "--check", "a.xml", "sub dir"]).exitCode).toBe(0);
    expect(xmlsmith(["format", "--write"], { input: "<a/>" }).exitCode).toBe(2);
  });

  test("--diff is a patch that does what --write does, however large", () => {
    const { xmlsmith, root } = project({ ...FILES, "bad.xml": `<a>${"\n<b/>".repeat(3000)}</a>` });
    expect(run("git", ["apply", "-p0"], { cwd: root, input: xmlsmith(["format", "--diff", "."]).bytes })).toMatchObject(
      { exitCode: 0 },
    );
    expect(xmlsmith(["format", "--check", "."]).exitCode).toBe(0);
  });

  test(".editorconfig is followed, and flags override it", () => {
    const { xmlsmith } = project({
      ...FILES,
      ".editorconfig":
        "root = true\n[*]\nindent_size = 4\n[sub dir/*.xml]\nindent_style = tab\nend_of_line = crlf\ninsert_final_newline = false",
    });
    expect(xmlsmith(["format", "a.xml", "sub dir"]).stdout).toBe("<a>\n    <b/>\n</a>\n<é>\r\n\t<b/>\r\n</é>");
    expect(xmlsmith(["format", "--indent", "1", "a.xml"]).stdout).toBe("<a>\n <b/>\n</a>\n");
  });

  test(".editorconfig's sections tell the files of one folder apart", () => {
    const content = "<a><b/></a>";
    const { xmlsmith } = project({
      "a.xml": content,
      "b.xsd": content,
      "pom.xml": content,
      "z.xml": content,
      ".editorconfig":
        "root = true\n[*.xml]\nindent_size = 1\n[*.{xsd,xsl}]\nindent_size = 3\n[pom.xml]\nindent_size = 4",
    });
    expect(xmlsmith(["format", "."]).stdout.match(/^ +/gm)).toEqual([" ", "   ", "    ", " "]);
  });

  test("what .editorconfig leaves open, the file decides", () => {
    const { xmlsmith } = project({
      "four.xml": "<a>\n    <b/>\n</a>\n",
      "tabs.xml": "<a>\n\t<b/>\n</a>\n",
      ".editorconfig": "root = true\n[*]\nindent_style = space",
    });
    expect(xmlsmith(["format", "."]).stdout).toBe("<a>\n    <b/>\n</a>\n<a>\n  <b/>\n</a>\n");
  });

  test("nothing is wrapped unless a width is set, and 0 and off set none", () => {
    const attributes = ["a", "b", "c"].map((name) => `${name}="${name.repeat(50)}"`).join(" ");
    const { xmlsmith, write } = project({ "pom.xml": `<project ${attributes}>\n  <name>n</name>\n</project>\n` });
    const check = (...flags) => xmlsmith(["format", "--check", ...flags, "pom.xml"]).exitCode;
    expect([check(), check("--width", "80"), check("--width", "wide")]).toEqual([0, 1, 2]);
    for (const none of ["0", "off"]) {
      write(".editorconfig", `[*]\nmax_line_length = ${none}`);
      expect(check()).toBe(0);
    }
    write(".editorconfig", "[*]\nmax_line_length = 80");
    expect([check(), check("--width", "0"), check("--width", "off")]).toEqual([1, 0, 0]);
    for (const width of [0, "off"]) {
      write("xmlsmith.config.json", JSON.stringify({ format: { width } }));
      expect(check()).toBe(0);
    }
  });

  test("the configuration adds to the table of vocabularies", () => {
    const { xmlsmith } = project({
      "line.xml": '<doc xmlns="urn:d"><verse><w/><w/></verse></doc>',
      "rows.xml": "<rows>\n  <row><a/></row>\n</rows>\n",
      "xmlsmith.config.json": JSON.stringify({ format: { text: ["{urn:d}verse"], elementOnly: ["row"] } }),
    });
    expect(xmlsmith(["format", "line.xml"]).stdout).toBe('<doc xmlns="urn:d">\n  <verse><w/><w/></verse>\n</doc>\n');
    expect(xmlsmith(["format", "rows.xml"]).stdout).toBe("<rows>\n  <row>\n    <a/>\n  </row>\n</rows>\n");
  });

  test("--verbose says what was left alone and why, and --all lays it out", () => {
    const { xmlsmith } = project({
      "d.xml": '<r>\n  <a><b/></a>\n  <a><b/></a>\n  <p>x<b/></p>\n  <s xml:space="preserve"><b/></s>\n</r>\n',
    });
    expect(xmlsmith(["format", "d.xml"]).stderr).toBe("");
    const { exitCode, stderr } = xmlsmith(["format", "--check", "--verbose", "--format", "gnu", "d.xml"]);
    expect(exitCode).toBe(0);
    expect(stderr).toMatch(/^d.xml:2:4: .*<a> was left alone, because its tags share a line.*1 other/m);
    expect(stderr).toMatch(/^d.xml:4:4: .*<p> was left alone, because it has text/m);
    expect(stderr).toMatch(/^d.xml:5:4: .*<s> was left alone, because its xml:space/m);
    expect(xmlsmith(["format", "--all", "d.xml"]).stdout).toContain("  <a>\n    <b/>\n  </a>\n  <p>x<b/></p>\n");
  });

  test("a line that is printed as it came comes with a word on why", () => {
    const input = "<list><a>1</a> <a>2</a></list>\n";
    expect(project().xmlsmith(["format"], { input })).toMatchObject({
      exitCode: 0,
      stdout: input,
      stderr: expect.stringContaining("--all"),
    });
  });

  test.each([
    ["<a>\n  <b/>\n</a>\n", "end_of_line = crlf", "1:4", "the line end goes from LF to CRLF"],
    ["<a>\n  <b/>\r\n<c/>\n</a>\n", "end_of_line = lf", "2:7", "the line end goes from CRLF to LF"],
    ["<a>\n  <b/>\n</a>", "insert_final_newline = true", "3:5", "a final line end is added"],
    ["<a/>\n", "insert_final_newline = false", "1:5", "the final line end is removed"],
    ["<a> \n  <b/>\n</a>\n", "", "1:4", "the white space that ends the line is removed"],
    ["<a>\n  <b/>\n\n\n  <b/>\n</a>\n", "", "4:1", "this blank line is removed"],
    ["<a><b/></a>", "", "1:4", "a line break is added"],
    [
      "<a>\n\t<b/>\n</a>\n",
      "indent_style = space\nindent_size = 4",
      "2:1",
      "the indentation goes from 1 tab to 4 spaces",
    ],
    ["<a>\n<b/>\n</a>\n", "indent_style = tab", "2:1", "the indentation goes from none to 1 tab"],
  ])("--check says what changes first in %j", (content, style, place, description) => {
    const { xmlsmith } = project({ "a.xml": content, ".editorconfig": `[*]\n${style}` });
    const { stderr } = xmlsmith(["format", "--check", "a.xml"]);
    expect(stderr).toContain(`a.xml:${place}\n`);
    expect(stderr).toContain(`the first change is here: ${description}\n`);
  });

  test("--check frames the first 50 files and names the rest, on any number of threads", () => {
    const { xmlsmith } = project(Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`${i}.xml`, "<a><b/></a>"])));
    const { stderr } = xmlsmith(["format", "--check", "."]);
    expect([stderr.match(/is not formatted/g).length, stderr.match(/-->/g).length]).toEqual([60, 50]);
    expect(xmlsmith(["format", "--check", "--jobs", "2", "."]).stderr).toBe(stderr);
    const { diagnostics } = JSON.parse(xmlsmith(["format", "--check", "--format", "json", "."]).stderr);
    expect(diagnostics.map(({ column }) => column)).toEqual(Array(60).fill(4));
  });
});
