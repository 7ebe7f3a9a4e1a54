/** Whether a string matches a pattern of text, data, values or a list (sections 6.2.7 to 6.2.10). */
import { builtInType } from "../../../datatypes/built-in-types.ts";
import type { Prefixes } from "../../../datatypes/primitives.ts";
import { QuickCheck } from "../../../datatypes/quick-check.ts";
import { SimpleType } from "../../../datatypes/simple-type.ts";
import { Invalid, type Value, valueKey } from "../../../datatypes/value.ts";
import type { Dtd } from "../../../parser/dtd/declarations.ts";
import { isWhitespace, splitOnSpace } from "../../../text/characters.ts";
import { alternativesOf, type Datatype, Kind, Leaf, NOT_ALLOWED, type Pattern } from "../pattern.ts";
import type { Derivatives } from "./derivatives.ts";

/** What a value may depend on besides its text. */
export interface ValueContext {
  readonly namespaces: Prefixes;
  readonly dtd: Dtd | undefined;
}

function namesEntities({ builtIn }: SimpleType): boolean {
  return builtIn === "ENTITY" || builtIn === "ENTITIES";
}

/** One string from a document. */
export class Literal {
  /** Its value in the type that it was last parsed as, since the values in a choice mostly have one type. */
  private last: { type: SimpleType; key: string | undefined } | undefined = undefined;

  constructor(
    readonly text: string,
    private readonly context: ValueContext,
    private readonly derivatives: Derivatives,
  ) {}

  /** Whether it matches `pattern` as the whole value of an attribute. */
  matches(pattern: Pattern): boolean {
    return (pattern.nullable && isWhitespace(this.text)) || this.derive(pattern).nullable;
  }

  derive(pattern: Pattern): Pattern {
    return this.derivatives.derive(pattern, Leaf.Text | Leaf.Typed, (leaf) => this.matchesLeaf(leaf));
  }

  parse(type: SimpleType): Value | Invalid {
    const value = type.parse(this.text, this.context.namespaces);
    if (value instanceof Invalid || !namesEntities(type)) return value;
    const isUnparsed = (name: string): boolean => this.context.dtd?.entity(name)?.notation !== undefined;
    return splitOnSpace(this.text).every(isUnparsed)
      ? value
      : new Invalid("cvc-simple-type.2", "the name of an unparsed entity that the DOCTYPE declares");
  }

  /** Matches its tokens against the content of a list, up to the first that is `rejected`. */
  readList(content: Pattern): { readonly rest: Pattern; readonly rejected?: Literal } {
    let rest = content;
    for (const token of splitOnSpace(this.text)) {
      const item = new Literal(token, this.context, this.derivatives);
      const next = item.derive(rest);
      if (next === NOT_ALLOWED) return { rest, rejected: item };
      rest = next;
    }
    return { rest };
  }

  private matchesLeaf({ kind, datatype, content }: Pattern): boolean {
    if (kind === Kind.Text) return true;
    if (kind === Kind.List) {
      const { rest, rejected } = this.readList(content);
      return rejected === undefined && rest.nullable;
    }
    const { type, key } = datatype as Datatype;
    if (kind === Kind.Data)
      return !(this.parse(type) instanceof Invalid) && (content === NOT_ALLOWED || !this.derive(content).nullable);
    if (this.last?.type !== type) {
      const value = this.parse(type);
      this.last = { type, key: value instanceof Invalid ? undefined : valueKey(value) };
    }
    return this.last.key === key;
  }
}

/** Up to this many values are compared as bytes. More are looked up as a string. */
const FEW_VALUES = 16;

/** Accepts most valid strings from their bytes. False means only that a `Literal` must decide. */
export class QuickMatch {
  /** Whether it accepts every string. */
  readonly acceptsAnyText: boolean = false;
  private readonly checks: QuickCheck[] = [];
  private readonly manyValues: ReadonlySet<string> | undefined = undefined;

  constructor(pattern: Pattern) {
    const literals: string[] = [];
    for (const { kind, datatype, content } of alternativesOf(pattern)) {
      if (kind === Kind.Text) this.acceptsAnyText = true;
      if (datatype === undefined || content !== NOT_ALLOWED) continue;
      const { type, literal } = datatype;
      if (namesEntities(type) || type.primitive === "QName" || type.primitive === "NOTATION") continue;
      if (literal === undefined) this.checks.push(QuickCheck.of(type));
      else literals.push(literal);
    }
    if (literals.length > FEW_VALUES) this.manyValues = new Set(literals);
    if (literals.length > 0) this.checks.unshift(QuickCheck.of(enumerationOf(literals)));
    this.acceptsAnyText ||= this.checks.some(({ acceptsAnyText }) => acceptsAnyText);
  }

  accepts(bytes: Buffer, start: number, end: number): boolean {
    const { checks } = this;
    for (let i = 0; i < checks.length; i++) {
      if (checks[i].accepts(bytes, start, end)) return true;
    }
    return this.acceptsAnyText || (this.manyValues?.has(bytes.toString("utf8", start, end)) ?? false);
  }
}

/** The type of exactly these strings. */
function enumerationOf(literals: readonly string[]): SimpleType {
  const type = builtInType("string") as SimpleType;
  const keys = new Set(literals.map((value) => valueKey({ type, value })));
  return new SimpleType(type, { facets: { ...type.facets, enumeration: { keys, literals, span: undefined } } });
}
