import { PairMap } from "../../../text/collections.js";
import { type JsonNode, type JsonObject, membersOf } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { listOf, shorten } from "../../../text/wording.js";
import { Misfit, within } from "../../wire/faults.js";
import { misfit, utf8Of } from "../../wire/json-values.js";
import type { Writer } from "../../wire/writer.js";
import { describeType } from "../attributes.js";
import type { AvroType, Field, RecordType, UnionType } from "../model.js";
import { encodeScalar } from "./encode-scalars.js";
import { branchName } from "./resolution.js";
import type { JsonStyle } from "./scalars.js";

/** A union's value as it was written for one of the branches. */
interface Attempt {
  readonly bytes: Uint8Array;
  readonly liberties: number;
}

/** Writes one JSON value as Avro. A schema's defaults are spelt as in Avro's JSON, but without wrapped unions. */
export class Encoder {
  /** How often a default was filled in, or a value taken that `decode` would spell in another way. */
  private liberties = 0;
  /** Without these, nested unions of records would be tried an exponential number of times. */
  private readonly chosen = new PairMap<JsonNode | UnionType, Attempt | Misfit>();

  constructor(
    private readonly style: JsonStyle | "default",
    private readonly out: Writer,
    private readonly defaulting: readonly Field[] = [],
  ) {}

  write(value: JsonNode, type: AvroType): void {
    const { out } = this;
    if (type.kind === "union") {
      if (this.style === "avro") this.wrapped(value, type);
      else this.unwrapped(value, type);
    } else if (type.kind === "array") {
      if (value.kind !== "array") throw misfit("a list", value);
      if (value.items.length > 0) out.zigzag(value.items.length);
      for (const [index, item] of value.items.entries()) within(index, () => this.write(item, type.element.type));
      out.byte(0);
    } else if (type.kind === "map") {
      if (value.kind !== "object") throw misfit("an object", value);
      if (value.members.size > 0) out.zigzag(value.members.size);
      for (const [key, member] of value.members) {
        const bytes = utf8Of(key, member.keyStart);
        out.zigzag(bytes.length);
        out.append(bytes);
        within({ key }, () => this.write(member, type.element.type));
      }
      out.byte(0);
    } else if (type.kind === "record") {
      if (value.kind !== "object") throw misfit(`an object for ${type.name}`, value);
      this.record(value, type);
    } else if (!encodeScalar(value, type, this.style === "plain", out)) this.liberties++;
  }

  private record({ members, start }: JsonObject, { name: record, fields }: RecordType): void {
    const names = new Set(fields.map(({ name }) => name));
    // A key that is no field's name may be the alias of a field that is not given.
    const keys = fields.map(({ name, aliases }) =>
      members.has(name) ? name : (aliases.find((alias) => members.has(alias) && !names.has(alias)) ?? name),
    );
    const known = new Set(keys);
    for (const [key, { keyStart }] of this.style === "default" ? [] : members) {
      if (!known.has(key))
        throw Misfit.ofKey(key, `${record} has no field ${shorten(key)}.${didYouMean(key, names)}`, keyStart);
    }
    for (const [index, field] of fields.entries()) {
      const member = members.get(keys[index] ?? field.name);
      within(field.name, () => (member ? this.write(member, field.slot.type) : this.absent(field, start)));
    }
  }

  private absent(field: Field, offset: number): void {
    if (!field.default) throw new Misfit("This field is missing, and has no default.", offset);
    if (this.defaulting.includes(field)) throw new Misfit("The default of this field holds itself.", offset);
    this.liberties++;
    try {
      new Encoder("default", this.out, [...this.defaulting, field]).write(field.default, field.slot.type);
    } catch (error) {
      if (!(error instanceof Misfit) || this.style === "default") throw error;
      throw new Misfit(`This field is missing, and its default is not valid. ${error.message}`, offset);
    }
  }

  private wrapped(value: JsonNode, union: UnionType): void {
    const [name, inner] = wrapping(value) ?? [value.kind === "null" ? "null" : undefined, value];
    const index = union.branches.findIndex(({ type }) => branchName(type) === name);
    const branch = union.branches[index];
    if (!branch) {
      const forms = union.branches.map(({ type }) => (type.kind === "null" ? "null" : `{"${branchName(type)}": …}`));
      throw misfit(listOf(forms, "or"), value);
    }
    this.out.zigzag(index);
    this.write(inner, branch.type);
  }

  private unwrapped(value: JsonNode, union: UnionType): void {
    const outcome = this.chosen.get(value, union) ?? this.choose(value, union);
    this.chosen.set(value, union, outcome);
    if (outcome instanceof Misfit) throw outcome.copy();
    this.out.append(outcome.bytes);
    this.liberties += outcome.liberties;
  }

  /** The first branch that needs the fewest liberties, or else the fault of the one that came closest. */
  private choose(value: JsonNode, union: UnionType): Attempt | Misfit {
    const { out, liberties: before } = this;
    const start = out.at;
    const faults: { misfit: Misfit; shared: number }[] = [];
    let best: Attempt | undefined;
    for (const [index, { type }] of union.branches.entries()) {
      if (!JSON_KINDS[value.kind].includes(type.kind)) continue;
      try {
        out.zigzag(index);
        this.write(value, type);
        const liberties = this.liberties - before;
        if (!best || liberties < best.liberties) best = { bytes: out.cut(start), liberties };
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        faults.push({ misfit: error, shared: keysShared(value, type) });
      }
      [out.at, this.liberties] = [start, before];
      if (best && (best.liberties === 0 || this.style === "default")) break;
    }
    if (best) return best;
    const [name] = wrapping(value) ?? [];
    if (union.branches.some(({ type }) => branchName(type) === name)) {
      return misfit(describeType(union), value, " For Avro's own JSON encoding, add --json avro.");
    }
    const [closest] = faults
      .sort(
        (a, b) =>
          b.shared - a.shared || b.misfit.steps.length - a.misfit.steps.length || b.misfit.offset - a.misfit.offset,
      )
      .map((fault) => fault.misfit);
    return closest && (faults.length === 1 || value.kind === "object") ? closest : misfit(describeType(union), value);
  }
}

/** A misspelt key fails a record at its top, so depth alone would prefer a record that the value is nothing like. */
function keysShared(value: JsonNode, type: AvroType): number {
  return type.kind === "record" ? type.fields.filter(({ name }) => membersOf(value).has(name)).length : 0;
}

const JSON_KINDS: Record<JsonNode["kind"], readonly AvroType["kind"][]> = {
  null: ["null"],
  boolean: ["boolean"],
  number: ["int", "long", "float", "double", "bytes", "fixed"],
  string: ["string", "bytes", "fixed", "enum", "int", "long", "float", "double"],
  array: ["array"],
  object: ["record", "map"],
};

function wrapping(value: JsonNode): [name: string, inner: JsonNode] | undefined {
  return value.kind === "object" && value.members.size === 1 ? [...value.members][0] : undefined;
}
