/** Element declarations and substitution groups (3.3). */
import { ANY_SIMPLE_TYPE } from "../../../datatypes/built-in-types.ts";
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
import { blockOf, isDerived } from "../derivation.ts";
import type { Compiler } from "./compiler.ts";
import { buildType } from "./complex-types.ts";
import { buildIdentityConstraint } from "./identity-constraints.ts";
import { isEmptiable } from "./particles.ts";
import { isTrue, partOf, partsOf } from "./schema-element.ts";
import { buildValueConstraint, checkUsable } from "./simple-types.ts";

export function buildElement(compiler: Compiler, element: ElementView): ElementDeclaration {
  const hasHead = element.get("substitutionGroup") !== undefined;
  const declaration: ElementDeclaration = {
    kind: "element",
    name: compiler.nameOf(element, "element"),
    isNillable: isTrue(element, "nillable"),
    isAbstract: isTrue(element, "abstract"),
    block: compiler.methods(element, "block") & (Method.Extension | Method.Restriction | Method.Substitution),
    final: compiler.methods(element, "final"),
    head: hasHead ? compiler.resolve("element", element, "substitutionGroup") : undefined,
    identityConstraints: partsOf(element)
      .filter(({ name }) => !name.local.endsWith("Type"))
      .map((part) => buildIdentityConstraint(compiler, part)),
    span: element.valueSpan("name"),
    type: ANY_TYPE,
    constraint: undefined,
    substitutes: undefined,
  };
  // Its head was built before it, and so is completed before it.
  compiler.completions.push(() => complete(compiler, element, declaration));
  return declaration;
}

function complete(compiler: Compiler, element: ElementView, declaration: ElementDeclaration): void {
  const { head, name } = declaration;
  const { gaps, incomplete } = compiler;
  const child = partOf(element, "simpleType", "complexType");
  const isNamed = element.get("type") !== undefined;
  if (child && isNamed)
    compiler.fail("src-element.3", `<${name.local}> has both a named and an anonymous type`, child.span);
  const type =
    (child ? buildType(compiler, child) : isNamed ? compiler.resolve("type", element, "type") : head?.type) ?? ANY_TYPE;
  declaration.type = type;
  if (compiler.gaps > gaps || (head && incomplete.has(head))) incomplete.add(declaration);
  checkUsable(compiler, simpleTypeOf(type), element);
  declaration.constraint = buildValueConstraint(compiler, element, simpleTypeOf(type) ?? ANY_SIMPLE_TYPE);
  if (declaration.constraint && isComplex(type) && !type.content.simpleType) {
    const message = `<${name.local}> cannot have a default or fixed value, since text alone is not valid in it`;
    if (!type.content.isMixed || !isEmptiable(type.content.particle))
      compiler.fail("cos-valid-default.2", message, declaration.constraint.span);
  }
  if (head === undefined) return;
  joinGroups(declaration);
  compiler.checks.push(() => {
    if (incomplete.has(declaration) || isDerived(type, head.type, head.final)) return;
    const reason = isDerived(type, head.type)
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

/** Substitution Group OK (Transitive) */
function joinGroups(member: ElementDeclaration): void {
  for (let head = member.head; head !== undefined; head = head.head) {
    let blocked = head.block;
    for (let type: TypeDefinition | undefined = member.type; type && type !== head.type; type = type.base) {
      blocked |= type.base ? blockOf(type.base) : Method.None;
    }
    if ((head.block & Method.Substitution) !== 0 || !isDerived(member.type, head.type, blocked)) continue;
    head.substitutes ??= new Map();
    head.substitutes.set(member.name.id, member);
  }
}
