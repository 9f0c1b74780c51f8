// Schema resolution as the reader of Apache Avro's Java library does it (`Schema.applyAliases`, then `Resolver`): which
// types match, which branch of a union is picked, and which of the writer's fields fills each of the reader's. The
// decoder, the replay audit, the risk rules and the example search all ask here. The registry's checker is another
// algorithm, which passes if any branch fits; verdict/ mirrors that one.
//
// This differs from Java in three ways:
// - Records must match by name or alias, as the specification and the registry demand. Java ignores their names.
// - Where aliases would give two fields or two union branches the same name, Java refuses the whole schema. Here the
//   field or the branch that has the writer's name is taken.
// - A type's alias applies once, and only where that type is used. Java renames the writer's type throughout the
//   schema, and its fast reader does so twice, which matters where one alias leads to another.

import { getOrCompute, groupBy, PairSet } from "../../../text/collections.js";
import {
  type AvroType,
  branchName,
  childSlots,
  type Field,
  isNamed,
  type NamedType,
  type RecordType,
  type Slot,
  type UnionType,
} from "./model.js";

/** The reader's types that each writer's type can be promoted to. */
const PROMOTIONS: Partial<Record<AvroType["kind"], readonly AvroType["kind"][]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

export function canPromote(writer: AvroType, reader: AvroType): boolean {
  return PROMOTIONS[writer.kind]?.includes(reader.kind) ?? false;
}

/** Names are compared without their namespaces, aliases with them. Only the reader's aliases count. */
export function namesMatch(writer: NamedType, reader: NamedType): boolean {
  return reader.name === writer.name || reader.aliases.includes(writer.fullName);
}

/** Whether two types that are not unions match at their top level. Their fields, items and symbols are not compared. */
export function typesMatch(writer: AvroType, reader: AvroType): boolean {
  if (writer.kind !== reader.kind) return canPromote(writer, reader);
  if (writer.kind === "fixed" && reader.kind === "fixed" && writer.size !== reader.size) return false;
  return !isNamed(writer) || !isNamed(reader) || namesMatch(writer, reader);
}

/**
 * The branch of the reader's union that a value of type `written` is read as. That branch may still fail: a fixed type
 * is picked by its name, whatever its size. `declared` is the writer's whole type, of which `written` may be a branch.
 */
export function pickBranch(written: AvroType, reader: UnionType, declared: AvroType): Slot | undefined {
  const { unnamed, byFullName, byAlias, byName } = indexUnion(reader);
  if (!isNamed(written)) {
    // The same type wins over an earlier promotion. Among promotions the first wins, even if it loses precision.
    const same = unnamed.find(({ type }) => type.kind === written.kind);
    return same ?? unnamed.find(({ type }) => canPromote(written, type));
  }

  // Java renames the writer's types by the reader's aliases first, so an alias wins even over the same full name.
  const aliased = byAlias.get(fullKey(written))?.at(-1);
  const isDuplicate =
    aliased && declared.kind === "union" && indexUnion(declared).byFullName.has(fullKey(aliased.type));
  if (aliased && !isDuplicate) return aliased;

  const exact = byFullName.get(fullKey(written));
  const sameName = byName.get(simpleKey(written)) ?? [];
  // The steps below would give the same answer, at the cost of comparing the two unions in depth.
  if (sameName.length === 1 && !aliased && (exact || written.kind === "record")) return sameName[0];

  if (declared.kind === "union" && areEquivalent(declared, reader)) {
    return reader.branches[declared.branches.findIndex(({ type }) => type === written)];
  }
  // Only a record is looked for in other namespaces. If none of them can read it, the first one shows why.
  if (exact || written.kind !== "record") return exact ?? aliased;
  const readable = sameName.findLast(({ type }) => type.kind === "record" && fieldsResolve(written, type));
  return readable ?? aliased ?? sameName[0];
}

/** Every branch whose name or alias matches a named type. The registry tries all of them, and a reader picks one. */
export function findBranchesByName(written: NamedType, reader: UnionType): readonly Slot[] {
  const { byName, byAlias } = indexUnion(reader);
  const [sameName = [], aliased] = [byName.get(simpleKey(written)), byAlias.get(fullKey(written))];
  return aliased ? [...new Set([...sameName, ...aliased])] : sameName;
}

/** Maps each of the reader's fields to the writer's field that fills it. A field that is left out takes its default. */
export function matchFields(writer: RecordType, reader: RecordType): ReadonlyMap<Field, Field> {
  const written = indexFields(writer);
  const usesAliases = appliesFieldAliases(writer, reader);
  // An alias renames the writer's field, which then no longer fills the reader's field of its old name. The last wins.
  const renamedTo = new Map<string, Field>();
  for (const field of usesAliases ? reader.fields : []) {
    if (!written.has(field.name)) for (const alias of field.aliases) renamedTo.set(alias, field);
  }

  const sources = new Map<Field, Field>();
  for (const field of reader.fields) {
    const claim = (name: string) => ((renamedTo.get(name) ?? field) === field ? written.get(name) : undefined);
    const source = claim(field.name) ?? (usesAliases ? field.aliases.map(claim).find(Boolean) : undefined);
    if (source) sources.set(field, source);
  }
  return sources;
}

/** Java looks up field aliases by the record's full name, so a move to another namespace needs a record alias too. */
export function appliesFieldAliases(writer: RecordType, reader: RecordType): boolean {
  return reader.fullName === writer.fullName || reader.aliases.includes(writer.fullName);
}

/**
 * The field of another version that `field` refers to by its name, or else by an alias. This is what the author and the
 * registry take for the same field; `matchFields` says whether a reader fills one from the other.
 */
export function findCounterpart({ name, aliases }: Field, other: RecordType): Field | undefined {
  const fields = indexFields(other);
  return fields.get(name) ?? aliases.map((alias) => fields.get(alias)).find(Boolean);
}

/** Java's test for a record of another namespace. It goes one level deep, and passes any union of the writer's. */
function fieldsResolve(writer: RecordType, reader: RecordType, isNested = false): boolean {
  const sources = matchFields(writer, reader);
  return reader.fields.every((field) => {
    const [written, read] = [sources.get(field)?.slot.type, field.slot.type];
    if (!written) return field.default !== undefined;
    if (isNested || written.kind === "union") return true;
    if (written.kind === "record" && read.kind === "record") return fieldsResolve(written, read, true);
    return read.kind === "union"
      ? read.branches.some(({ type }) => typesMatch(written, type))
      : typesMatch(written, read);
  });
}

const equivalences = new WeakMap<UnionType, WeakMap<UnionType, boolean>>();

/** Whether two unions have the same layout at every depth, namespaces aside. Java then pairs branches by position. */
function areEquivalent(writer: UnionType, reader: UnionType): boolean {
  const byReader = getOrCompute(equivalences, writer, () => new WeakMap());
  return getOrCompute(byReader, reader, () => {
    const visited = new PairSet<AvroType>();
    const queue: [AvroType, AvroType][] = [[writer, reader]];
    for (const [written, read] of queue) {
      if (written === read || !visited.visit(written, read)) continue;
      const [writtenParts, readParts] = [childSlots(written), childSlots(read)];
      if (writtenParts.length !== readParts.length || !haveSameLayout(written, read)) return false;
      for (const [index, { type }] of writtenParts.entries()) queue.push([type, (readParts[index] as Slot).type]);
    }
    return true;
  });
}

function haveSameLayout(writer: AvroType, reader: AvroType): boolean {
  if (writer.kind !== reader.kind || !typesMatch(writer, reader)) return false;
  if (writer.kind === "enum" && reader.kind === "enum") {
    return `${[...writer.symbols.keys()]}` === `${[...reader.symbols.keys()]}`;
  }
  if (writer.kind !== "record" || reader.kind !== "record") return true;
  const sources = matchFields(writer, reader);
  return reader.fields.every((field, index) => sources.get(field) === writer.fields[index]);
}

/** A union of event types can have thousands of branches, and each of the writer's is looked up in the reader's. */
interface UnionIndex {
  readonly unnamed: readonly Slot[];
  readonly byFullName: ReadonlyMap<string, Slot>;
  readonly byName: ReadonlyMap<string, readonly Slot[]>;
  readonly byAlias: ReadonlyMap<string, readonly Slot[]>;
}

const unionIndexes = new WeakMap<UnionType, UnionIndex>();

function indexUnion(union: UnionType): UnionIndex {
  return getOrCompute(unionIndexes, union, () => {
    const named = union.branches.filter(({ type }) => isNamed(type));
    const byAlias = new Map<string, Slot[]>();
    for (const branch of named) {
      const { kind, aliases } = branch.type as NamedType;
      for (const alias of aliases) getOrCompute(byAlias, `${kind} ${alias}`, () => []).push(branch);
    }
    return {
      unnamed: union.branches.filter(({ type }) => !isNamed(type)),
      byFullName: new Map(named.map((branch) => [fullKey(branch.type), branch])),
      byName: groupBy(named, ({ type }) => simpleKey(type as NamedType)),
      byAlias,
    };
  });
}

const fullKey = (type: AvroType): string => `${type.kind} ${branchName(type)}`;
const simpleKey = ({ kind, name }: NamedType): string => `${kind} ${name}`;

const fieldIndexes = new WeakMap<RecordType, ReadonlyMap<string, Field>>();

export function indexFields(record: RecordType): ReadonlyMap<string, Field> {
  return getOrCompute(fieldIndexes, record, () => new Map(record.fields.map((field) => [field.name, field])));
}
