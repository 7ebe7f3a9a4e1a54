/** Element declarations and substitution groups (3.3). */
import { ANY_SIMPLE_TYPE } from "../../../datatypes/built-in-types.ts";
import { splitOnSpace } from "../../../text/characters.ts";
import type { ElementView } from "../../../tree/element-view.ts";
import {
  ANY_TYPE,
  type ElementDeclaration,
  isComplex,
  Method,
  simpleTypeOf,
  type TypeDefinition,
  typeName,
} from "../components.ts";
import { isEmptiable } from "../content-model.ts";
import { blockOf, isDerived } from "../derivation.ts";
import type { Compiler } from "./compiler.ts";
import { buildType } from "./complex-types.ts";
import { addIdentityConstraints } from "./identity-constraints.ts";
import { isTrue, partOf } from "./schema-element.ts";
import { buildValueConstraint, checkUsable } from "./simple-types.ts";
import { buildAlternatives } from "./type-alternatives.ts";

const NONE: readonly never[] = [];

export function buildElement(compiler: Compiler, element: ElementView): ElementDeclaration {
  const heads = element.get("substitutionGroup");
  const declaration: ElementDeclaration = {
    kind: "element",
    name: compiler.nameOf(element, "element"),
    isNillable: isTrue(element, "nillable"),
    isAbstract: isTrue(element, "abstract"),
    block: compiler.methods(element, "block") & (Method.Extension | Method.Restriction | Method.Substitution),
    final: compiler.methods(element, "final"),
    heads:
      heads === undefined
        ? NONE
        : splitOnSpace(heads).flatMap((head) => compiler.resolve("element", element, "substitutionGroup", head) ?? []),
    span: element.valueSpan("name"),
    type: ANY_TYPE,
    alternatives: NONE,
    identityConstraints: NONE,
    constraint: undefined,
    substitutes: undefined,
  };
  addIdentityConstraints(compiler, element, declaration);
  // Its heads were built before it, and so are completed before it.
  compiler.completions.push(() => complete(compiler, element, declaration));
  return declaration;
}

function complete(compiler: Compiler, element: ElementView, declaration: ElementDeclaration): void {
  const { heads, name } = declaration;
  const { failures, incomplete } = compiler;
  const child = partOf(element, "simpleType", "complexType");
  const isNamed = element.get("type") !== undefined;
  if (child && isNamed)
    compiler.fail("src-element.3", `<${name.local}> has both a named and an anonymous type`, child.span);
  let given: TypeDefinition | undefined = heads[0]?.type;
  if (child) given = buildType(compiler, child);
  else if (isNamed) given = compiler.resolve("type", element, "type");
  const type = given ?? ANY_TYPE;
  declaration.type = type;
  if (compiler.failures > failures || heads.some((head) => incomplete.has(head))) incomplete.add(declaration);
  if (compiler.version === "1.1") declaration.alternatives = buildAlternatives(compiler, element, declaration);
  checkUsable(compiler, simpleTypeOf(type), element);
  declaration.constraint = buildValueConstraint(compiler, element, simpleTypeOf(type) ?? ANY_SIMPLE_TYPE);
  if (declaration.constraint && isComplex(type) && !type.content.simpleType) {
    const message = `<${name.local}> cannot have a default or fixed value, since text alone is not valid in it`;
    if (!type.content.isMixed || !isEmptiable(type.content.particle))
      compiler.fail("cos-valid-default.2", message, declaration.constraint.span);
  }
  if (heads.length === 0) return;
  joinGroups(compiler, declaration);
  for (const head of heads) checkHead(compiler, element, declaration, head);
}

function checkHead(
  compiler: Compiler,
  element: ElementView,
  declaration: ElementDeclaration,
  head: ElementDeclaration,
): void {
  const { name, type } = declaration;
  const { incomplete, version } = compiler;
  compiler.checks.push(() => {
    if (incomplete.has(declaration) || isDerived(version, type, head.type, head.final)) return;
    const reason = isDerived(version, type, head.type)
      ? "is derived in a way that the head's final forbids"
      : `is not derived from ${typeName(head.type)}`;
    const message = `<${name.local}> cannot substitute for <${head.name.local}>: its type ${reason}`;
    const notes = [{ message: `<${head.name.local}> is declared`, span: head.span }];
    compiler.fail("e-props-correct.4", message, element.valueSpan("substitutionGroup"), {
      code: "xsd/bad-derivation",
      notes,
    });
  });
}

/** Adds the member to the group of each head above it that does not block it ("Substitution Group OK"). */
function joinGroups({ version }: Compiler, member: ElementDeclaration): void {
  const heads = new Set(member.heads);
  for (const head of heads) {
    for (const further of head.heads) heads.add(further);
    let blocked = head.block;
    for (let type: TypeDefinition | undefined = member.type; type && type !== head.type; type = type.base) {
      blocked |= type.base ? blockOf(type.base) : Method.None;
    }
    if ((head.block & Method.Substitution) !== 0 || !isDerived(version, member.type, head.type, blocked)) continue;
    head.substitutes ??= new Map();
    head.substitutes.set(member.name.id, member);
  }
}
