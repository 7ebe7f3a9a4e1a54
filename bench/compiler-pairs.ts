/** Pairs of queries that do the same work and must take about as long, however each is written. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DATA } from "./inputs.ts";
import { XMLSMITH } from "./measure.ts";
import type { Workload } from "./workloads.ts";

function pair(name: string, ours: readonly string[], other: readonly string[], target = 2): Workload {
  return { name, ours, peers: [[...XMLSMITH, ...other]], target };
}

function written(name: string, text: string): string {
  mkdirSync(DATA, { recursive: true });
  writeFileSync(join(DATA, name), text);
  return join(DATA, name);
}

/** Makes many calls after it has descended to a depth. */
function callsAtDepth(depth: number): string[] {
  const down = "function($down, $n) { if ($n = 0) then sum((1 to 400000) ! $leaf(.)) else 1 + $down($down, $n - 1) }";
  return [
    "xpath",
    "--no-input",
    `let $leaf := function($i) { $i mod 7 }, $down := ${down} return $down($down, ${depth})`,
  ];
}

function puts(type: string): string[] {
  const put = `function($map${type}, $i) { map:put($map, $i, $i) }`;
  return ["xpath", "--no-input", `map:size(fold-left(1 to 200000, map {}, ${put}))`];
}

export function compilerPairs(): Workload[] {
  const siblings = written("siblings.xml", `<r>${'<x k="a" n="7"/>'.repeat(200_000)}</r>`);
  const next = (operator: string): string[] => [
    "xpath",
    `count(//x/following-sibling::x[@k ${operator} "a"][1])`,
    siblings,
  ];
  const rules = (name: string, test: string): string[] => {
    const rule = `<rule context="x[${test}]"><assert test="@k">It has a k.</assert></rule>`;
    const schema = `<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2"><pattern>${rule}</pattern></schema>`;
    return ["validate", "--schema", written(name, schema), siblings];
  };
  const query =
    'count(//character[misc/stroke_count > 10 and contains(reading_meaning, "water")]//reading[@r_type = "ja_on"])';
  const kanjidic = ["xpath", query, join(DATA, "kanjidic2.xml")];
  return [
    pair("pair-context", rules("gt.sch", "xs:integer(@n) gt 5"), rules("general.sch", "@n > 5")),
    pair("pair-eq", next("eq"), next("=")),
    pair("pair-depth", callsAtDepth(199), callsAtDepth(100)),
    pair("pair-heap", callsAtDepth(5000), callsAtDepth(100)),
    pair("pair-typed-map", puts(" as map(xs:integer, xs:integer)"), puts("")),
    pair("pair-versions", kanjidic, [...kanjidic, "--xpath-version", "1.0"], 1.2),
  ];
}
