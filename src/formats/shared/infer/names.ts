export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_]\w*$/.test(text);
}

/** Splits `shipTo`, `ship-to` and `Ship To` into the same two words. Drops accents, and letters outside ASCII. */
export function splitWords(key: string): string[] {
  const unaccented = key.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("ß", "ss");
  const spaced = unaccented.replace(/([a-z\d])([A-Z])/g, "$1 $2").replace(/([A-Z])([A-Z][a-z]{2})/g, "$1 $2");
  return spaced.toLowerCase().match(/[a-z\d]+/g) ?? [];
}

export function snakeCase(key: string): string {
  const name = splitWords(key).join("_");
  return /^[a-z]/.test(name) ? name : `field${name && `_${name}`}`;
}

export function pascalCase(key: string): string {
  const name = splitWords(key)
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

/** Hands out names that are unique within one scope. */
export class Names {
  private readonly taken: Set<string>;
  private readonly lastSuffixes = new Map<string, number>();

  /** Two names clash if `normalise` makes them equal. */
  constructor(
    taken: Iterable<string> = [],
    private readonly normalise = (name: string) => name,
  ) {
    this.taken = new Set([...taken].map(normalise));
  }

  has(name: string): boolean {
    return this.taken.has(this.normalise(name));
  }

  /** Takes the first candidate that is free, or else `preferred` with a number appended. */
  take(preferred: string, ...alternatives: string[]): string {
    let name = [preferred, ...alternatives].find((each) => !this.has(each));
    while (name === undefined || this.has(name)) {
      const number = (this.lastSuffixes.get(preferred) ?? 1) + 1;
      this.lastSuffixes.set(preferred, number);
      name = `${preferred}${number}`;
    }
    this.taken.add(this.normalise(name));
    return name;
  }
}
