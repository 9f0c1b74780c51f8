/** The `tags` of a version's metadata: the tags of the fields whose full names match each pattern. */
export type TagsByPattern = Readonly<Record<string, readonly string[]>>;

interface Pattern {
  readonly text: string;
  readonly tags: readonly string[];
  /** Wildcards, and single characters, which may have a backslash before them. */
  readonly steps: readonly string[];
}

/** A pattern, with each number of its steps that can have matched the name so far. */
interface Match {
  readonly pattern: Pattern;
  readonly positions: ReadonlySet<number>;
}

/**
 * Matches a field's full name as Confluent's serializers do: `?` is a character and `*` is any text between two dots,
 * and `**` is any text. The name is taken in parts, so that a walk of a recursive schema can tell when it may stop.
 */
export class TagPatterns {
  private constructor(private readonly matches: readonly Match[]) {}

  static from(tagsByPattern: TagsByPattern = {}): TagPatterns {
    const matches = Object.entries(tagsByPattern).map(([text, tags]) => {
      const steps = text.replaceAll("**.*", "**").match(/\*\*|\\?./gsu) ?? [];
      return skipWildcards({ text, tags, steps }, [0]);
    });
    return new TagPatterns(matches);
  }

  /** Whether no name that starts like this one has a tag. */
  get isEmpty(): boolean {
    return this.matches.length === 0;
  }

  /** The same for two names after which every continuation gets the same tags. */
  get key(): string {
    return JSON.stringify(this.matches.map(({ pattern, positions }) => [pattern.text, ...[...positions].sort()]));
  }

  /** The patterns after the next part of the name. */
  after(part: string): TagPatterns {
    let { matches } = this;
    for (const character of part) {
      if (matches.length === 0) break;
      matches = matches.map((match) => advance(match, character)).filter(({ positions }) => positions.size > 0);
    }
    return new TagPatterns(matches);
  }

  /** The tags of the name so far, each with a pattern that gives it. */
  tags(): Map<string, string> {
    const complete = this.matches.filter(({ pattern, positions }) => positions.has(pattern.steps.length));
    return new Map(complete.flatMap(({ pattern }) => pattern.tags.map((tag) => [tag, pattern.text])));
  }
}

function advance({ pattern, positions }: Match, character: string): Match {
  const next = [...positions].flatMap((position) => {
    const step = pattern.steps[position];
    if (step === "**" || (step === "*" && character !== ".")) return position;
    const fits = step === "?" ? character !== "." : step === character || step === `\\${character}`;
    return fits ? position + 1 : [];
  });
  return skipWildcards(pattern, next);
}

/** `*` and `**` also match no text at all. */
function skipWildcards(pattern: Pattern, reached: readonly number[]): Match {
  const positions = new Set(reached);
  for (const position of positions) if (pattern.steps[position]?.startsWith("*")) positions.add(position + 1);
  return { pattern, positions };
}
