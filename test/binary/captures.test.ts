import { expect, test } from "vitest";
import { runInProcess } from "../support/run.ts";

const decode = (flags: string, input) =>
  runInProcess(["binary-xml", "decode", ...flags.split(" ").filter(Boolean)], input);
const HEX = "--input-encoding hex";

test.each([
  [`${HEX} --session`, "06 05 00 40 01 61 01"],
  [HEX, "06 05 00 40 01 61 01"],
  [HEX, "05 04 40 01 61 01 00"],
  [`${HEX} --session`, "06 01 61 03 62 63 64 42 01 01"],
])("one packet, or a string table that starts like one: %s %s", async (flags, input) =>
  expect(await decode(flags, input)).toMatchObject({ exitCode: 0, stdout: expect.stringMatching(/^<a><\/a>\n?$/) }),
);

test.each([
  "00000000: 4001 6199 0d30 3020 6162 2020 6364 2065  @.a..00 ab  cd e\n00000010: 6621                                     f!\n",
  "00000000  40 01 61 99 0d 30 30 20  61 62 20 20 63 64 20 65  |@.a..00 ab  cd e|\n00000010  66 21                                             |f!|\n00000012\n",
  "0000   40 01 61 99 0d 30 30 20 61 62 20 20 63 64 20 65   @.a..00 ab  cd e\r\n0010   66 21                                             f!",
])("a dump: %s", async (dump) => {
  expect((await decode(HEX, dump)).stdout).toBe("<a>00 ab  cd ef!</a>");
  expect((await decode("", dump)).stderr).toContain(HEX);
  expect((await decode(HEX, dump.replace(/10(:? )/, "20$1"))).stderr).toContain("the one before ends at 0x10");
});

test.each([
  ["", "\x00\x40\x01a\x01", "pass --session"],
  ["--session", "\x40\x01a\x01", "leave out --session"],
  ["", "HTTP/1.1 200 OK\r\n\r\n\x40\x01a\x01", "HTTP message"],
  ["", "POST /a HTTP/1.1\r\n\r\n\x40\x01a\x01", "HTTP message"],
  ["", "\x40\x01a\x01\n", "a line feed follows"],
  ["", "\x06\x05\x00\x40\x01a\x01\r\n", "head -c 7"],
])("a mistake is named: %s %j", async (flags, input, text) =>
  expect(await decode(flags, Buffer.from(input, "latin1"))).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining(text),
  }),
);
