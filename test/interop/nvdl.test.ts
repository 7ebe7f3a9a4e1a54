/** NVDL scripts beside Jing: those of EPUB 2, and ours for the features that the suite lacks. */
import { expect, test } from "vitest";
import { CASES, SUBSCHEMAS } from "../schema/nvdl/cases.ts";
import { project, run } from "../support/cli.ts";
import { agreedInvalid, compareWithFaults } from "./jing.ts";

const EPUB = "com/adobe/epubcheck/schema/20";

const DRAWING = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:e="urn:editor" version="1.1">
  <title>A buoy</title><e:guide x="1"/>
  <g fill-rule="evenodd" e:layer="1"><circle id="buoy" cx="5" cy="5" r="4"/><use xlink:href="#buoy"/></g>
</svg>`;

const PAGE = `<html xmlns="http://www.w3.org/1999/xhtml" xmlns:ops="http://www.idpf.org/2007/ops" xml:lang="en">
  <head><title>Tides</title><meta name="subject" content="sea"/></head>
  <body>
    <h1 id="top" dir="ltr">Tides</h1>
    <p>High <em>water</em><br/><img src="a.png" alt="a curve"/></p>
    <ul><li>Flood</li></ul>
    <div>${DRAWING}</div>
    <ops:switch>
      <ops:case required-namespace="urn:chart"><chart xmlns="urn:chart" kind="line"/></ops:case>
      <ops:default><p>No chart</p><hr/></ops:default>
    </ops:switch>
  </body>
</html>`;

test.each([
  ["ops20.nvdl", PAGE],
  ["ops20-svg.nvdl", DRAWING],
])("EPUB 2: %s", (name, xml) => {
  const { root, path } = project();
  expect(run("unzip", ["-q", "/usr/share/java/epubcheck.jar", `${EPUB}/*`, "-d", root]).exitCode).toBe(0);
  compareWithFaults(path(`${EPUB}/rng/${name}`), xml);
});

test.each(Object.entries(CASES).filter(([, { notJing }]) => notJing === undefined))(
  "%s",
  (_, { script, valid, invalid }) => {
    const { path } = project({ "s.nvdl": script, ...SUBSCHEMAS });
    expect(agreedInvalid(path("s.nvdl"), [...valid, ...invalid])).toEqual(invalid);
  },
);
