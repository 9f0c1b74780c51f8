import type { Diagnostic } from "../../compat/diagnostic.js";
import { withinLimits } from "../../compat/limits.js";
import { lintSchema } from "../../compat/lint/index.js";
import type { LintContext } from "../../compat/lint-rule.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { resolveLint } from "../../project/lint-settings.js";
import { asEarlierVersion, asNewVersion } from "../../project/partial-version.js";
import type { SchemaVersion } from "../../project/version.js";
import { groupBy } from "../../text/collections.js";
import { findLastVersion } from "../targets/last-version.js";
import type { CheckTarget } from "../targets/target.js";
import type { NewBuilder } from "./versions.js";

/** The lint findings in a valid schema's own file. Unless the target is only linted, those that the change adds. */
export function lintTarget(target: CheckTarget, candidate: SchemaVersion, buildNew: NewBuilder): Diagnostic[] {
  const { schema, settings, question, registry } = target;
  const lint = resolveLint(candidate.project.config, question === "lint" ? "recommended" : undefined);
  if (!lint) return [];
  const format = candidate.project.parseCache.format(candidate.format);
  const run = (built: unknown, metadata: LintContext["metadata"] = {}): Diagnostic[] =>
    built === undefined ? [] : lintSchema(format, built, { ...settings, ...lint, metadata });

  const listAdded = (): Diagnostic[] => {
    const current = asNewVersion(candidate, target.previous);
    const found = run(buildNew(current).schema, (registry?.contract ?? schema.entry)?.metadata);
    // An imported file is linted as a schema of its own.
    const own = found.filter(({ span }) => span.source.path === schema.file.source.path);
    const earlier = own.length > 0 && question !== "lint" ? findLastVersion(target) : undefined;
    if (earlier?.format !== current.format) return own;
    const before = asEarlierVersion(earlier, current).build("stored", settings.dialect).schema;
    return withoutKnown(own, run(before, earlier.schema.entry?.metadata));
  };
  return withinLimits(schema.file, listAdded, ({ span, message }) => [
    { rule: schemaRules.searchCutShort, span, message: `The schema was not linted. ${message}` },
  ]);
}

/** One rule may find several things at one path. If there are more now, those with a new message count as added. */
function withoutKnown(found: readonly Diagnostic[], known: readonly Diagnostic[]): Diagnostic[] {
  const placeKey = ({ rule, path }: Diagnostic): string => `${rule.id} ${path}`;
  const knownByPlace = groupBy(known, placeKey);
  return [...groupBy(found, placeKey)].flatMap(([key, now]) => {
    const then = knownByPlace.get(key) ?? [];
    if (now.length <= then.length) return [];
    const reworded = now.filter(({ message }) => !then.some((other) => other.message === message));
    return reworded.length > 0 ? reworded : now.slice(then.length);
  });
}
