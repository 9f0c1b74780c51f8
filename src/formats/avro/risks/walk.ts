import { ROOT_PATH } from "../../../compat/outline.js";
import type { ReaderWriter } from "../../../compat/rule.js";
import { PairSet } from "../../../text/collections.js";
import {
  type AvroType,
  branchesOf,
  type EnumType,
  type Field,
  isNamed,
  type NamedType,
  type RecordType,
  type Slot,
} from "../schema/model.js";
import { canPromote, findBranchesByName, matchFields, pickBranch } from "../schema/resolution.js";
import type { TypePair } from "../verdict/pairs.js";
import { similarity } from "../verdict/similarity.js";

/** The pairs of types that a reader resolves against each other, grouped by the list of rules that takes them. */
export interface ResolvedPairs {
  /** Primitives and fixed types. */
  readonly values: TypePair<Slot>[];
  readonly records: RecordPair[];
  readonly enums: TypePair<EnumType>[];
  readonly choices: BranchChoice[];
}

export interface RecordPair extends TypePair<RecordType> {
  /** The writer's field that fills each of the reader's. */
  readonly sources: ReadonlyMap<Field, Field>;
}

/** One of the writer's types, which is not a union, against the reader's union. */
export interface BranchChoice extends TypePair<Slot> {
  readonly picked: Slot | undefined;
  /** The branches that match a named type by name or alias. */
  readonly candidates: readonly Slot[];
}

/** Walks both schemas from their roots as a reader would. Each pair of named types is entered once. */
export function collectPairs({ reader, writer }: ReaderWriter<Slot>, rootPath?: string): ResolvedPairs {
  const found: ResolvedPairs = { values: [], records: [], enums: [], choices: [] };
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
      const sources = matchFields(writer, reader);
      found.records.push({ reader, writer, path, sources });
      for (const [field, source] of sources) {
        queue.push({ reader: field.slot, writer: source.slot, path: `${reader.name}.${field.name}` });
      }
    } else found.values.push(pair);
  }

  // The queue grows while it is walked, so a long chain of records needs no recursion.
  for (const { reader, writer, path } of queue) {
    for (const written of branchesOf(writer)) {
      if (reader.type.kind !== "union") {
        if (isWorthComparing(written.type, reader.type, writer.type)) visit({ reader, writer: written, path });
        continue;
      }
      const picked = pickBranch(written.type, reader.type, writer.type);
      const candidates = isNamed(written.type) ? findBranchesByName(written.type, reader.type) : [];
      found.choices.push({ reader, writer: written, path, picked, candidates });
      // A branch that lacks only an alias is compared too, so that adding the alias does not uncover a second risk.
      const branch = picked ?? candidates[0];
      if (branch) visit({ reader: branch, writer: written, path });
    }
  }
  return found;
}

/** The registry refuses a renamed type, but that finding can be waived, and then the type's contents still matter. */
function isWorthComparing(writer: AvroType, reader: AvroType, declared: AvroType): boolean {
  return writer.kind === reader.kind ? similarity(reader, writer, declared) > 0 : canPromote(writer, reader);
}
