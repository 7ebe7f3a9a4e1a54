/** Adds a member to a set, and says whether it was new. */
export function addIfNew<T>(set: Set<T>, member: T): boolean {
  const { size } = set;
  return set.add(member).size > size;
}
