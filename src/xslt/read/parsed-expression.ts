import type { ExpressionText } from "../../xpath/syntax/expression-text.ts";
import type { Syntax31 } from "../../xpath/syntax/parser31.ts";

/** The syntax of an expression, with the text that its ranges point into. */
export interface ParsedExpression {
  readonly syntax: Syntax31;
  readonly text: ExpressionText;
}
