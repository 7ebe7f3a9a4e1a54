import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { validate } from "../../src/index.ts";

function areBothLenient(verdict: string, line: string): boolean {
  // They accept any version number, where production [26] allows only "1." and digits.
  if (verdict.includes("is not a valid value for version")) return true;
  // They accept a name such as "a:1" in a declaration, where Namespaces in XML asks for a qualified name.
  return verdict.includes("is not a qualified name") && /<!(DOCTYPE|ELEMENT|ATTLIST)/.test(line);
}

/** The numbers of the files that a peer's messages blame. */
function blamed(program: string, args: string[], names: string[], cwd: string, pattern: RegExp): Set<number> {
  const { stdout, stderr, error } = spawnSync(program, [...args, ...names], {
    cwd,
    encoding: "latin1",
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  return new Set([...(stdout + stderr).matchAll(pattern)].map(([, number]) => Number(number)));
}

/**
 * The documents whose well-formedness Expat and xmllint agree on and xmlsmith does not, each with our verdict. Where
 * those two differ, one of them follows an older edition or is lenient, and the conformance suite decides.
 */
export function disagreements(documents: Buffer[]): { document: Buffer; verdict: string }[] {
  const folder = mkdtempSync(join(tmpdir(), "xmlsmith-fuzz-"));
  try {
    const names = documents.map((document, i) => {
      writeFileSync(join(folder, `${i}.xml`), document);
      return `${i}.xml`;
    });
    const expat = blamed("xmlwf", ["-k", "-n", "-p"], names, folder, /^(\d+)\.xml:/gm);
    const xmllint = blamed(
      "xmllint",
      ["--noout", "--nonet", "--noent"],
      names,
      folder,
      /^(\d+)\.xml:\d+: (?:parser|namespace) error/gm,
    );
    return documents.flatMap((document, i) => {
      const { exitCode, diagnostics } = validate(join(folder, names[i]), { against: "well-formed" });
      const isDisputed = expat.has(i) === xmllint.has(i) && exitCode !== 2 && expat.has(i) !== (exitCode === 1);
      const error = diagnostics.find(({ severity }) => severity === "error");
      const verdict = error?.message ?? "well-formed";
      const line = document.toString().split("\n")[(error?.line ?? 0) - 1] ?? "";
      return isDisputed && !areBothLenient(verdict, line) ? { document, verdict } : [];
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
