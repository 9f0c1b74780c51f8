export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text);
}

/** `shipTo`, `ship-to` and `Ship To` are the same two words. An accent is dropped, and any other letter too. */
export function wordsOf(key: string): string[] {
  const unaccented = key.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("ß", "ss");
  const spaced = unaccented.replace(/([a-z\d])([A-Z])/g, "$1 $2").replace(/([A-Z])([A-Z][a-z]{2})/g, "$1 $2");
  return spaced.toLowerCase().match(/[a-z\d]+/g) ?? [];
}

export function snakeCase(key: string): string {
  const name = wordsOf(key).join("_");
  return /^[a-z]/.test(name) ? name : `field${name && `_${name}`}`;
}

export function pascalCase(key: string): string {
  const name = wordsOf(key)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("");
  return /^[A-Z]/.test(name) ? name : `Item${name}`;
}

const SINGULARS: readonly (readonly [RegExp, string])[] = [
  [/(child)ren$/i, "$1"],
  [/(movie|cookie|calorie)s$/i, "$1"],
  [/(?<=[^aeiou])ies$/, "y"],
  [/(ss|x|ch|sh|status|alias)es$/i, "$1"],
  [/(?<![siu]|alia|new|serie)s$/i, ""],
];

export function singular(name: string): string {
  const [pattern, ending] = SINGULARS.find(([each]) => each.test(name)) ?? [];
  return (pattern && name.replace(pattern, ending ?? "")) || name;
}

/** Hands out names that differ. */
export class Names {
  private readonly taken: Set<string>;
  private readonly numbers = new Map<string, number>();

  /** Two names count as one if `keyOf` makes them equal. */
  constructor(
    taken: Iterable<string> = [],
    private readonly keyOf = (name: string) => name,
  ) {
    this.taken = new Set([...taken].map(keyOf));
  }

  has(name: string): boolean {
    return this.taken.has(this.keyOf(name));
  }

  /** The first wish that is free, or else the first with a number. */
  take(wish: string, ...others: string[]): string {
    let name = [wish, ...others].find((each) => !this.has(each));
    while (name === undefined || this.has(name)) {
      const number = (this.numbers.get(wish) ?? 1) + 1;
      this.numbers.set(wish, number);
      name = `${wish}${number}`;
    }
    this.taken.add(this.keyOf(name));
    return name;
  }
}
