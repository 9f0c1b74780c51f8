import { getOrCompute } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { areKeysData } from "./keys.js";
import { classifyNumber, classifyText, type NumberKind, type TextKind, widerNumber, widerText } from "./literals.js";

/** Strings with more distinct values than this are no enum, so counting them stops. */
const MAX_DISTINCT_STRINGS = 32;
/** From this many keys on, each doubling checks whether the object is a map. At `MAX_KEYS` it is taken for one. */
const MIN_KEYS_FOR_MAP_CHECK = 256;
const MAX_KEYS = 16_384;

/** Statistics on the values seen at one path. Their size depends on the values' shape, not on their number. */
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
  min = Infinity;
  max = -Infinity;
  text: TextKind | undefined;
  /** How often each string occurred, or `undefined` once there are too many distinct ones. */
  stringCounts: Map<string, number> | undefined = new Map();
  items: Observed | undefined;
  readonly members = new Map<string, Observed>();
  /** Replaces `members` once the objects are known to be maps. */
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
      this.number = widerNumber(this.number, classifyNumber(value.literal));
      [this.min, this.max] = [Math.min(this.min, number), Math.max(this.max, number)];
    } else if (value.kind === "string") {
      if (this.text !== "plain") this.text = widerText(this.text, classifyText(value.value));
      this.countString(value.value, 1);
    } else if (value.kind === "array") {
      this.items ??= new Observed();
      for (const item of value.items) this.items.add(item);
    } else if (value.kind === "object") {
      for (const [key, member] of value.members) this.getMember(key).add(member);
    }
    return this;
  }

  /** The statistics of all members merged, as for the values of a map. */
  allMembers(): Observed {
    return this.values ?? [...this.members.values()].reduce((all, member) => all.merge(member), new Observed());
  }

  private merge(other: Observed): this {
    for (const kind of ["null" as const, ...other.kinds]) this.counts[kind] += other.counts[kind];
    if (other.number) this.number = widerNumber(this.number, other.number);
    if (other.text) this.text = widerText(this.text, other.text);
    [this.min, this.max] = [Math.min(this.min, other.min), Math.max(this.max, other.max)];
    if (!other.stringCounts) this.stringCounts = undefined;
    for (const [text, count] of other.stringCounts ?? []) this.countString(text, count);
    if (other.items) this.items = (this.items ?? new Observed()).merge(other.items);
    if (other.values) this.collapseToMap().merge(other.values);
    for (const [key, member] of other.members) this.getMember(key).merge(member);
    return this;
  }

  private getMember(key: string): Observed {
    const { size } = this.members;
    const isCheckDue = size >= MIN_KEYS_FOR_MAP_CHECK && (size & (size - 1)) === 0 && !this.members.has(key);
    if (isCheckDue && (size >= MAX_KEYS || areKeysData(this))) this.collapseToMap();
    return this.values ?? getOrCompute(this.members, key, () => new Observed());
  }

  private collapseToMap(): Observed {
    this.values = this.allMembers();
    this.members.clear();
    return this.values;
  }

  private countString(text: string, count: number): void {
    this.stringCounts?.set(text, (this.stringCounts.get(text) ?? 0) + count);
    if (this.stringCounts && this.stringCounts.size > MAX_DISTINCT_STRINGS) this.stringCounts = undefined;
  }
}
