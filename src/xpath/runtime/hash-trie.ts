/** A persistent dictionary: `set` gives a new trie, which shares all but one path with the old one. */

export type TrieKey = string | number;

/** The keys that have one hash, newest first. */
class Leaf<V> {
  constructor(
    readonly hash: number,
    readonly key: TrieKey,
    readonly value: V,
    readonly next: Leaf<V> | undefined,
  ) {}
}

/** Undefined is the empty trie. An array branches on the next bits of the hash. */
export type Trie<V> = undefined | Leaf<V> | readonly Trie<V>[];

const BITS = 4;
const WIDTH = 1 << BITS;
const NO_BRANCHES: readonly undefined[] = Array.from({ length: WIDTH }, () => undefined);

function hashOf(key: TrieKey): number {
  if (typeof key === "number" && (key | 0) === key) return key | 0;
  const text = String(key);
  // This is the FNV-1a hash.
  let hash = 0x811c9dc5 | 0;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}

/** As in a JavaScript `Map`, NaN equals itself. */
function isSameKey(a: TrieKey, b: TrieKey): boolean {
  return a === b || (Number.isNaN(a) && Number.isNaN(b));
}

export function trieGet<V>(trie: Trie<V>, key: TrieKey): V | undefined {
  let node = trie;
  for (let bits = hashOf(key); Array.isArray(node); bits >>>= BITS) node = node[bits & (WIDTH - 1)];
  let leaf = node as Leaf<V> | undefined;
  while (leaf !== undefined && !isSameKey(leaf.key, key)) leaf = leaf.next;
  return leaf?.value;
}

function without<V>(first: Leaf<V>, key: TrieKey): Leaf<V> | undefined {
  let kept: Leaf<V> | undefined;
  for (let leaf: Leaf<V> | undefined = first; leaf !== undefined; leaf = leaf.next) {
    if (!isSameKey(leaf.key, key)) kept = new Leaf(leaf.hash, leaf.key, leaf.value, kept);
  }
  return kept;
}

function insert<V>(node: Trie<V>, shift: number, hash: number, key: TrieKey, value: V): Trie<V> {
  if (node === undefined) return new Leaf(hash, key, value, undefined);
  if (node instanceof Leaf && node.hash === hash) return new Leaf(hash, key, value, without(node, key));
  const branches: Trie<V>[] = (node instanceof Leaf ? NO_BRANCHES : node).slice();
  if (node instanceof Leaf) branches[(node.hash >>> shift) & (WIDTH - 1)] = node;
  const branch = (hash >>> shift) & (WIDTH - 1);
  branches[branch] = insert(branches[branch], shift + BITS, hash, key, value);
  return branches;
}

export function trieSet<V>(trie: Trie<V>, key: TrieKey, value: V): Trie<V> {
  return insert(trie, 0, hashOf(key), key, value);
}

/** Visits the entries in no particular order. */
export function trieForEach<V>(trie: Trie<V>, visit: (key: TrieKey, value: V) => void): void {
  if (trie instanceof Leaf) {
    for (let leaf: Leaf<V> | undefined = trie; leaf !== undefined; leaf = leaf.next) visit(leaf.key, leaf.value);
  } else if (trie !== undefined) {
    for (const branch of trie) trieForEach(branch, visit);
  }
}
