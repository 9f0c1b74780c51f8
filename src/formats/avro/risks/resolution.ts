import { ROOT_PATH } from "../../../compat/outline.js";
import type { Sides } from "../../../compat/rule.js";
import { groupBy, PairSet, remember } from "../../../text/collections.js";
import { kinship, namesMatch, PROMOTIONS } from "../kinship.js";
import {
  branchesOf,
  type EnumType,
  type Field,
  isNamed,
  type NamedType,
  type RecordType,
  type Slot,
  type UnionType,
} from "../model.js";
import { simpleName } from "../names.js";
import type { TypePair } from "../pairs.js";

/** The types that a real reader brings together, by their kinds. */
export interface Resolution {
  readonly values: TypePair<Slot>[];
  readonly records: TypePair<RecordType>[];
  readonly enums: TypePair<EnumType>[];
  readonly choices: Choice[];
}

/** A branch that a reader picks, and the others that bear the writer's name. */
export interface Choice extends TypePair<Slot> {
  readonly rivals: readonly Slot[];
}

/** Unlike the registry, which takes any branch that fits, this picks the one that Java's reader does. */
export function resolutionOf({ reader, writer }: Sides<Slot>, rootPath?: string): Resolution {
  const found: Resolution = { values: [], records: [], enums: [], choices: [] };
  const visited = new PairSet<NamedType>();
  const queue = [{ reader, writer, path: rootPath ?? (isNamed(reader.type) ? reader.type.name : ROOT_PATH) }];

  function visit(pair: TypePair<Slot>): void {
    const { path } = pair;
    const [reader, writer] = [pair.reader.type, pair.writer.type];
    if (isNamed(reader) && isNamed(writer) && !visited.visit(reader, writer)) return;
    if ("element" in reader && "element" in writer) {
      queue.push({ reader: reader.element, writer: writer.element, path });
    } else if (reader.kind === "enum" && writer.kind === "enum") {
      found.enums.push({ reader, writer, path });
    } else if (reader.kind === "record" && writer.kind === "record") {
      found.records.push({ reader, writer, path });
      for (const field of reader.fields) {
        const source = sourceOf(field, writer);
        if (source) queue.push({ reader: field.slot, writer: source.slot, path: `${reader.name}.${field.name}` });
      }
    } else found.values.push(pair);
  }

  // The list grows while it is walked, so a long chain of records costs no stack.
  for (const { reader, writer, path } of queue) {
    for (const written of branchesOf(writer)) {
      const [picked, ...rivals] = candidatesFor(written, reader, writer);
      if (!picked) continue;
      if (rivals.length > 0 && isNamed(written.type))
        found.choices.push({ reader: picked, writer: written, path, rivals });
      visit({ reader: picked, writer: written, path });
    }
  }
  return found;
}

/** Best first: the same type or full name, then a promotion or an alias in written order. */
function candidatesFor({ type: written }: Slot, reader: Slot, writer: Slot): Slot[] {
  if (!isNamed(written)) {
    const kinds = [written.kind, ...(PROMOTIONS[written.kind] ?? [])];
    const able = branchesOf(reader).filter(({ type }) => kinds.includes(type.kind));
    return able.sort((a, b) => +(b.type.kind === written.kind) - +(a.type.kind === written.kind));
  }
  const { type: read } = reader;
  // A renamed type is refused by the registry, but that may be waived, and its values still matter.
  if (read.kind !== "union")
    return read.kind === written.kind && kinship(read, written, writer.type) > 0 ? [reader] : [];
  const isExact = ({ type }: Slot): number => +(isNamed(type) && type.fullName === written.fullName);
  return (branchesByName(read).get(written.name) ?? [])
    .map(({ branch }) => branch)
    .filter(({ type }) => isNamed(type) && type.kind === written.kind && namesMatch(type, written))
    .sort((a, b) => isExact(b) - isExact(a));
}

const namesOfUnions = new WeakMap<UnionType, ReadonlyMap<string, readonly { readonly branch: Slot }[]>>();

/** By each simple name that a branch answers to. */
function branchesByName(union: UnionType): ReadonlyMap<string, readonly { readonly branch: Slot }[]> {
  return remember(namesOfUnions, union, () => {
    const entries = union.branches.flatMap((branch) => {
      const names = isNamed(branch.type) ? [branch.type.name, ...branch.type.aliases.map(simpleName)] : [];
      return [...new Set(names)].map((name) => ({ name, branch }));
    });
    return groupBy(entries, ({ name }) => name);
  });
}

const fieldsByName = new WeakMap<RecordType, ReadonlyMap<string, Field>>();

/** The writer's field whose values a reader's field takes. */
export function sourceOf({ name, aliases }: Field, writer: RecordType): Field | undefined {
  const written = remember(fieldsByName, writer, () => new Map(writer.fields.map((field) => [field.name, field])));
  return written.get(name) ?? aliases.map((alias) => written.get(alias)).find(Boolean);
}
