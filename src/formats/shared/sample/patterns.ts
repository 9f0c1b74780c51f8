import RandExp from "randexp";
import { getOrCompute } from "../../../text/collections.js";
import { ignoreErrors } from "../../../text/errors.js";
import { simplifyPattern } from "./pattern-syntax.js";
import type { Random } from "./random.js";

type Token = Parameters<RandExp["_gen"]>[0];
type SetToken = Parameters<RandExp["_expand"]>[0];

/** Which characters of a set to use: letters and digits if it has any, or else printable ASCII, or else any. */
const PREFERENCES = [/[A-Za-z\d]/, /[!-~]/, /[\p{L}\p{N}]/u, /./su];
const MAX_CHOICES = 512;
const MAX_EXTRA_REPEATS = 8;
/** Counted repeats multiply when they are nested. */
const MAX_STEPS = 2_000_000;

/**
 * Draws strings that are likely to match a pattern. It ignores anchors and lookarounds, so the caller must test them.
 * To randexp it adds the seed, readable characters, and a say in the length.
 */
export class PatternSampler extends RandExp {
  private readonly choices = new Map<SetToken, readonly (readonly string[])[]>();
  private state: { random: Random; spare: number | undefined; isPlain: boolean; steps: number } | undefined;

  /** `undefined` for a syntax that randexp does not read. */
  static of(pattern: string): PatternSampler | undefined {
    const sampler = ignoreErrors(() => new PatternSampler(simplifyPattern(pattern)));
    sampler?.defaultRange.add(0, 0xd7ff).add(0xe000, 0xffff);
    return sampler;
  }

  /** `length` is a wish. Without `isPlain`, punctuation is as likely as a letter, which a lookahead may ask for. */
  draw(random: Random, isPlain: boolean, length?: number): string {
    const generate = (spare: number | undefined): string => {
      this.state = { random, spare, isPlain, steps: 0 };
      return this.gen();
    };
    return generate(length === undefined ? undefined : length - generate(0).length);
  }

  override randInt(low: number, high: number): number {
    return this.state?.random.integer(low, high) ?? low;
  }

  override _gen(token: Token, groups: (string | null)[]): string {
    const { state } = this;
    if (!state || ++state.steps > MAX_STEPS) return "";
    // randexp would number a group in its first string only, and so confuse backreferences in later ones.
    if ("remember" in token) Object.assign(token, { groupNumber: undefined });
    if ("set" in token) {
      const [plain = [""], any = plain] = getOrCompute(this.choices, token, () => this.listChoices(token));
      return state.random.pick(state.isPlain ? plain : any);
    }
    if (!("min" in token)) return super._gen(token, groups);

    let text = "";
    const most = Math.min(token.max, token.min + this.drawExtraRepeats(state.spare));
    for (let count = 0; count < most && state.steps < MAX_STEPS; count++) {
      const { spare } = state;
      const isExtra = count >= token.min && spare !== undefined;
      if (isExtra && spare <= 0) break;
      const part = this._gen(token.value, groups);
      if (isExtra) state.spare = spare - Math.max(1, part.length);
      text += part;
    }
    return text;
  }

  /** A repeat takes either all the `spare` characters or some, so that now and then they add up exactly. */
  private drawExtraRepeats(spare: number | undefined): number {
    if (spare === undefined) return this.randInt(0, 3) && this.randInt(1, MAX_EXTRA_REPEATS);
    return spare <= 0 ? 0 : this.randInt(0, 1) * spare || this.randInt(0, spare);
  }

  private listChoices(token: SetToken): string[][] {
    const members = this._expand(token);
    const count = Math.min(members.length, MAX_CHOICES);
    const characters = Array.from({ length: count }, (_, index) => String.fromCharCode(members.index(index)));
    return PREFERENCES.map((wanted) => characters.filter((each) => wanted.test(each))).filter(({ length }) => length);
  }
}
