/** The XPath test of an assertion or a type alternative. Only a schema that has one loads this module. */
import type { Value } from "../../../datatypes/value.ts";
import type { Span } from "../../../diagnostics/finding.ts";
import type { Environment } from "../../../resources/environment.ts";
import type { TreeNode } from "../../../tree/node.ts";
import { NodeKind } from "../../../tree/tree.ts";
import { Procedure } from "../../../xpath/emit/procedure.ts";
import { Binder } from "../../../xpath/ir/binder.ts";
import { checkNames } from "../../../xpath/ir/check-names.ts";
import { LocalVariable } from "../../../xpath/ir/expression.ts";
import { focusOn, type StaticContext, UNKNOWN_FOCUS, withVariable } from "../../../xpath/ir/static-context.ts";
import { effectiveBoolean } from "../../../xpath/runtime/atomization.ts";
import { DynamicError } from "../../../xpath/runtime/errors.ts";
import type { Sequence } from "../../../xpath/runtime/sequences.ts";
import { INVALID_NODE } from "../../../xpath/runtime/typed-nodes.ts";
import type { Expression } from "../../../xpath/syntax/ast.ts";
import { type ExpressionText, expand } from "../../../xpath/syntax/expression-text.ts";
import { Parser31 } from "../../../xpath/syntax/parser31.ts";
import { ANYTHING, nodeOfKind } from "../../../xpath/types/sequence-types.ts";
import { staticContextFor, TestContext, type TestKind } from "./context.ts";
import { type Bindings, describeOperands } from "./operands.ts";
import { mayReadContent } from "./reach.ts";

export interface Failure {
  /** The values that made it false, or the error that stopped it. */
  readonly reason: string | undefined;
  /** Whether it stopped at a node whose own fault has been reported. */
  readonly isFollowOn: boolean;
}

export class Test {
  readonly text: string;
  readonly span: Span;
  readonly readsContent: boolean;
  private readonly root: Expression;
  private readonly staticContext: StaticContext;
  private readonly environment: Environment;
  /** For the whole test, and for the parts of it that have had to explain a failure. */
  private readonly procedures = new Map<Expression, Procedure>();

  /** Throws a `CompileFault` for a static error. `message` is what the schema says of a failure. */
  constructor(
    private readonly kind: TestKind,
    private readonly source: ExpressionText,
    readonly message: string | undefined,
    environment: Environment,
  ) {
    const syntax = new Parser31(source, environment.limits).parse();
    this.staticContext = staticContextFor(kind, environment.limits);
    checkNames(syntax, source, this.staticContext);
    this.text = source.text;
    this.span = source.span;
    this.root = syntax.root;
    this.readsContent = mayReadContent(syntax.root);
    // The grammar outlives the run that compiled it, so `fn:trace` has nowhere to write.
    this.environment = { ...environment, report: () => {} };
  }

  /** An error counts as false. */
  holds(element: TreeNode | undefined, value?: Value): boolean {
    return this.verdict(element, value) === true;
  }

  /** Why a test that does not hold fails. */
  explain(element: TreeNode | undefined, value?: Value): Failure {
    const verdict = this.verdict(element, value);
    if (verdict instanceof DynamicError)
      return { reason: `${verdict.message} (${verdict.rule})`, isFollowOn: verdict.rule === INVALID_NODE };
    const context = new TestContext(this.environment, value);
    const evaluate = (part: Expression, bindings: Bindings): Sequence =>
      this.procedureFor(part, bindings).direct(context, element, 1, 1, ...bindings.map(([, item]) => item));
    return { reason: describeOperands(this.text, this.root, evaluate), isFollowOn: false };
  }

  private verdict(element: TreeNode | undefined, value: Value | undefined): boolean | DynamicError {
    const context = new TestContext(this.environment, value);
    context.site = this.source;
    try {
      return effectiveBoolean(this.procedureFor(this.root, []).direct(context, element, 1, 1));
    } catch (error) {
      if (error instanceof DynamicError) return error;
      throw context.toFault(error);
    }
  }

  private procedureFor(part: Expression, bindings: Bindings): Procedure {
    let procedure = this.procedures.get(part);
    if (procedure === undefined) {
      const { source } = this;
      const parameters = bindings.map(([name]) => new LocalVariable(name.local, ANYTHING));
      let context = this.staticContext;
      for (const [i, [name]] of bindings.entries())
        context = withVariable(context, expand(name, source), parameters[i]);
      const focus = this.kind === "assertion" ? UNKNOWN_FOCUS : focusOn(nodeOfKind(NodeKind.Element));
      const lower = () => ({ parameters, body: new Binder(source, context, focus).bind(part) });
      procedure = new Procedure({ site: source, hasFocus: true, runsOnce: true, lower });
      this.procedures.set(part, procedure);
    }
    return procedure;
  }
}
