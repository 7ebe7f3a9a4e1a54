/** An expression that is evaluated at each record of a document. */
import { CompileFault, Fault } from "../diagnostics/finding.ts";
import type { Handler } from "../parser/handler.ts";
import type { Environment } from "../resources/environment.ts";
import type { TreeNode } from "../tree/node.ts";
import { type Language, Query, type QueryOptions } from "../xpath/query.ts";
import type { Items } from "../xpath/runtime/sequences.ts";
import type { Call, Expression } from "../xpath/syntax/ast.ts";
import { Site } from "../xpath/syntax/expression-text.ts";
import { neededChildren } from "./needed-children.ts";
import { RecordPattern } from "./record-pattern.ts";
import { RecordSplitter } from "./record-splitter.ts";

/** A call of `last()` that has the focus of the whole expression. `part` is any part of a syntax tree. */
function outerCallOfLast(part: unknown): Call | undefined {
  if (typeof part !== "object" || part === null) return undefined;
  const expression = part as Expression;
  if (expression.kind === "call" && expression.name.local === "last" && expression.args.length === 0) return expression;
  if (expression.kind === "focus") return outerCallOfLast(expression.left);
  for (const [key, value] of Object.entries(part)) {
    const call = key === "predicates" ? undefined : outerCallOfLast(value);
    if (call !== undefined) return call;
  }
  return undefined;
}

export class RecordQuery {
  private readonly pattern: RecordPattern;
  private readonly query: Query<Items>;

  constructor(patternText: string, expression: string, language: Language<Items>, options: QueryOptions) {
    this.pattern = new RecordPattern(patternText, language, options);
    this.query = new Query(expression, language, options);
    const last = outerCallOfLast(this.query.syntax.root);
    if (last === undefined) return;
    const message = "last() is not known while records are streamed";
    throw new CompileFault(new Site(this.query.source, last).fault({ code: "xpath/not-streamable", message }).findings);
  }

  /** The handler for one document, which gives `onValue` the value at each record. */
  handler(environment: Environment, onValue: (items: Items) => void): Handler {
    const { query } = this;
    let position = 0;
    return new RecordSplitter(this.pattern, environment, {
      neededChildren: neededChildren(query.syntax.root),
      record: (record) => onValue(this.evaluate(record, environment, ++position)),
      end: () => query.finishRecords(environment),
    });
  }

  /** A fault says which record it came at. */
  private evaluate(record: TreeNode, environment: Environment, position: number): Items {
    try {
      return this.query.evaluateAtRecord(record, environment, position);
    } catch (error) {
      if (!(error instanceof Fault) || error instanceof CompileFault) throw error;
      const [finding] = error.findings;
      const note = { message: `this is in record ${position}`, span: record.span };
      throw new Fault({ ...finding, notes: [...(finding.notes ?? []), note] });
    }
  }
}
