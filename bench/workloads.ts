/** The workloads: our command line, the peers' for the same work, and the target ratio to the fastest peer. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { buildOracle, unpackSuite } from "../test/support/suites.ts";
import { compilerPairs } from "./compiler-pairs.ts";
import { CLDR, DATA, xmlFilesIn } from "./inputs.ts";
import { XMLSMITH } from "./measure.ts";

export interface Workload {
  readonly name: string;
  /** The arguments of xmlsmith. */
  readonly ours: readonly string[];
  /** What xmlsmith must exit with, if not 0. */
  readonly exitCode?: number;
  readonly peers: readonly (readonly string[])[];
  readonly target: number;
  /** The most resident memory allowed, in MB. */
  readonly memory?: number;
  readonly runs?: number;
}

function saxon(...[stylesheet, source]: string[]): string[] {
  return [
    "java",
    "-cp",
    "/usr/share/java/Saxon-HE.jar",
    "net.sf.saxon.Transform",
    `-xsl:${stylesheet}`,
    `-s:${source}`,
  ];
}

/** The workloads that need a clone of a public repository, whose folder an environment variable gives. */
function fromRepository(variable: string, repository: string, make: (folder: string) => Workload[]): Workload[] {
  const folder = process.env[variable];
  if (folder === undefined)
    console.error(`Set ${variable} to a clone of ${repository} for the workloads that need it.`);
  return folder === undefined ? [] : make(folder);
}

export function workloads(): Workload[] {
  const data = (name: string): string => join(DATA, name);
  const [kanjidic, large] = [data("kanjidic2.xml"), data("kanjidic2-x10.xml")];
  const locales = xmlFilesIn(join(CLDR, "main"));
  const bareLocales = xmlFilesIn(data("cldr"));
  const scap = "/usr/share/xml/scap/ssg/content/ssg-debian11-ds.xml";
  const scapSchema = "/usr/share/openscap/schemas/sds/1.3/scap-source-data-stream_1.3.xsd";
  const docbook = [
    "/usr/share/xml/docbook/stylesheet/docbook-xsl/html/docbook.xsl",
    join(unpackSuite("docbook"), "test/gdp-handbook.xml"),
  ];
  const report = ["bench/kanji-report.xsl", kanjidic];
  const compute = ["bench/calculator.xsl", data("one-line.xml")];
  const invoiceRules = join(unpackSuite("en16931"), "rules/EN16931-UBL-validation.sch");
  const xmllint = (...args: string[]): string[] => ["xmllint", "--noout", "--nonet", ...args];
  return [
    {
      name: "start",
      ours: ["validate", data("one-line.xml")],
      peers: [[process.execPath, "-e", "0"]],
      target: 1.3,
      runs: 41,
    },
    {
      name: "small-files",
      ours: ["validate", "--well-formed", data("small")],
      peers: [xmllint(...xmlFilesIn(data("small")))],
      target: 1.5,
      runs: 21,
    },
    {
      name: "wf-large",
      ours: ["validate", "--well-formed", large],
      peers: [["xmlwf", large], xmllint("--stream", large)],
      target: 0.35,
      memory: 120,
    },
    {
      name: "dtd-large",
      ours: ["validate", "--dtd", large],
      peers: [xmllint("--stream", "--valid", large)],
      target: 0.4,
      memory: 120,
    },
    {
      name: "dtd-many",
      ours: ["validate", "--dtd", ...locales],
      peers: [["SAX2Count", "-v=always", "-l", data("locales.txt")], xmllint("--valid", ...locales)],
      target: 0.3,
    },
    {
      name: "xsd-many",
      ours: ["validate", "--schema", data("ldml.xsd"), ...bareLocales],
      peers: [xmllint("--schema", data("ldml.xsd"), ...bareLocales)],
      target: 0.42,
    },
    {
      name: "rng-many",
      ours: ["validate", "--schema", data("ldml.rng"), ...bareLocales],
      peers: [xmllint("--relaxng", data("ldml.rng"), ...bareLocales)],
      target: 0.42,
    },
    {
      name: "xsd-heavy",
      ours: ["validate", "--schema", scapSchema, scap],
      peers: [xmllint("--schema", scapSchema, scap)],
      target: 1.2,
      runs: 11,
    },
    {
      name: "c14n",
      ours: ["normalize-dom", "--canonical", kanjidic],
      peers: [["xmllint", "--c14n", kanjidic]],
      target: 0.35,
      memory: 120,
    },
    {
      name: "records",
      ours: ["xpath", "--each", "character", "literal/text()", large],
      peers: [["xmlstarlet", "sel", "-t", "-v", "//character/literal", large]],
      target: 0.25,
      memory: 120,
      runs: 3,
    },
    {
      name: "edit",
      ours: ["edit", "--set", "//grade", "0", kanjidic],
      peers: [["xmlstarlet", "ed", "-P", "-u", "//grade", "-v", "0", kanjidic]],
      target: 1,
    },
    { name: "format", ours: ["format", kanjidic], peers: [["xmllint", "--format", kanjidic]], target: 1 },
    // No entry is indented, so each file is laid out and reported.
    {
      name: "format-check",
      ours: ["format", "--check", data("small")],
      exitCode: 1,
      peers: [[...XMLSMITH, "validate", "--well-formed", data("small")]],
      target: 2,
    },
    { name: "xslt-data", ours: ["xslt", ...report], peers: [["xsltproc", ...report]], target: 0.45 },
    {
      name: "xslt-docbook",
      ours: ["xslt", ...docbook],
      peers: [["xsltproc", "--nonet", ...docbook]],
      target: 2,
      runs: 11,
    },
    {
      name: "binary-encode",
      ours: ["binary-xml", "encode", "--lossy", kanjidic],
      peers: [["mono", buildOracle(), "encode", data("kanjidic2-bare.xml"), "/dev/null"]],
      target: 0.5,
    },
    {
      name: "binary-decode",
      ours: ["binary-xml", "decode", data("kanjidic2.bin")],
      peers: [["mono", buildOracle(), "decode", data("kanjidic2.bin"), "/dev/null"]],
      target: 0.5,
    },
    { name: "xslt3-data", ours: ["xslt", ...report, "--xslt-version", "3.0"], peers: [saxon(...report)], target: 0.35 },
    { name: "xslt3-compute", ours: ["xslt", ...compute], peers: [saxon(...compute)], target: 0.6 },
    ...fromRepository("EN16931", "ConnectingEurope/eInvoicing-EN16931", (folder) => {
      const compiled = join(folder, "ubl/xslt/EN16931-UBL-validation.xslt");
      mkdirSync(data("reports"), { recursive: true });
      const peers = [[...saxon(compiled, data("invoices")), `-o:${data("reports")}`]];
      return [
        {
          name: "schematron",
          ours: ["validate", "--schema", invoiceRules, ...xmlFilesIn(data("invoices"))],
          peers,
          target: 0.2,
        },
        {
          name: "xslt3-invoices",
          ours: ["xslt", compiled, data("invoices"), "--out-dir", data("own-reports")],
          peers,
          target: 0.4,
        },
      ];
    }),
    ...fromRepository("TEI_STYLESHEETS", "TEIC/Stylesheets", (folder) => {
      const files = [join(folder, "html/html.xsl"), join(folder, "Test/test.xml")];
      return [{ name: "xslt3-tei", ours: ["xslt", ...files], peers: [saxon(...files)], target: 0.4 }];
    }),
    ...compilerPairs(),
  ];
}
