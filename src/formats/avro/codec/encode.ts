import { ROOT_PATH } from "../../../compat/outline.js";
import { PairMap } from "../../../text/collections.js";
import type { JsonNode, JsonObject } from "../../../text/json-tree.js";
import { joinList } from "../../../text/wording.js";
import { ValueError, withPathStep } from "../../shared/wire/errors.js";
import { unexpectedValue } from "../../shared/wire/json-values.js";
import { Writer } from "../../shared/wire/writer.js";
import { type AvroType, branchName, type Field, type RecordType, type UnionType } from "../schema/model.js";
import { encodeScalar, encodeString } from "./encode-scalars.js";
import { chooseBranch, type EncodedBranch, unwrapBranch } from "./encode-union.js";
import { Fit, findScalarWarning, isOutOfRangeTime } from "./fit.js";
import { matchKeys } from "./record-keys.js";
import { findRendering, type JsonStyle } from "./renderings.js";

interface EncoderOptions {
  readonly findsWarnings?: boolean;
  /** The fields whose defaults are being written. */
  readonly openDefaults?: readonly Field[];
}

/** Encodes one JSON value. The style `default` is that of a schema's defaults: Avro's JSON without wrapped unions. */
export class Encoder {
  private fit = new Fit();
  /** Caches each choice of a branch. Without it, nested unions of records would take exponential time. */
  private readonly chosen = new PairMap<JsonNode | UnionType, EncodedBranch | ValueError>();

  constructor(
    private readonly style: JsonStyle | "default",
    private readonly out: Writer,
    private readonly options: EncoderOptions = {},
  ) {}

  get warnings(): readonly string[] {
    return this.fit.warnings;
  }

  /** `place` is for warnings. It starts at the innermost record, so that even a recursive schema has few of them. */
  write(value: JsonNode, type: AvroType, place = ROOT_PATH): void {
    const { out } = this;
    if (type.kind === "union") {
      if (this.style === "avro") this.writeWrappedUnion(value, type, place);
      else this.writeUnion(value, type, place);
    } else if (type.kind === "array") {
      if (value.kind !== "array") throw unexpectedValue("a list", value);
      if (value.items.length > 0) out.zigzag(value.items.length);
      for (const [index, item] of value.items.entries())
        withPathStep(index, () => this.write(item, type.element.type, `${place}[]`));
      out.byte(0);
    } else if (type.kind === "map") {
      if (value.kind !== "object") throw unexpectedValue("an object", value);
      if (value.members.size > 0) out.zigzag(value.members.size);
      for (const [key, member] of value.members) {
        encodeString(key, member.keyStart, out);
        withPathStep({ key }, () => this.write(member, type.element.type, `${place}[]`));
      }
      out.byte(0);
    } else if (type.kind === "record") {
      if (value.kind === "object") this.writeRecord(value, type);
      // A record that has a rendering is a decimal.
      else if (findRendering(type, this.style)) this.writeScalar(value, type, place);
      else throw unexpectedValue(`an object for ${type.name}`, value);
    } else this.writeScalar(value, type, place);
  }

  private writeScalar(value: JsonNode, type: AvroType, place: string): void {
    const isCoerced = !encodeScalar(value, type, this.style, this.out);
    const { findsWarnings } = this.options;
    if (isCoerced) this.fit.addCoercion(!(findsWarnings && isOutOfRangeTime(value, findRendering(type, this.style))));
    const warning = findsWarnings && findScalarWarning(value, type, this.style, isCoerced);
    if (warning) this.fit.warn(`${place}: ${warning}`);
  }

  private writeRecord(value: JsonObject, record: RecordType): void {
    const keys = matchKeys(value, record, this.style === "default");
    for (const [index, field] of record.fields.entries()) {
      const member = value.members.get(keys[index] ?? field.name);
      withPathStep(field.name, () =>
        member
          ? this.write(member, field.slot.type, `${record.name}.${field.name}`)
          : this.writeDefault(field, value.start),
      );
    }
  }

  private writeDefault(field: Field, offset: number): void {
    if (!field.default) throw new ValueError("This field is missing, and has no default.", offset);
    const { openDefaults = [] } = this.options;
    if (openDefaults.includes(field)) throw new ValueError("The default of this field holds itself.", offset);
    this.fit.addCoercion();
    try {
      new Encoder("default", this.out, { openDefaults: [...openDefaults, field] }).write(
        field.default,
        field.slot.type,
      );
    } catch (error) {
      if (!(error instanceof ValueError) || this.style === "default") throw error;
      throw new ValueError(`This field is missing, and its default is not valid. ${error.message}`, offset);
    }
  }

  private writeWrappedUnion(value: JsonNode, union: UnionType, place: string): void {
    const [name, inner] = unwrapBranch(value) ?? [value.kind === "null" ? "null" : undefined, value];
    const index = union.branches.findIndex(({ type }) => branchName(type) === name);
    const branch = union.branches[index];
    if (!branch) {
      const forms = union.branches.map(({ type }) => (type.kind === "null" ? "null" : `{"${branchName(type)}": …}`));
      throw unexpectedValue(joinList(forms, "or"), value);
    }
    this.out.zigzag(index);
    this.write(inner, branch.type, place);
  }

  private writeUnion(value: JsonNode, union: UnionType, place: string): void {
    const outcome =
      this.chosen.get(value, union) ??
      chooseBranch(value, union, {
        style: this.style,
        warnAt: this.options.findsWarnings ? place : undefined,
        attempt: (type, index) => this.attemptBranch(value, type, index, place),
      });
    this.chosen.set(value, union, outcome);
    if (outcome instanceof ValueError) throw outcome.copy();
    this.out.append(outcome.bytes);
    this.fit.add(outcome.fit);
  }

  /** Leaves no bytes and no warnings behind, since another branch may be chosen. */
  private attemptBranch(value: JsonNode, type: AvroType, index: number, place: string): EncodedBranch | ValueError {
    const { out, fit: outer } = this;
    const start = out.at;
    this.fit = new Fit();
    try {
      out.zigzag(index);
      this.write(value, type, place);
      return { type, bytes: out.cut(start), fit: this.fit };
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      return error;
    } finally {
      [out.at, this.fit] = [start, outer];
    }
  }
}

export function fits(value: JsonNode, type: AvroType, style: JsonStyle = "plain"): boolean {
  try {
    new Encoder(style, new Writer()).write(value, type);
    return true;
  } catch (error) {
    if (error instanceof ValueError) return false;
    throw error;
  }
}
