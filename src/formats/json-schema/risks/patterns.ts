import RandExp from "randexp";
import type { RE2JS } from "re2js";
import { SearchAborted, type StepBudget } from "../../../compat/example.js";
import { getOrCompute } from "../../../text/collections.js";
import { compileWithRe2 } from "../schema/regex.js";

const RANDOM_SAMPLES = 24;
const CHARACTERS_A_STEP = 16;

/** Matches with RE2, whose time grows only with the text, so that no pattern can stall a check. */
export class Patterns {
  private readonly compiled = new Map<string, RE2JS | undefined>();

  constructor(private readonly budget: StepBudget) {}

  test(pattern: string, text: string): boolean {
    const program = this.programOf(pattern);
    this.budget.spend(Math.ceil(((text.length + 1) * program.programSize()) / CHARACTERS_A_STEP));
    return program.matcher(text).find();
  }

  /** Texts that are likely to match, the same ones every time: the shortest, one of this length, and some others. */
  *samples(pattern: string, length: number): Iterable<string> {
    this.programOf(pattern);
    const sampler = Sampler.of(pattern, this.budget);
    if (!sampler) return;
    const shortest = sampler.sample(0);
    const spare = Math.max(0, length - shortest.length);
    yield shortest;
    yield sampler.sample(spare);
    // Most patterns are open at one end.
    yield shortest + "a".repeat(spare);
    yield "a".repeat(spare) + shortest;
    sampler.isRandom = true;
    for (let round = 0; round < RANDOM_SAMPLES; round++) yield sampler.sample(spare + (round >> 2));
  }

  private programOf(pattern: string): RE2JS {
    const program = getOrCompute(this.compiled, pattern, () => {
      this.budget.spend(pattern.length);
      return compileWithRe2(pattern);
    });
    if (!program) throw new SearchAborted("a pattern cannot be matched in bounded time");
    return program;
  }
}

type Token = Parameters<RandExp["_gen"]>[0];

const PLAINEST = [..."aA10"].map((character) => character.charCodeAt(0));

/** randexp with a fixed seed, a budget, and a say in how often a part repeats. */
class Sampler extends RandExp {
  isRandom = false;
  private seed = 1;
  private spare = 0;

  private constructor(
    pattern: string,
    private readonly budget: StepBudget,
  ) {
    super(pattern);
  }

  /** Java's patterns have syntax that randexp does not read. */
  static of(pattern: string, budget: StepBudget): Sampler | undefined {
    try {
      return new Sampler(
        pattern.replace(/\\p\{(L[lu]?|N|Nd)\}/g, (_, name) => MEMBER_OF[name] ?? ""),
        budget,
      );
    } catch {
      return undefined;
    }
  }

  /** `spare` is how many characters to add to those that the pattern needs. */
  sample(spare: number): string {
    this.spare = spare;
    return this.gen();
  }

  override randInt(low: number, high: number): number {
    this.seed = (this.seed * 48271) % 0x7fffffff;
    return this.isRandom ? low + (this.seed % (high - low + 1)) : low;
  }

  override _gen(token: Token, groups: (string | null)[]): string {
    this.budget.spend();
    if ("set" in token && !this.isRandom) {
      const ranges = this._expand(token).subranges();
      const code = PLAINEST.find((each) => ranges.some(({ low, high }) => low <= each && each <= high));
      if (code) return String.fromCharCode(code);
    }
    if (!("min" in token)) return super._gen(token, groups);
    let text = "";
    for (let count = 0; count < token.min || (count < token.max && this.spare > 0); count++) {
      const part = this._gen(token.value, groups);
      if (count >= token.min) this.spare -= Math.max(1, part.length);
      text += part;
    }
    return text;
  }
}

const MEMBER_OF: Readonly<Record<string, string>> = { L: "a", Ll: "a", Lu: "A", N: "1", Nd: "1" };
