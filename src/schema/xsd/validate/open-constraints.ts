/** The identity constraints that a document has met, indexed by the names that their selectors end in. */
import { IdMap } from "../../../parser/id-map.ts";
import { expandedName, type Name } from "../../../parser/names.ts";
import { XSI_NAMESPACE } from "../../../parser/standard-namespaces.ts";
import type { IdentityConstraint, IdentityPath, NameTest } from "../components.ts";
import type { Scope } from "./key-tables.ts";
import type { TypeRule } from "./rules.ts";

export function passes(test: NameTest, id: number, uri: string): boolean {
  return test.id === undefined ? test.uri === undefined || test.uri === uri : test.id === id;
}

function reachOf(paths: readonly IdentityPath[]): number {
  let reach = 0;
  for (const { isDeep, steps } of paths) reach = Math.max(reach, isDeep ? Infinity : steps.length);
  return reach;
}

/** A constraint, with the open elements that have it, outermost first. */
export class OpenConstraint {
  readonly scopes: Scope[] = [];
  /** How far below a scope a selected element can lie, and how far below that a field. */
  readonly selectorReach: number;
  readonly fieldReach: number = 0;
  /** Most constraints have one field, an attribute of the selected element. This is its name, if so. */
  readonly attribute: number | undefined;

  /** `serial` counts the constraints met before it. */
  constructor(
    readonly constraint: IdentityConstraint,
    readonly serial: number,
  ) {
    const { selector, fields } = constraint;
    this.selectorReach = reachOf(selector);
    for (const { paths } of fields) this.fieldReach = Math.max(this.fieldReach, reachOf(paths));
    const isOneAttribute = fields.length === 1 && fields[0].paths.length === 1 && this.fieldReach === 0;
    this.attribute = isOneAttribute ? fields[0].paths[0].attribute?.id : undefined;
  }

  /** Whether the selector can end at an element of this name, and the element can then matter. */
  concerns({ expanded, uri }: Name, type: TypeRule): boolean {
    const { attribute } = this;
    if (
      attribute !== undefined &&
      this.constraint.kind !== "key" &&
      type.wildcard === undefined &&
      type.attribute(attribute) === undefined &&
      expandedName(attribute).uri !== XSI_NAMESPACE
    )
      return false;
    return this.constraint.selector.some(
      ({ steps }) => steps.length === 0 || passes(steps[steps.length - 1], expanded, uri),
    );
  }

  /** How many of its scopes lie at `depth` or above. */
  countDownTo(depth: number): number {
    let count = this.scopes.length;
    while (count > 0 && this.scopes[count - 1].depth > depth) count--;
    return count;
  }
}

export class OpenConstraints {
  private readonly all = new Map<IdentityConstraint, OpenConstraint>();
  /** By the name that a path of the selector ends in; undefined for a path that ends in `*` or `.`. */
  private readonly byLastName = new Map<number | undefined, OpenConstraint[]>();
  /** By an element's name: the answer of `concerning`, as of the type and the number of constraints given. */
  private readonly answers = new IdMap<{ type: TypeRule; known: number; openConstraints: OpenConstraint[] }>();

  of(constraint: IdentityConstraint): OpenConstraint {
    return this.all.get(constraint) ?? this.add(constraint);
  }

  /** Those that may select an element, in the order that they were met. */
  concerning(name: Name, type: TypeRule): OpenConstraint[] {
    const { size } = this.all;
    let answer = this.answers.get(name.expanded);
    if (answer === undefined || answer.type !== type || answer.known !== size) {
      const candidates = new Set([name.expanded, undefined].flatMap((last) => this.byLastName.get(last) ?? []));
      const openConstraints = [...candidates]
        .filter((openConstraint) => openConstraint.concerns(name, type))
        .sort((a, b) => a.serial - b.serial);
      answer = { type, known: size, openConstraints };
      this.answers.set(name.expanded, answer);
    }
    return answer.openConstraints;
  }

  private add(constraint: IdentityConstraint): OpenConstraint {
    const openConstraint = new OpenConstraint(constraint, this.all.size);
    this.all.set(constraint, openConstraint);
    for (const { steps } of constraint.selector) {
      const last = steps.at(-1)?.id;
      const peers = this.byLastName.get(last);
      if (peers === undefined) this.byLastName.set(last, [openConstraint]);
      else peers.push(openConstraint);
    }
    return openConstraint;
  }
}
