import { checkSchemaCase } from "../expect-exit.ts";

export const check = (testCase) => checkSchemaCase(testCase, ["--xsd-version", "1.1"]);
