import type { ConsumerContext, ConsumerProblem } from "../../../compat/consumer-problem.js";
import { RENAME_LIMIT } from "../../../compat/renames/index.js";
import { spellingKey } from "../../../compat/renames/words.js";
import { groupBy, groupByEach, once } from "../../../text/collections.js";
import { quoteJson } from "../../../text/json-print.js";
import { joinList } from "../../../text/wording.js";
import { findDefaultFlaw, findDefaultMisfit } from "../schema/defaults.js";
import type { Field } from "../schema/model.js";
import { appliesFieldAliases, findCounterpart, namesMatch } from "../schema/resolution.js";
import { member } from "../schema/spans.js";
import { findFieldRenames } from "../verdict/renames.js";
import { spellAlias } from "../verdict/repairs.js";
import { suggestName } from "./consumer-types.js";
import type { RecordPair } from "./walk.js";

type FieldProblem = Omit<ConsumerProblem, "path">;

/** `former` pairs the same record of the consumer with the former writer's. */
export function* findFieldProblems(
  pair: RecordPair,
  former: RecordPair | undefined,
  context: ConsumerContext,
): Iterable<ConsumerProblem> {
  const { reader, writer, sources } = pair;
  const renames = once(() => findRenamedFields(pair, former, context));
  for (const field of reader.fields) {
    const isLost = former?.sources.has(field) ?? false;
    const problem =
      findAliasProblem(field, pair, context) ??
      // The alias that mends a record's name also makes Java apply those of its fields.
      (sources.has(field) || findCounterpart(field, writer)
        ? undefined
        : explainUnwritten(field, pair, { isLost, renamed: renames().get(field) }, context));
    if (problem) yield { ...problem, path: `${reader.name}.${field.name}` };
  }
}

/** A field that the writer has by its name or an alias, and that Java's reader still does not fill. */
function findAliasProblem(field: Field, pair: RecordPair, { writerName }: ConsumerContext): FieldProblem | undefined {
  const { reader, writer, sources } = pair;
  const matches = [field.name, ...field.aliases].map((name) =>
    findCounterpart({ ...field, name, aliases: [] }, writer),
  );
  const [written, second] = new Set(matches.filter((each) => each !== undefined));
  if (!written || !namesMatch(writer, reader)) return undefined;
  const usesAliases = appliesFieldAliases(writer, reader);
  if (second && usesAliases) {
    return {
      cause: "avro/field-alias-ambiguous",
      effect: "fails",
      reader: member(field, "aliases"),
      writer: member(second),
      reason: `${writerName} writes both ${joinList([written.name, second.name])}, which its aliases make one field`,
      readerFix: `remove ${second.name} from the aliases of ${field.name}`,
      writerFix: `write only one of ${joinList([written.name, second.name])}`,
    };
  }
  if (sources.has(field)) return undefined;
  return {
    cause: "avro/field-unfilled",
    effect: field.default ? "misreads" : "fails",
    reader: member(field),
    writer: member(written),
    reason: usesAliases
      ? `in Java it gets no value, since an alias gives ${written.name} to another field`
      : `in Java it gets no value, since the alias ${written.name} does not apply to a record of another namespace`,
    readerFix: usesAliases
      ? `let only one field have ${written.name} as its name or alias`
      : suggestName(reader, writer),
    writerFix: usesAliases ? "write each of its fields under its own name" : `name the record ${reader.fullName}`,
  };
}

function explainUnwritten(
  field: Field,
  { writer }: RecordPair,
  { isLost, renamed }: { readonly isLost: boolean; readonly renamed: Field | undefined },
  { writerName }: ConsumerContext,
): FieldProblem | undefined {
  const { name, slot, default: fallback } = field;
  const absence = renamed ? `${writerName} has ${renamed.name} in its place` : `${writerName} does not write it`;
  const problem = {
    cause: "avro/field-removed-without-default",
    reader: member(field),
    writer: renamed ? member(renamed) : { missingFrom: member(writer) },
    readerFix: renamed ? `add ${spellAlias(field, renamed.name)} to ${name}` : `give ${name} a default`,
    writerFix: `write ${name}`,
  };
  if (!fallback) return { ...problem, effect: "fails", reason: `it needs the field, and ${absence}` };

  const flaw = findDefaultMisfit(fallback, slot) ?? findDefaultFlaw(fallback, slot);
  if (flaw) {
    const reason = `${absence}, and its default cannot be used: ${flaw}`;
    const readerFix = `give ${name} a default that its type can hold`;
    return { ...problem, cause: "avro/default-unusable", effect: "fails", reason, readerFix };
  }
  const reason = `${absence}, so it reads its default, ${quoteJson(fallback)}`;
  if (renamed) return { ...problem, cause: "avro/field-renamed-without-alias", effect: "misreads", reason };
  const readerFix = `get it from another field than ${name}`;
  return isLost ? { ...problem, effect: "falls-back", reason, readerFix } : undefined;
}

/**
 * The writer's unread field that holds the value of each of the consumer's. A consumer lacks most fields on purpose, so
 * a similar name or the same position shows a rename only between the writer's own two versions.
 */
function findRenamedFields(
  { reader, writer, sources }: RecordPair,
  former: RecordPair | undefined,
  { reportCutShort }: ConsumerContext,
): Map<Field, Field | undefined> {
  const read = new Set(sources.values());
  const unread = writer.fields.filter((field) => !read.has(field));
  const byAlias = groupByEach(unread, ({ aliases }) => aliases);
  const bySpelling = groupBy(unread, ({ name }) => spellingKey(name));
  const unfilled = reader.fields.filter((field) => !sources.has(field));

  const mayBeHidden = former && unfilled.some((field) => field.default && former.sources.has(field));
  const search = former && findFieldRenames(former.writer, writer);
  if (mayBeHidden && !search?.isComplete) {
    const message = `The fields of ${writer.name} were not all searched for renames: ${RENAME_LIMIT}.`;
    reportCutShort?.({ reader: member(reader), writer: member(writer), path: reader.name, message });
  }
  const successors = new Map(unread.map((field) => [search?.byField.get(field)?.before.field, field]));
  return new Map(
    unfilled.map((field) => {
      const source = former?.sources.get(field);
      const byName = byAlias.get(source?.name ?? field.name) ?? bySpelling.get(spellingKey(field.name));
      return [field, byName?.[0] ?? (source && successors.get(source))];
    }),
  );
}
