import { PairMap } from "../../../text/collections.js";
import { type JsonNode, type JsonObject, objectMembers } from "../../../text/json-tree.js";
import { didYouMean } from "../../../text/suggest.js";
import { joinList, shorten } from "../../../text/wording.js";
import { ValueError, withPathStep } from "../../shared/wire/errors.js";
import { encodeUtf8, unexpectedValue } from "../../shared/wire/json-values.js";
import type { Writer } from "../../shared/wire/writer.js";
import { describeType } from "../schema/attributes.js";
import { type AvroType, branchName, type Field, type RecordType, type UnionType } from "../schema/model.js";
import { encodeScalar } from "./encode-scalars.js";
import type { JsonStyle } from "./scalars.js";

/** A union's value, encoded as one of the branches. */
interface EncodedBranch {
  readonly bytes: Uint8Array;
  readonly coercions: number;
}

/** Encodes one JSON value. The style `default` is that of a schema's defaults: Avro's JSON without wrapped unions. */
export class Encoder {
  /** Counts the defaults filled in and the values that `decode` would print differently. Unions prefer the fewest. */
  private coercions = 0;
  /** Caches each choice of a branch. Without it, nested unions of records would take exponential time. */
  private readonly chosen = new PairMap<JsonNode | UnionType, EncodedBranch | ValueError>();

  constructor(
    private readonly style: JsonStyle | "default",
    private readonly out: Writer,
    private readonly openDefaults: readonly Field[] = [],
  ) {}

  write(value: JsonNode, type: AvroType): void {
    const { out } = this;
    if (type.kind === "union") {
      if (this.style === "avro") this.writeWrappedUnion(value, type);
      else this.writeUnion(value, type);
    } else if (type.kind === "array") {
      if (value.kind !== "array") throw unexpectedValue("a list", value);
      if (value.items.length > 0) out.zigzag(value.items.length);
      for (const [index, item] of value.items.entries()) withPathStep(index, () => this.write(item, type.element.type));
      out.byte(0);
    } else if (type.kind === "map") {
      if (value.kind !== "object") throw unexpectedValue("an object", value);
      if (value.members.size > 0) out.zigzag(value.members.size);
      for (const [key, member] of value.members) {
        const bytes = encodeUtf8(key, member.keyStart);
        out.zigzag(bytes.length);
        out.append(bytes);
        withPathStep({ key }, () => this.write(member, type.element.type));
      }
      out.byte(0);
    } else if (type.kind === "record") {
      if (value.kind !== "object") throw unexpectedValue(`an object for ${type.name}`, value);
      this.record(value, type);
    } else if (!encodeScalar(value, type, this.style === "plain", out)) this.coercions++;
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
        throw ValueError.ofKey(key, `${record} has no field ${shorten(key)}.${didYouMean(key, names)}`, keyStart);
    }
    for (const [index, field] of fields.entries()) {
      const member = members.get(keys[index] ?? field.name);
      withPathStep(field.name, () => (member ? this.write(member, field.slot.type) : this.writeDefault(field, start)));
    }
  }

  private writeDefault(field: Field, offset: number): void {
    if (!field.default) throw new ValueError("This field is missing, and has no default.", offset);
    if (this.openDefaults.includes(field)) throw new ValueError("The default of this field holds itself.", offset);
    this.coercions++;
    try {
      new Encoder("default", this.out, [...this.openDefaults, field]).write(field.default, field.slot.type);
    } catch (error) {
      if (!(error instanceof ValueError) || this.style === "default") throw error;
      throw new ValueError(`This field is missing, and its default is not valid. ${error.message}`, offset);
    }
  }

  private writeWrappedUnion(value: JsonNode, union: UnionType): void {
    const [name, inner] = unwrapBranch(value) ?? [value.kind === "null" ? "null" : undefined, value];
    const index = union.branches.findIndex(({ type }) => branchName(type) === name);
    const branch = union.branches[index];
    if (!branch) {
      const forms = union.branches.map(({ type }) => (type.kind === "null" ? "null" : `{"${branchName(type)}": …}`));
      throw unexpectedValue(joinList(forms, "or"), value);
    }
    this.out.zigzag(index);
    this.write(inner, branch.type);
  }

  private writeUnion(value: JsonNode, union: UnionType): void {
    const outcome = this.chosen.get(value, union) ?? this.chooseBranch(value, union);
    this.chosen.set(value, union, outcome);
    if (outcome instanceof ValueError) throw outcome.copy();
    this.out.append(outcome.bytes);
    this.coercions += outcome.coercions;
  }

  /** Returns the first branch that needs the fewest coercions, or else the error of the branch that came closest. */
  private chooseBranch(value: JsonNode, union: UnionType): EncodedBranch | ValueError {
    const { out, coercions: before } = this;
    const start = out.at;
    const failures: { error: ValueError; shared: number }[] = [];
    let best: EncodedBranch | undefined;
    for (const [index, { type }] of union.branches.entries()) {
      if (!JSON_KINDS[value.kind].includes(type.kind)) continue;
      try {
        out.zigzag(index);
        this.write(value, type);
        const coercions = this.coercions - before;
        if (!best || coercions < best.coercions) best = { bytes: out.cut(start), coercions };
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        failures.push({ error, shared: countSharedKeys(value, type) });
      }
      [out.at, this.coercions] = [start, before];
      if (best && (best.coercions === 0 || this.style === "default")) break;
    }
    if (best) return best;
    const [name] = unwrapBranch(value) ?? [];
    if (union.branches.some(({ type }) => branchName(type) === name)) {
      return unexpectedValue(describeType(union), value, " For Avro's own JSON encoding, add --json avro.");
    }
    const [closest] = failures
      .sort(
        (a, b) => b.shared - a.shared || b.error.steps.length - a.error.steps.length || b.error.offset - a.error.offset,
      )
      .map((failure) => failure.error);
    return closest && (failures.length === 1 || value.kind === "object")
      ? closest
      : unexpectedValue(describeType(union), value);
  }
}

/**
 * Ranks the branches that a value does not fit, by how many of a record's fields it has as keys. A misspelt key fails
 * a record at its top level, so error depth alone would rank it too low.
 */
export function countSharedKeys(value: JsonNode, type: AvroType): number {
  return type.kind === "record" ? type.fields.filter(({ name }) => objectMembers(value).has(name)).length : 0;
}

const JSON_KINDS: Record<JsonNode["kind"], readonly AvroType["kind"][]> = {
  null: ["null"],
  boolean: ["boolean"],
  number: ["int", "long", "float", "double", "bytes", "fixed"],
  string: ["string", "bytes", "fixed", "enum", "int", "long", "float", "double"],
  array: ["array"],
  object: ["record", "map"],
};

function unwrapBranch(value: JsonNode): [name: string, inner: JsonNode] | undefined {
  return value.kind === "object" && value.members.size === 1 ? [...value.members][0] : undefined;
}
