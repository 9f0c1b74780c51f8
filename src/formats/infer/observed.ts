import { remember } from "../../text/collections.js";
import type { JsonNode } from "../../text/json-tree.js";
import { areKeysData } from "./keys.js";
import { type NumberKind, numberKindOf, type TextKind, textKindOf, widerNumber, widerText } from "./literals.js";

/** More different texts than an enum would have. */
const MOST_TEXTS = 32;
/** From this many keys on, an object is looked at now and then to see whether it is a map. */
const MANY_KEYS = 256;
const MOST_KEYS = 16_384;

/** What the values at one place have been. Its size depends on their shape, and not on how many there are. */
export class Observed {
  readonly counts: Record<JsonNode["kind"], number> = {
    null: 0,
    boolean: 0,
    number: 0,
    string: 0,
    array: 0,
    object: 0,
  };
  number: NumberKind | undefined;
  least = Infinity;
  most = -Infinity;
  text: TextKind | undefined;
  /** How often each text came, until there are too many. */
  texts: Map<string, number> | undefined = new Map();
  items: Observed | undefined;
  readonly members = new Map<string, Observed>();
  /** Takes the place of `members`, once their keys are known to be data. */
  values: Observed | undefined;

  get count(): number {
    return Object.values(this.counts).reduce((sum, count) => sum + count);
  }

  get kinds(): JsonNode["kind"][] {
    return (Object.keys(this.counts) as JsonNode["kind"][]).filter((kind) => kind !== "null" && this.counts[kind] > 0);
  }

  add(value: JsonNode): this {
    this.counts[value.kind]++;
    if (value.kind === "number") {
      const number = Number(value.literal);
      this.number = widerNumber(this.number, numberKindOf(value.literal));
      [this.least, this.most] = [Math.min(this.least, number), Math.max(this.most, number)];
    } else if (value.kind === "string") {
      if (this.text !== "plain") this.text = widerText(this.text, textKindOf(value.value));
      this.countText(value.value, 1);
    } else if (value.kind === "array") {
      this.items ??= new Observed();
      for (const item of value.items) this.items.add(item);
    } else if (value.kind === "object") {
      for (const [key, member] of value.members) this.memberAt(key).add(member);
    }
    return this;
  }

  /** The values of all the keys as one. */
  allMembers(): Observed {
    return this.values ?? [...this.members.values()].reduce((all, member) => all.merge(member), new Observed());
  }

  private merge(other: Observed): this {
    for (const kind of ["null" as const, ...other.kinds]) this.counts[kind] += other.counts[kind];
    if (other.number) this.number = widerNumber(this.number, other.number);
    if (other.text) this.text = widerText(this.text, other.text);
    [this.least, this.most] = [Math.min(this.least, other.least), Math.max(this.most, other.most)];
    if (!other.texts) this.texts = undefined;
    for (const [text, count] of other.texts ?? []) this.countText(text, count);
    if (other.items) this.items = (this.items ?? new Observed()).merge(other.items);
    if (other.values) this.forgetKeys().merge(other.values);
    for (const [key, member] of other.members) this.memberAt(key).merge(member);
    return this;
  }

  private memberAt(key: string): Observed {
    const { size } = this.members;
    const isDue = size >= MANY_KEYS && (size & (size - 1)) === 0 && !this.members.has(key);
    if (isDue && (size >= MOST_KEYS || areKeysData(this))) this.forgetKeys();
    return this.values ?? remember(this.members, key, () => new Observed());
  }

  private forgetKeys(): Observed {
    this.values = this.allMembers();
    this.members.clear();
    return this.values;
  }

  private countText(text: string, count: number): void {
    this.texts?.set(text, (this.texts.get(text) ?? 0) + count);
    if (this.texts && this.texts.size > MOST_TEXTS) this.texts = undefined;
  }
}
