import { Fault, type Span } from "../../../diagnostics/finding.ts";
import type { Value } from "../../../xpath/v1/values.ts";
import { Fragment } from "./fragment.ts";
import type { Result } from "./result.ts";

/** One call of a `func:function`. Its body writes here, and must write nothing. */
export class FunctionResult extends Fragment {
  given: Value | undefined = undefined;
}

function givenTwice(span: Span): Fault {
  return new Fault({ code: "xslt/function-result", message: "this function has given its result already", span });
}

export function setResult(_out: Result, result: FunctionResult, value: Value, span: Span): void {
  if (result.given !== undefined) throw givenTwice(span);
  result.given = value;
}

export function functionValue(result: FunctionResult): Value {
  if (!result.hasMarkup && result.value === "") return result.given ?? "";
  const help = "put what it should return inside <func:result>";
  throw new Fault({ code: "xslt/function-result", message: "a function cannot write to the result", help });
}

/** For the `func:result` at `span`, with which a function ends. */
export function checkNoResult(result: FunctionResult, span: Span): Value {
  if (result.given !== undefined) throw givenTwice(span);
  return functionValue(result);
}
