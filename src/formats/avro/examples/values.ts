import { Buffer } from "node:buffer";
import type { StepBudget } from "../../../compat/example.js";
import { asString, getMember } from "../../../text/json-tree.js";
import { findRendering } from "../codec/renderings.js";
import { findLogicalType } from "../schema/logical-type.js";
import type { AvroType, RecordType } from "../schema/model.js";
import type { Site } from "./sites.js";

/** A value of a type. An enum's value is its symbol's index, and a record's is the list of its fields' values. */
export type Datum = null | boolean | number | bigint | string | Buffer | readonly Datum[] | UnionValue;

export interface UnionValue {
  readonly branch: number;
  readonly value: Datum;
}

/** 2026-01-31T13:05:00Z */
const SECONDS = 1_769_864_700n;
const DAY = 86_400n;
const UUID = "00000000-0000-4000-a000-000000000001";

/** Generates sample values of the writer's types. */
export class Values {
  private readonly records = new Map<RecordType, Datum>();
  private readonly open = new Set<RecordType>();

  constructor(private readonly budget: StepBudget) {}

  /** Returns `undefined` for a type that has no values, such as a record that must contain itself. */
  smallest(type: AvroType): Datum | undefined {
    return type.kind === "record" ? this.record(type) : this.candidates(type)[Symbol.iterator]().next().value;
  }

  /** The smallest value first, then those that a narrower type cannot hold. */
  *candidates(type: AvroType): Iterable<Datum> {
    this.budget.spend();
    switch (type.kind) {
      case "null":
        return yield null;
      case "boolean":
        return yield* [true, false];
      case "int":
        return yield* sampleIntegers(type)
          .map(Number)
          .filter((value) => value < 2 ** 31);
      case "long":
        return yield* sampleIntegers(type);
      case "float":
      case "double":
        return yield* [1, 2];
      case "string":
        return yield* asString(getMember(type.node, "logicalType")) === "uuid" ? [UUID] : ["a", "b"];
      case "bytes":
      case "fixed":
        return yield* this.sampleBytes(type);
      case "enum":
        return yield* Array(type.symbols.size).keys();
      case "union":
        for (const { branch, inner } of simplestFirst(type.branches.map((slot) => slot.type))) {
          for (const value of this.candidates(inner)) yield { branch, value };
        }
        return;
      case "record":
        return yield* [this.record(type)].filter((value) => value !== undefined);
      default:
        yield [];
        yield* [this.smallest(type.element.type)].flatMap((item) => (item === undefined ? [] : [[item]]));
    }
  }

  /**
   * The smallest message that has this value at a site. A map with one entry, like an array, is a list of one value.
   */
  embed(site: Site, value: Datum): Datum | undefined {
    const { parent, field, writer } = site;
    if (!parent) return value;
    const { type } = parent.writer;
    if (type.kind === "union") return this.embed(parent, { branch: type.branches.indexOf(writer), value });
    if (type.kind !== "record") return this.embed(parent, [value]);
    const fields = this.fillFields(type, type.fields.indexOf(field as never), value);
    return fields && this.embed(parent, fields);
  }

  fillFields({ fields }: RecordType, index = -1, value: Datum = null): Datum[] | undefined {
    const values = fields.map(({ slot }, at) => (at === index ? value : this.smallest(slot.type)));
    return values.every((each) => each !== undefined) ? values : undefined;
  }

  private record(type: RecordType): Datum | undefined {
    if (this.records.has(type) || this.open.has(type)) return this.records.get(type);
    this.budget.spend();
    this.open.add(type);
    try {
      const fields = this.fillFields(type);
      if (fields) this.records.set(type, fields);
      return fields;
    } finally {
      this.open.delete(type);
    }
  }

  private sampleBytes(type: AvroType): Buffer[] {
    const size = type.kind === "fixed" ? type.size : undefined;
    this.budget.spend(size);
    const rendering = findRendering(type);
    if (rendering?.kind !== "decimal") return [Buffer.alloc(size ?? 1, "a"), Buffer.alloc(size ?? 1, 0xff)];
    this.budget.spend(rendering.precision);
    return ["1234".slice(0, rendering.precision), "9".repeat(rendering.precision)].map((digits) => {
      const length = size ?? (BigInt(digits).toString(2).length >> 3) + 1;
      return Buffer.from(
        BigInt(digits)
          .toString(16)
          .padStart(2 * length, "0"),
        "hex",
      );
    });
  }
}

function sampleIntegers(type: AvroType): bigint[] {
  const rendering = findRendering(type);
  const unit = findLogicalType(type)?.milliseconds;
  if (unit) return [unit > 1 ? SECONDS / DAY : SECONDS * BigInt(Math.round(1000 / unit))];
  if (!rendering || !("decimals" in rendering)) return [1n, 2n ** 24n + 1n, 2n ** 53n + 1n];
  return [(rendering.kind === "time" ? SECONDS % DAY : SECONDS) * 10n ** BigInt(rendering.decimals)];
}

function simplestFirst(types: readonly AvroType[]): { branch: number; inner: AvroType }[] {
  const rank = ({ kind }: AvroType): number => (kind === "null" ? 0 : kind === "record" ? 2 : 1);
  return types.map((inner, branch) => ({ branch, inner })).sort((a, b) => rank(a.inner) - rank(b.inner));
}
