import { describe, expect, test } from "vitest";
import { formatted, lines } from "./support.ts";

test("indents a document on one line, keeping its comments and instructions", () => {
  expect(
    formatted(`<?xml version="1.0"?><!--c--><a><b   x='1' ><c/></b ><!--own line--><d /> <!--trailing--><?p?></a>`),
  ).toBe(
    lines(
      '<?xml version="1.0"?>',
      "<!--c-->",
      "<a>",
      "  <b x='1'>",
      "    <c/>",
      "  </b>",
      "  <!--own line-->",
      "  <d /> <!--trailing-->",
      "  <?p?>",
      "</a>",
    ),
  );
});

test("keeps single blank lines, and drops white space at the ends of lines", () => {
  expect(formatted("\n<a> \n  <b/>\t\n  \n\n\n  <c/>\n</a>\n\n")).toBe(lines("<a>", "  <b/>", "", "  <c/>", "</a>"));
});

describe("the unit of indentation", () => {
  test.each([" ", "  ", "   ", "    ", "\t"])("%j is kept, and a slip is put right", (unit) => {
    const tidy = lines("<a>", `${unit}<b/>`, `${unit}<c/>`, `${unit}<d/>`, `${unit}<e/>`, "</a>");
    expect(formatted(tidy)).toBe(tidy);
    expect(formatted(tidy.replace(`${unit}<d/>`, "       <d/>"))).toBe(tidy);
  });

  test("is two spaces in a file that has none", () => {
    expect(formatted("<a>\n<b>\n<c/>\n</b>\n</a>")).toBe(lines("<a>", "  <b>", "    <c/>", "  </b>", "</a>"));
  });

  test("is not taken from text", () => {
    const tidy = lines("<a>", "  <p>x", "        <b/>", "        <b/>", "        <b/>", "    </p>", "</a>");
    expect(formatted(tidy)).toBe(tidy);
  });

  test("moves end tags, comments and attributes with their level when it changes", () => {
    const document = (unit) =>
      lines(
        "<a>",
        ">  <d>",
        ">>  <!-- later -->",
        ">  </d>",
        ">  <e",
        '>>  x="1">',
        ">  </e>",
        ">  <!--",
        ">    two",
        ">  -->",
        "</a>",
      ).replace(/^(>+) {2}/gm, (_, levels) => unit.repeat(levels.length));
    expect(formatted(document("    "), { indent: 2 })).toBe(document("  "));
    expect(formatted(document("  "), { indent: "tab" })).toBe(document("\t"));
  });
});

test.each([
  ["a property list", lines('<plist version="1.0">', "<dict>", "\t<key>k</key>", "\t<true/>", "</dict>", "</plist>")],
  ["an empty property list", lines('<plist version="1.0">', "<dict/>", "</plist>")],
  [
    "an Xcode workspace",
    lines(
      "<Workspace",
      '   version = "1.0">',
      "   <FileRef",
      '      location = "self:">',
      "   </FileRef>",
      "</Workspace>",
    ),
  ],
  [
    "a Visual Studio project",
    '\ufeff<Project>\r\n  <ItemGroup>\r\n    <Compile Include="a.cs" />\r\n  </ItemGroup>\r\n</Project>',
  ],
  ["XAML aligned with tabs", lines("<Grid>", '\t<Button A="1"', '\t\t\tB="2" />', "</Grid>")],
  [
    "an Android layout",
    lines(
      '<?xml version="1.0"?><!--',
      "  ~ Licence",
      "  -->",
      '<Layout xmlns:a="urn:a"',
      '    a:x="1">',
      "",
      "    <View",
      '        a:x="1" />',
      "<!--    <View />-->",
      "</Layout>",
    ),
  ],
  [
    "Transifex's resources",
    lines(
      "<resources>",
      ...[1, 2, 3, 4].flatMap(() => ["    <!--c-->", "  <string/>", "    <string/>", "    <string/>"]),
      "</resources>",
    ),
  ],
  [
    "a Qt form",
    lines("<ui>", " <property>", "  <iconset>", "   <normaloff>a</normaloff>a</iconset>", " </property>", "</ui>"),
  ],
  [
    "an Inkscape drawing",
    lines("<svg", '   width="4">', "  <g", '     id="g">', "    <path", '       d="M 0,0" />', "  </g>", "</svg>"),
  ],
  ["attributes in columns", lines("<a>", '  <m x="1"   y="22"/>', '  <m x="100" y="2"/>   <!-- wide -->', "</a>")],
  ["a listing at the margin", lines("<book>", "  <title/>", "<programlisting>", "x", "</programlisting>", "</book>")],
])("%s comes back as it is", (_, document) => {
  expect(formatted(document)).toBe(document);
});

describe("start tags", () => {
  test("wrap when they pass the width, unless that cannot help", () => {
    const long = "however long it may be";
    expect(
      formatted(`<r><a one="1" two="2"/><a one="1" two="22"/><b c="${long}"/><b c="" d="${long}"/></r>`, { width: 22 }),
    ).toBe(
      lines(
        "<r>",
        '  <a one="1" two="2"/>',
        "  <a",
        '    one="1"',
        '    two="22"/>',
        `  <b c="${long}"/>`,
        `  <b c="" d="${long}"/>`,
        "</r>",
      ),
    );
  });

  test("take their attributes' lines and alignment along", () => {
    expect(formatted('<r>\n<item a="1"\n      b="2" c="3"/>\n<item\n  a="1"\n/></r>')).toBe(
      '<r>\n  <item a="1"\n        b="2" c="3"/>\n  <item\n    a="1"\n  /></r>\n',
    );
  });

  test("get a line back that has slipped from the others", () => {
    const tidy = lines("<r>", "  <item", '    a="1"', '    b="2"', '    c="3"/>', "</r>");
    expect(formatted(tidy.replace("    b", " b"))).toBe(tidy);
  });
});

describe("spaces on a line", () => {
  test("between all tags are layout", () => {
    expect(formatted("<list> <a>1</a> <b> <c>2</c> </b> </list>")).toBe(
      lines("<list>", "  <a>1</a>", "  <b>", "    <c>2</c>", "  </b>", "</list>"),
    );
  });

  test("do not freeze a file when one has strayed in", () => {
    expect(formatted("<cfg>\n  <a/> <b/>\n  <c>\n<d/>\n  </c>\n</cfg>\n")).toBe(
      lines("<cfg>", "  <a/> <b/>", "  <c>", "    <d/>", "  </c>", "</cfg>"),
    );
    expect(formatted("<cfg><a/> <b/><c><d/></c></cfg>")).toBe(
      lines("<cfg>", "  <a/>", "  <b/>", "  <c>", "    <d/>", "  </c>", "</cfg>"),
    );
  });
});

test("one element with text does not freeze the others of its name", () => {
  expect(formatted("<r>\n  <i>x<a/></i>\n  <i>\n<a/>\n  </i>\n</r>\n")).toBe(
    lines("<r>", "  <i>x<a/></i>", "  <i>", "    <a/>", "  </i>", "</r>"),
  );
  expect(formatted("<n><n>x<a/></n></n>")).toBe(lines("<n>", "  <n>x<a/></n>", "</n>"));
  expect(formatted(`<r><i>x<a/></i>${"<i><a/></i>".repeat(3)}</r>`)).toContain("  <i>\n    <a/>\n  </i>");
});

describe("comments exempt", () => {
  const untidy = ['  <m x="1"   y="22"/>', "", "", "      <m> <n/> </m>"];

  test.each([
    ["@formatter:off", "@formatter:on"],
    ["prettier-ignore-start", "prettier-ignore-end"],
  ])("a range from %s", (off, on) => {
    const start = ["<a>", `  <!-- ${off} -->`, ...untidy, `  <!-- ${on} -->`];
    expect(formatted(lines(...start, "<z/>", "</a>"))).toBe(lines(...start, "  <z/>", "</a>"));
  });

  test("the rest of the file, if formatting is never switched on", () => {
    const document = lines("<!--@formatter:off-->", "<a>", ...untidy, "  </a>", "");
    expect(formatted(document)).toBe(document);
  });

  test("the next node, and nothing if there is none", () => {
    const start = ["<a>", "  <!-- prettier-ignore -->", "  <m>", ...untidy, " </m>"];
    expect(formatted(lines(...start, "<z>", "<!-- prettier-ignore -->", "</z>", "<y/>", "</a>"), { indent: 2 })).toBe(
      lines(...start, "  <z>", "    <!-- prettier-ignore -->", "  </z>", "  <y/>", "</a>"),
    );
  });
});

test("`all` lays out every element that has no text of its own", () => {
  expect(
    formatted('<r>\n  <p><b>a</b> <i>b</i></p>\n  <t>x\n    <u><v/></u></t><s xml:space="preserve"><v/></s></r>', {
      all: true,
    }),
  ).toBe(
    lines(
      "<r>",
      "  <p>",
      "    <b>a</b>",
      "    <i>b</i>",
      "  </p>",
      "  <t>x",
      "    <u>",
      "      <v/>",
      "    </u></t>",
      '  <s xml:space="preserve"><v/></s>',
      "</r>",
    ).slice(0, -1),
  );
});

test("`minify` removes only layout", () => {
  expect(formatted('<a\n  x = "1">\n  <b> </b>\n\n  <p><i/> <i/></p>\n  <!--c-->\n</a>\n', { minify: true })).toBe(
    '<a x="1"><b> </b><p><i/> <i/></p><!--c--></a>\n',
  );
});
