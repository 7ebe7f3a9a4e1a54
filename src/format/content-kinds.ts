/** What is known of an element from its name: by the configuration, else the DTD, else a well-known vocabulary. */
import type { DocumentType } from "../parser/dtd/declarations.ts";
import type { Name } from "../parser/names.ts";
import type { FormatStyle } from "./style.ts";
import { ANY_VOCABULARY, VOCABULARIES, type Vocabulary } from "./vocabularies.ts";

export interface ContentKind {
  /** "mixed" is declared so; "text" may hold running text, in which a run of white space counts as one space. */
  readonly holds: "verbatim" | "mixed" | "text" | "elements" | "unknown";
  /** Whether its parent holds running text. */
  readonly isInline: boolean;
  readonly isBlock: boolean;
}

const parsedLists = new Map<string, ReadonlySet<string>>();

function itemsOf(list = ""): ReadonlySet<string> {
  let items = parsedLists.get(list);
  if (items === undefined) {
    items = new Set(list.match(/\S+/g));
    parsedLists.set(list, items);
  }
  return items;
}

/** `isCertain` is false where the vocabularies were guessed from the root's name. */
function kindIn(vocabularies: readonly Vocabulary[], local: string, isCertain: boolean): ContentKind {
  const isListed = (list: Exclude<keyof Vocabulary, "publicId">, name = local): boolean =>
    vocabularies.some((vocabulary) => itemsOf(vocabulary[list]).has(name));
  let holds: ContentKind["holds"] = "unknown";
  if (isListed("verbatim")) holds = "verbatim";
  else if (isListed("elementOnly")) holds = isCertain ? "elements" : "unknown";
  else if (isListed("text") || isListed("inline") || isListed("text", "*")) holds = "text";
  return { holds, isInline: isCertain && isListed("inline"), isBlock: isListed("blocks") };
}

function vocabulariesOf(namespace: string): Vocabulary[] {
  return VOCABULARIES.filter(({ namespaces }) => [...itemsOf(namespaces)].some((uri) => namespace.startsWith(uri)));
}

function isNamed(names: readonly string[], { qualified, uri, local }: Name): boolean {
  return names.length > 0 && (names.includes(qualified) || names.includes(`{${uri}}${local}`));
}

/** What the vocabularies say in documents that begin alike. */
class KnownNames {
  private readonly kinds = new WeakMap<Name, ContentKind>();
  /** Those that the elements in no namespace belong to. */
  private readonly vocabularies: readonly Vocabulary[];
  private readonly isCertain: boolean;

  constructor(root: Name, publicId: string) {
    const declared = VOCABULARIES.filter((vocabulary) => vocabulary.publicId?.test(publicId));
    const guessed = VOCABULARIES.filter(({ roots }) => itemsOf(roots).has(root.qualified));
    this.isCertain = declared.length > 0;
    this.vocabularies = [ANY_VOCABULARY, ...(this.isCertain ? declared : guessed)];
  }

  kindOf(name: Name): ContentKind {
    let kind = this.kinds.get(name);
    if (kind === undefined) {
      kind =
        name.uri === ""
          ? kindIn(this.vocabularies, name.local, this.isCertain)
          : kindIn(vocabulariesOf(name.uri), name.local, true);
      this.kinds.set(name, kind);
    }
    return kind;
  }
}

/** The files of a run mostly begin alike, so each shares the look-ups of the one before. */
let latest: { readonly root: Name; readonly publicId: string; readonly names: KnownNames } | undefined;

function knownNames(root: Name, publicId: string): KnownNames {
  if (latest?.root !== root || latest.publicId !== publicId)
    latest = { root, publicId, names: new KnownNames(root, publicId) };
  return latest.names;
}

/** The kinds of one document's elements. */
export class ContentKinds {
  private readonly known: KnownNames;
  /** Absent if only the vocabularies have a say. */
  private readonly refined: Map<Name, ContentKind> | undefined;

  constructor(
    root: Name,
    private readonly doctype: DocumentType | undefined,
    private readonly style: FormatStyle,
  ) {
    const configured = style.preserve.length + style.text.length + style.elementOnly.length;
    this.known = knownNames(root, doctype?.publicId ?? "");
    this.refined = doctype !== undefined || configured > 0 ? new Map() : undefined;
  }

  of(name: Name): ContentKind {
    if (this.refined === undefined) return this.known.kindOf(name);
    let kind = this.refined.get(name);
    if (kind === undefined) {
      const known = this.known.kindOf(name);
      kind = { ...known, holds: this.refine(name, known.holds) };
      this.refined.set(name, kind);
    }
    return kind;
  }

  private refine(name: Name, known: ContentKind["holds"]): ContentKind["holds"] {
    const { preserve, text, elementOnly } = this.style;
    if (isNamed(preserve, name)) return "verbatim";
    if (isNamed(elementOnly, name)) return "elements";
    if (known === "verbatim") return known;
    const declared = this.doctype?.dtd.elements.get(name.symbol)?.declaration?.content.kind;
    if (declared === "mixed") return "mixed";
    if (isNamed(text, name)) return "text";
    return declared === "children" ? "elements" : known;
  }
}
