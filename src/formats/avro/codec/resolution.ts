import { type AvroType, type Field, isNamed, type RecordType, type UnionType } from "../model.js";

const PROMOTIONS: Partial<Record<AvroType["kind"], readonly AvroType["kind"][]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

/** The specification's "match" of two types that are not unions. What they hold is resolved when it is met. */
export function matches(writer: AvroType, reader: AvroType): boolean {
  if (writer.kind !== reader.kind) return PROMOTIONS[writer.kind]?.includes(reader.kind) ?? false;
  if (writer.kind === "fixed" && reader.kind === "fixed" && writer.size !== reader.size) return false;
  return (
    !isNamed(writer) || !isNamed(reader) || reader.name === writer.name || reader.aliases.includes(writer.fullName)
  );
}

/** As in Avro's Java library, the same type is preferred to an earlier branch that would only match. */
export function branchFor(writer: AvroType, union: UnionType): AvroType | undefined {
  const candidates = union.branches.map(({ type }) => type).filter((type) => matches(writer, type));
  return candidates.find((type) => branchName(type) === branchName(writer)) ?? candidates[0];
}

/** The key that wraps a union's value in Avro's JSON encoding. */
export function branchName(type: AvroType): string {
  return isNamed(type) ? type.fullName : type.kind;
}

/** For each of the reader's fields, the writer's field that fills it. */
export function sourcesOf(writer: RecordType, reader: RecordType): (Field | undefined)[] {
  if (writer === reader) return [...writer.fields];
  const written = new Map(writer.fields.map((field) => [field.name, field]));
  return reader.fields.map(({ name, aliases }) => [name, ...aliases].map((each) => written.get(each)).find(Boolean));
}

const emptiness = new WeakMap<RecordType, boolean>();

export function takesNoBytes(type: AvroType): boolean {
  if (type.kind !== "record") return type.kind === "null" || (type.kind === "fixed" && type.size === 0);
  if (!emptiness.has(type)) {
    // A record that holds itself has no values at all, so the answer that it meets on the way does not matter.
    emptiness.set(type, false);
    emptiness.set(
      type,
      type.fields.every(({ slot }) => takesNoBytes(slot.type)),
    );
  }
  return emptiness.get(type) === true;
}
