import { deflateRawSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { main } from "../../commands/program/main.ts";
import { project, xmlsmith } from "../support/cli.ts";
import { runInProcess } from "../support/run.ts";

const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part.replaceAll(" ", ""), "hex") : part)));
const counted = (data) =>
  bytes(
    data.length < 128 ? Buffer.of(data.length) : Buffer.of(0x80 | (data.length & 0x7f), data.length >> 7),
    Buffer.from(data),
  );
const binary = (args, input) => runInProcess(["binary-xml", ...args.split(" ")], input);

test("what the format cannot carry is refused at its place, unless --lossy", async () => {
  const text = '<!DOCTYPE a [<!ENTITY e "x">]>\n<a>&e;<?p?></a>';
  expect(await binary("encode", "<a>\n<?p?></a>")).toMatchObject({
    exitCode: 1,
    stdout: "",
    stderr: expect.stringContaining("<stdin>:2:1"),
  });
  const lossy = await binary("encode --lossy --output-encoding hex", text);
  expect([lossy.exitCode, lossy.stdout, lossy.stderr.match(/was dropped/g).length]).toEqual([0, "400161990178\n", 2]);
});

test.each([
  ["hex", "40 01 61\r\n01"],
  ["hex", "0x40, 0x01, 0x61, 0x01"],
  ["hex", "40-01-61-01"],
  ["hex", "\ufeff40016101"],
  ["base64", "QAFh\nAQ==\n"],
])("pasted %s: %j", async (notation, text) => {
  expect((await binary(`decode --input-encoding ${notation}`, text)).stdout).toBe("<a></a>");
});

test.each([
  ["decode", "<a/>", "is XML text"],
  ["decode", Buffer.from("\ufeff<a/>", "utf16le"), "is XML text"],
  ["decode", "56020b01", "--input-encoding hex"],
  ["decode", "VgILAXMEAQ==", "--input-encoding base64"],
  ["decode --input-encoding hex", "40 0g", "<stdin>:1:4"],
  ["decode", bytes("42 03 01"), "--session"],
  ["encode", bytes("40 01 61 01"), "is .NET binary XML"],
])("%s names the mistake in %j", async (args, input, words) => {
  expect(await binary(args, input)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(words) });
});

test("an error has the offset, the record and a frame with the byte marked", async () => {
  expect((await binary("decode", bytes("40 01 61 b5 07"))).stderr).toBe(
    [
      "error[binary/malformed]: these bytes are no value of the record's type",
      "     --> <stdin>, byte 4 (0x4)",
      "      |",
      ` 0000 | ${"40 01 61 b5 07".padEnd(48)} @.a..`,
      "      |             ^^",
      "      = note: the BoolTextWithEndElement record starts at <stdin>, byte 3 (0x3)\n\n",
    ].join("\n"),
  );
});

test("inspect lists records up to a fault, and shows no control character", async () => {
  const { stdout, exitCode } = await binary("inspect", bytes("56 02 99 01 1b 7f"));
  expect(exitCode).toBe(1);
  expect(stdout.replace(/ {2,}/g, "|")).toBe(
    '000000|56 02|PrefixDictionaryElementS|<s:Envelope\n000002|99 01 1b|Chars8TextWithEndElement|"␛"\n',
  );
});

test("raw binary is never written to a terminal", async () => {
  const written = [];
  const screen = { write: (data) => written.push(data), isTerminal: true };
  expect(await main(["binary-xml", "encode", "fixtures/binary/request.xml"], { stdout: screen, stderr: screen })).toBe(
    2,
  );
  expect(written.join("")).toContain("not written to a terminal");
});

test("a dictionary file, and a failed run that keeps the old output", () => {
  const { xmlsmith: inProject, read } = project({
    "d.tsv": "0\torder\r\n2\t a b\r\n",
    "bad.tsv": "0 order",
    "a.xml": "<order> a b</order>",
  });
  expect(inProject(["binary-xml", "encode", "a.xml", "--dictionary", "d.tsv", "-o", "a.bin"]).exitCode).toBe(0);
  expect(inProject(["binary-xml", "decode", "a.bin", "--dictionary", "d.tsv"]).stdout).toBe(read("a.xml"));
  expect(inProject(["binary-xml", "decode", "a.bin", "--dictionary", "none", "-o", "a.xml"]).exitCode).toBe(1);
  expect(inProject(["binary-xml", "decode", "a.bin", "--dictionary", "bad.tsv"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("bad.tsv:1:1"),
  });
  expect(read("a.xml")).toBe("<order> a b</order>");
});

test("the stored fixture still decodes", () => {
  expect(xmlsmith(["binary-xml", "decode", "fixtures/binary/request.bin"]).stdout).toContain(
    "<card>007</card><days>14</days>",
  );
});

test("a session's later messages use its earlier strings", () => {
  const { xmlsmith: inProject, write } = project({
    "1.xml": '<Buy xmlns="urn:s"/><!--x-->',
    "2.xml": '<Buy xmlns="urn:s"><n/></Buy>',
  });
  const { bytes: joined } = inProject(["binary-xml", "encode", "--session", "1.xml", "2.xml"]);
  const first = bytes("0a 03", Buffer.from("Buy"), "05", Buffer.from("urn:s"), "42 01 0a 03 01 02 81 00 78");
  const second = bytes("02 01 6e 42 01 0a 03 42 05 01 01");
  expect(joined).toEqual(bytes(first, second));
  write("1.bin", first);
  write("2.bin", second);
  const expected = '<Buy xmlns="urn:s"></Buy><!--x-->\n<Buy xmlns="urn:s"><n></n></Buy>\n';
  expect(inProject(["binary-xml", "decode", "--session", "1.bin", "2.bin"]).stdout).toBe(expected);
  expect(inProject(["binary-xml", "decode", "--session"], { input: joined }).stdout).toBe(expected);
});

describe("framing", () => {
  const preamble = (mode, encoding) => bytes(`00 01 00 01 ${mode} 02`, counted("net.tcp://host/app"), encoding);
  const [first, second] = [bytes("02 01 6d 42 01 81"), bytes("00 42 01 83")];
  const sized = (...messages) => bytes(...messages.flatMap((message) => ["06", counted(message)]));
  const BOTH = "<m>0</m>\n<m>1</m>";

  test.each([
    ["duplex", bytes(preamble("02", "03 08 0c"), sized(first, second), "07"), BOTH],
    ["the receiver's side", bytes("0b", sized(first, second), "07"), BOTH],
    [
      "a reused connection",
      bytes(
        preamble("02", "03 08 0c"),
        sized(first),
        "07",
        preamble("02", "03 08 0c"),
        sized(bytes("02 01 6e 42 01 01")),
      ),
      "<m>0</m>\n<n></n>",
    ],
    ["chunks", bytes(preamble("01", "03 07 0c"), "05 02 40 01 02 6d 83 00 07"), "<m>1</m>"],
    ["a queue's bare message", bytes(preamble("04", "03 07"), "40 01 6d 83"), "<m>1</m>"],
    [
      "gzip",
      bytes(
        preamble("02", bytes("04", counted("application/soap+msbinsession1+gzip"), "0c")),
        sized(gzipSync(first), gzipSync(second)),
      ),
      BOTH,
    ],
    ["deflate", bytes(preamble("02", "03 0c 0c"), sized(deflateRawSync(first), deflateRawSync(second))), BOTH],
    ["a receiver's deflate", bytes("0b", sized(deflateRawSync(first), deflateRawSync(second))), BOTH],
    ["text", bytes(preamble("02", "03 03 0c"), sized(Buffer.from("<m/>"))), "<m></m>"],
  ])("%s", async (_, stream, expected) => {
    expect(await binary("decode", stream)).toMatchObject({ exitCode: 0, stdout: expected });
    expect((await binary("decode --session", stream)).stdout).toBe(`${expected}\n`);
  });

  test.each([
    [bytes("08", counted("http://example.org/faults/ServerTooBusy")), 0, "ServerTooBusy"],
    [bytes(preamble("02", "03 08"), "09", counted("application/ssl-tls"), "16 03 01"), 1, "encrypted"],
    [bytes(preamble("02", "03 06 0c"), sized(Buffer.from("--part"))), 1, "not supported"],
    [bytes(preamble("02", "03 08 0c"), "06 20 00"), 1, "only 1 byte is left"],
    [bytes(preamble("02", "03 09 0c"), sized(gzipSync(Buffer.alloc(10e6)))), 2, "expansion-ratio"],
  ])("outcome %#", async (stream, exitCode, words) => {
    expect(await binary("decode", stream)).toMatchObject({ exitCode, stderr: expect.stringContaining(words) });
  });
});
