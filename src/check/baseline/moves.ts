import type { SchemaFile } from "../../project/discovery/discovery.js";
import { baseName } from "../../project/files/paths.js";
import type { Snapshot } from "../../project/files/snapshot.js";
import type { Project } from "../../project/project.js";
import type { Selection } from "../../project/selection.js";
import { configuredSubject } from "../../project/subjects.js";
import { getOrCompute, groupBy } from "../../text/collections.js";

/** Beyond this many pairs, files are not compared word by word; git's rename detection has a similar limit. */
const MAX_COMPARISONS = 250_000;

/** The removed files that may have moved. Today's config may no longer match their old paths, so content counts too. */
export function possibleOrigins(
  selection: Selection,
  before: Snapshot,
  gone: readonly string[],
  added: readonly SchemaFile[],
): SchemaFile[] {
  if (added.length === 0) return [];
  const { discovery } = selection.project;
  const names = new Set(added.map(({ path }) => baseName(path)));
  return gone.flatMap((path) => {
    const known = selection.schemaIn(before, path) ?? discovery.detectSchema(before, path);
    return (
      known ??
      (names.has(baseName(path)) && !discovery.isIgnored(path) ? (discovery.assumeSchema(before, path) ?? []) : [])
    );
  });
}

/** For each added file, the removed file that it was moved from, if any. A copy of a file that still exists is new. */
export function pairMoves(
  project: Project,
  added: readonly SchemaFile[],
  removed: readonly SchemaFile[],
): Map<SchemaFile, SchemaFile> {
  const origins = new Map<SchemaFile, SchemaFile>();
  if (added.length === 0 || removed.length === 0) return origins;
  const taken = new Set<SchemaFile>();
  const { parseCache } = project;
  const identities = ({ file, format }: SchemaFile): readonly string[] =>
    (parseCache.has(format) && parseCache.parse(file, format).document?.identities) || [];
  const subject = (schema: SchemaFile): string => configuredSubject(project, schema);

  /** Pairs files that share a key, the most similar first. */
  function pairBy(
    getKeys: (schema: SchemaFile) => readonly string[],
    minScore?: (a: SchemaFile, b: SchemaFile) => number,
  ): void {
    const entries = removed
      .filter((old) => !taken.has(old))
      .flatMap((old) => getKeys(old).map((key) => ({ key, old })));
    const byKey = groupBy(entries, ({ key }) => key);
    const unpaired = added.filter((schema) => !origins.has(schema));
    if (minScore && unpaired.length * entries.length > MAX_COMPARISONS) return;
    const pairs = unpaired.flatMap((schema) =>
      getKeys(schema)
        .flatMap((key) => byKey.get(key) ?? [])
        .map(({ old }) => ({ schema, old, score: similarity(schema, old) })),
    );
    for (const { schema, old, score } of pairs.sort((a, b) => b.score - a.score)) {
      if (origins.has(schema) || taken.has(old) || score < (minScore?.(schema, old) ?? 0)) continue;
      origins.set(schema, old);
      taken.add(old);
    }
  }

  pairBy((schema) => identities(schema).map((identity) => `${subject(schema)} ${identity}`));
  pairBy(identities);
  pairBy((schema) => [subject(schema)]);
  // Last, by similarity alone. Two schemas that define different names must be more alike than unnamed ones.
  pairBy(
    ({ format }) => [format],
    (schema, old) => (identities(schema).length > 0 && identities(old).length > 0 ? 0.75 : 0.5),
  );
  return origins;
}

/** Keywords that most schemas contain, and that therefore say nothing about similarity. */
const COMMON_WORDS = new Set(
  `type name namespace fields record doc default null string int long double boolean array items enum symbols
  syntax proto3 package import message repeated optional int32 int64 bool
  schema http https json org draft object properties required integer number description title
  additionalProperties true false`.split(/\s+/),
);

const wordsByFile = new WeakMap<SchemaFile, ReadonlySet<string>>();

/** The share of distinctive words that two files have in common, from 0 to 1. Identical files score 2. */
function similarity(first: SchemaFile, second: SchemaFile): number {
  if (first.file.hasSameText(second.file)) return 2;
  const [ours, theirs] = [distinctiveWords(first), distinctiveWords(second)];
  return (2 * [...ours].filter((word) => theirs.has(word)).length) / Math.max(1, ours.size + theirs.size);
}

function distinctiveWords(schema: SchemaFile): ReadonlySet<string> {
  const words = (): string[] => schema.file.source.text.match(/[\p{L}_][\p{L}\d_]*/gu) ?? [];
  return getOrCompute(wordsByFile, schema, () => new Set(words().filter((word) => !COMMON_WORDS.has(word))));
}
