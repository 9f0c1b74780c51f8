import { groupBy, remember } from "../../text/collections.js";
import type { SchemaFile } from "../catalog.js";
import type { Snapshot } from "../files/snapshot.js";
import { baseName } from "../paths.js";
import type { Project } from "../project.js";
import type { Selection } from "../selection.js";
import { configuredSubject } from "../subjects.js";

/** Beyond this many pairs, files are not compared word by word; git has a like limit. */
const MAX_COMPARISONS = 250_000;

/** The removed files that may have moved. Where they were, today's config need not reach. */
export function possibleOrigins(
  selection: Selection,
  before: Snapshot,
  gone: readonly string[],
  added: readonly SchemaFile[],
): SchemaFile[] {
  if (added.length === 0) return [];
  const { catalog } = selection.project;
  const names = new Set(added.map(({ path }) => baseName(path)));
  return gone.flatMap((path) => {
    const known = selection.schemaIn(before, path) ?? catalog.recognise(before, path);
    return known ?? (names.has(baseName(path)) && !catalog.isIgnored(path) ? (catalog.take(before, path) ?? []) : []);
  });
}

/** The removed file that each new file was moved from, if any. A file that still exists is nobody's past. */
export function pairMoves(
  project: Project,
  added: readonly SchemaFile[],
  removed: readonly SchemaFile[],
): Map<SchemaFile, SchemaFile> {
  const origins = new Map<SchemaFile, SchemaFile>();
  if (added.length === 0 || removed.length === 0) return origins;
  const taken = new Set<SchemaFile>();
  const { library } = project;
  const identities = ({ file, format }: SchemaFile): readonly string[] =>
    (library.has(format) && library.parse(file, format).document?.identities) || [];
  const subject = (schema: SchemaFile): string => configuredSubject(project, schema);

  /** Among files that share a key, the most alike pair up first. */
  function pairBy(
    keysOf: (schema: SchemaFile) => readonly string[],
    needed?: (a: SchemaFile, b: SchemaFile) => number,
  ): void {
    const entries = removed.filter((old) => !taken.has(old)).flatMap((old) => keysOf(old).map((key) => ({ key, old })));
    const byKey = groupBy(entries, ({ key }) => key);
    const seekers = added.filter((schema) => !origins.has(schema));
    if (needed && seekers.length * entries.length > MAX_COMPARISONS) return;
    const pairs = seekers.flatMap((schema) =>
      keysOf(schema)
        .flatMap((key) => byKey.get(key) ?? [])
        .map(({ old }) => ({ schema, old, score: likeness(schema, old) })),
    );
    for (const { schema, old, score } of pairs.sort((a, b) => b.score - a.score)) {
      if (origins.has(schema) || taken.has(old) || score < (needed?.(schema, old) ?? 0)) continue;
      origins.set(schema, old);
      taken.add(old);
    }
  }

  pairBy((schema) => identities(schema).map((identity) => `${subject(schema)} ${identity}`));
  pairBy(identities);
  pairBy((schema) => [subject(schema)]);
  // Two names that differ speak against a move; no name at all says nothing.
  pairBy(
    ({ format }) => [format],
    (schema, old) => (identities(schema).length > 0 && identities(old).length > 0 ? 0.75 : 0.5),
  );
  return origins;
}

/** Words that all schemas have, and that so tell nothing about one. */
const VOCABULARY = new Set(
  `type name namespace fields record doc default null string int long double boolean array items enum symbols
  syntax proto3 package import message repeated optional int32 int64 bool
  schema http https json org draft object properties required integer number description title
  additionalProperties true false`.split(/\s+/),
);

const wordsByFile = new WeakMap<SchemaFile, ReadonlySet<string>>();

/** The share of their own words that two files have in common, from 0 to 1, whatever their layout. */
function likeness(first: SchemaFile, second: SchemaFile): number {
  if (first.file.hasSameText(second.file)) return 2;
  const [ours, theirs] = [wordsOf(first), wordsOf(second)];
  return (2 * [...ours].filter((word) => theirs.has(word)).length) / Math.max(1, ours.size + theirs.size);
}

function wordsOf(schema: SchemaFile): ReadonlySet<string> {
  const words = (): string[] => schema.file.source.text.match(/[\p{L}_][\p{L}\d_]*/gu) ?? [];
  return remember(wordsByFile, schema, () => new Set(words().filter((word) => !VOCABULARY.has(word))));
}
