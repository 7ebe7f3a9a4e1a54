import { evaluateXPath } from "../../../src/api/xpath.ts";
import { runInProcess } from "../../support/run.ts";
import { checkSchemaCase, schemaCaseArguments } from "../expect-exit.ts";

export async function check(testCase) {
  const problem = await checkSchemaCase(testCase);
  if (problem !== undefined || testCase.svrl === undefined) return problem;
  const { stdout } = await runInProcess([...schemaCaseArguments(testCase), "--format", "svrl"]);
  const prefixes = { svrl: "http://purl.oclc.org/dsdl/svrl" };
  const failed = testCase.svrl.find((test) => !evaluateXPath(`boolean(${test})`, Buffer.from(stdout), { prefixes }));
  return failed && `${failed} does not hold on\n${stdout}`;
}
