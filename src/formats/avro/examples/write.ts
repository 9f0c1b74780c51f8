import { Buffer } from "node:buffer";
import avsc from "avsc";
import { abortOnLibraryError, type StepBudget } from "../../../compat/example.js";
import { getOrCompute } from "../../../text/collections.js";
import { type AvroType, isNamed } from "../schema/model.js";
import type { Datum, UnionValue } from "./values.js";

/** A bigint long. avsc's own is a double, which would round the very values that show a loss of precision. */
const EXACT_LONG = avsc.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt.asUintN(64, value).toString(16).padStart(16, "0"), "hex").reverse(),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint",
  compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
});

/** Each value is written once and read twice. */
const STEPS_PER_VALUE = 4;

/**
 * Encodes with avsc, so that an example does not depend on our own encoder. avsc gets the types under generated names
 * and without defaults: it rejects some names and defaults that registries hold, and it pastes names into generated
 * code. Neither affects the bytes.
 */
export class AvscWriter {
  private readonly names = new Map<AvroType, string>();
  private readonly types = new Map<AvroType, avsc.Type>();
  private readonly registry = { long: EXACT_LONG };

  constructor(private readonly budget: StepBudget) {}

  write(type: AvroType, datum: Datum): Buffer {
    const value = () => this.toAvscValue(type, datum);
    const options = { registry: this.registry, wrapUnions: true };
    const compile = () => avsc.Type.forSchema(this.toAvscSchema(type) as avsc.Schema, options);
    return abortOnLibraryError("avsc", () => getOrCompute(this.types, type, compile).toBuffer(value()));
  }

  /** avsc rejects an empty enum or union. They have no values, so they get a placeholder member. */
  private toAvscSchema(type: AvroType): unknown {
    const known = this.names.get(type);
    if (known) return known;
    const name = `T${this.names.size}`;
    if (isNamed(type)) this.names.set(type, name);
    switch (type.kind) {
      case "record": {
        const fields = type.fields.map(({ slot }, index) => ({
          name: `f${index}`,
          type: this.toAvscSchema(slot.type),
        }));
        return { type: "record", name, fields };
      }
      case "enum":
        return { type: "enum", name, symbols: Array.from({ length: type.symbols.size || 1 }, (_, at) => `s${at}`) };
      case "fixed":
        return { type: "fixed", name, size: type.size };
      case "array":
        return { type: "array", items: this.toAvscSchema(type.element.type) };
      case "map":
        return { type: "map", values: this.toAvscSchema(type.element.type) };
      case "union":
        return type.branches.length > 0 ? type.branches.map((branch) => this.toAvscSchema(branch.type)) : ["null"];
      default:
        return type.kind;
    }
  }

  private toAvscValue(type: AvroType, datum: Datum): unknown {
    this.budget.spend(STEPS_PER_VALUE);
    const list = datum as readonly Datum[];
    switch (type.kind) {
      case "record":
        return Object.fromEntries(
          type.fields.map(({ slot }, at) => [`f${at}`, this.toAvscValue(slot.type, list[at] ?? null)]),
        );
      case "enum":
        return `s${datum}`;
      case "array":
        return list.map((item) => this.toAvscValue(type.element.type, item));
      case "map":
        return Object.fromEntries(list.map((item) => ["a", this.toAvscValue(type.element.type, item)]));
      case "union": {
        const { branch, value } = datum as UnionValue;
        const inner = type.branches[branch]?.type;
        if (!inner || inner.kind === "null") return null;
        return { [this.names.get(inner) ?? inner.kind]: this.toAvscValue(inner, value) };
      }
      default:
        return datum;
    }
  }
}
