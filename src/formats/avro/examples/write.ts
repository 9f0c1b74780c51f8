import { Buffer } from "node:buffer";
import avsc from "avsc";
import { type Budget, withLibrary } from "../../../compat/example.js";
import { remember } from "../../../text/collections.js";
import { type AvroType, isNamed } from "../model.js";
import type { Chosen, Datum } from "./values.js";

/** avsc's own long is a double, and would round what an example of rounding has to hold. */
const EXACT_LONG = avsc.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt.asUintN(64, value).toString(16).padStart(16, "0"), "hex").reverse(),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint",
  compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
});

/** It is written once and read twice. */
const STEPS_FOR_A_VALUE = 4;

/**
 * Writes with avsc. It is given the types under made-up names and without defaults: it refuses some names and
 * defaults that registries hold, and it pastes names into the code that it generates. Neither reaches the bytes.
 */
export class AvscWriter {
  private readonly names = new Map<AvroType, string>();
  private readonly types = new Map<AvroType, avsc.Type>();
  private readonly registry = { long: EXACT_LONG };

  constructor(private readonly budget: Budget) {}

  write(type: AvroType, datum: Datum): Buffer {
    const value = () => this.valueOf(type, datum);
    const options = { registry: this.registry, wrapUnions: true };
    const compile = () => avsc.Type.forSchema(this.schemaOf(type) as avsc.Schema, options);
    return withLibrary("avsc", () => remember(this.types, type, compile).toBuffer(value()));
  }

  /** avsc takes no empty enum or union. Since they have no values, any other will do. */
  private schemaOf(type: AvroType): unknown {
    const known = this.names.get(type);
    if (known) return known;
    const name = `T${this.names.size}`;
    if (isNamed(type)) this.names.set(type, name);
    switch (type.kind) {
      case "record": {
        const fields = type.fields.map(({ slot }, index) => ({ name: `f${index}`, type: this.schemaOf(slot.type) }));
        return { type: "record", name, fields };
      }
      case "enum":
        return { type: "enum", name, symbols: Array.from({ length: type.symbols.size || 1 }, (_, at) => `s${at}`) };
      case "fixed":
        return { type: "fixed", name, size: type.size };
      case "array":
        return { type: "array", items: this.schemaOf(type.element.type) };
      case "map":
        return { type: "map", values: this.schemaOf(type.element.type) };
      case "union":
        return type.branches.length > 0 ? type.branches.map((branch) => this.schemaOf(branch.type)) : ["null"];
      default:
        return type.kind;
    }
  }

  private valueOf(type: AvroType, datum: Datum): unknown {
    this.budget.spend(STEPS_FOR_A_VALUE);
    const list = datum as readonly Datum[];
    switch (type.kind) {
      case "record":
        return Object.fromEntries(
          type.fields.map(({ slot }, at) => [`f${at}`, this.valueOf(slot.type, list[at] ?? null)]),
        );
      case "enum":
        return `s${datum}`;
      case "array":
        return list.map((item) => this.valueOf(type.element.type, item));
      case "map":
        return Object.fromEntries(list.map((item) => ["a", this.valueOf(type.element.type, item)]));
      case "union": {
        const { branch, value } = datum as Chosen;
        const inner = type.branches[branch]?.type;
        if (!inner || inner.kind === "null") return null;
        return { [this.names.get(inner) ?? inner.kind]: this.valueOf(inner, value) };
      }
      default:
        return datum;
    }
  }
}
