/**
 * Whether a path in `metadata.tags` covers a field, as in Confluent's serializers: `?` is one character of a name, `*`
 * any number of them, and `**` also crosses dots. A regular expression could take exponential time.
 */
export function matchesTagPath(fullName: string, path: string): boolean {
  /** The lengths of the name's beginnings that the path has matched so far. */
  let ends = new Set([0]);
  for (const [part] of path.replaceAll("**.*", "**").matchAll(/\*\*?|\\?./gs)) {
    if (part.startsWith("*")) {
      for (const end of ends) if (end < fullName.length && (part === "**" || fullName[end] !== ".")) ends.add(end + 1);
    } else {
      const fits = (next: string | undefined): boolean => (part === "?" ? next !== "." : next === part.at(-1));
      ends = new Set([...ends].flatMap((end) => (end < fullName.length && fits(fullName[end]) ? end + 1 : [])));
    }
  }
  return ends.has(fullName.length);
}
