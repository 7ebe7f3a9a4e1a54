/** Function signatures, as the specifications write them. */
import { NamespaceScope } from "../../parser/namespace-scope.ts";
import { DEFAULT_LIMITS } from "../../resources/limits.ts";
import type { SequenceType } from "../types/sequence-types.ts";
import type { Expression } from "./ast.ts";
import { type ExpressionText, plainText } from "./expression-text.ts";
import { STANDARD_PREFIXES } from "./namespaces.ts";
import { Parser31 } from "./parser31.ts";

export interface DeclaredParameter {
  readonly name: string;
  readonly type: SequenceType;
  /** What follows `:=`, for a parameter that may be left out. */
  readonly fallback: Expression | undefined;
}

export interface Declaration {
  readonly text: ExpressionText;
  readonly parameters: readonly DeclaredParameter[];
  /** Whether the list ends in `...`, which repeats the last parameter. */
  readonly isVariadic: boolean;
  readonly result: SequenceType;
}

const NAMESPACES = NamespaceScope.EMPTY.extend(STANDARD_PREFIXES);

class SignatureParser extends Parser31 {
  parseDeclaration(): Declaration {
    this.expectName("the function's name");
    this.expect("(");
    const listed = this.parseList(")", () => (this.accept("...") ? undefined : this.parseParameter()));
    this.expectWord("as");
    const parameters = listed.filter((parameter) => parameter !== undefined);
    return { text: this.expressionText, parameters, isVariadic: listed.includes(undefined), result: this.parseType() };
  }

  private parseParameter(): DeclaredParameter {
    const name = this.parseVariableName().local;
    this.expectWord("as");
    const type = this.parseSequenceType();
    return { name, type, fallback: this.accept(":=") ? this.parseSingle() : undefined };
  }
}

function parserFor(text: string): SignatureParser {
  return new SignatureParser(plainText(text, "<signature>", NAMESPACES), DEFAULT_LIMITS);
}

/** Reads text such as `fn:name($node as node()? := .) as xs:string`. */
export function parseSignature(text: string): Declaration {
  return parserFor(text).parseDeclaration();
}

const types = new Map<string, SequenceType>();

/** A sequence type that is written in this project's own code. */
export function sequenceType(text: string): SequenceType {
  const type = types.get(text) ?? parserFor(text).parseType();
  types.set(text, type);
  return type;
}
