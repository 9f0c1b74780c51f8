import { compareSchemas } from "../../compat/compare/index.js";
import type { SchemaPair } from "../../compat/compare/pair.js";
import type { Diagnostic } from "../../compat/diagnostic.js";
import { withinLimits } from "../../compat/limits.js";
import { schemaRules } from "../../compat/schema-rules.js";
import type { Config } from "../../project/config/config.js";
import { asNewVersion } from "../../project/partial-version.js";
import type { SchemaVersion } from "../../project/version.js";
import { isSameContract } from "../../registry/contracts/changes.js";
import type { CheckTarget, TargetResult } from "../targets/target.js";
import {
  missingImportNotes,
  opaqueBaselineNotes,
  removalNote,
  savedFormNotes,
  withImportAdvice,
  withRegistryAdvice,
} from "./notes.js";
import {
  buildEarlierVersions,
  configuredRiskOptions,
  createNewBuilder,
  findContracts,
  type NewBuilder,
} from "./versions.js";

export interface OfflineResult extends TargetResult {
  /** The schema with the newest earlier version that could be read. */
  readonly latestPair?: SchemaPair | undefined;
}

/** The verdict that a registry would give on a target, worked out without asking one. */
export function checkOffline(target: CheckTarget, buildNew = createNewBuilder(target)): OfflineResult {
  const { schema, status, current, previous } = target;
  if (!current)
    return { verdict: "removed", diagnostics: applyRuleSettings([removalNote(target)], target.config ?? {}) };
  const isResaved =
    status === "changed" || (previous && `${previous.schema.file.source.quirks}` !== `${schema.file.source.quirks}`);
  const notes = isResaved ? savedFormNotes(schema.file.source) : [];
  const result: OfflineResult =
    status === "unchanged"
      ? { verdict: "unchanged", diagnostics: findContractRisks(target, current) }
      : withinLimits(
          schema.file,
          () => compareWithEarlier(target, current, buildNew),
          (limit) => ({ verdict: "unknown", diagnostics: [limit] }),
        );
  return { ...result, diagnostics: applyRuleSettings([...result.diagnostics, ...notes], current.project.config) };
}

function compareWithEarlier(target: CheckTarget, candidate: SchemaVersion, buildNew: NewBuilder): OfflineResult {
  const { settings, previous } = target;
  // A registry must be sent every import, so only a comparison of files can do without one.
  const current = target.registry ? candidate : asNewVersion(candidate, previous);
  const after = buildNew(current);
  const [latest] = target.earlier();
  const result = compareSchemas({
    format: current.project.parseCache.format(current.format),
    after,
    earlier: buildEarlierVersions(target, current),
    risks: configuredRiskOptions(current, target, latest),
    ...settings,
  });
  const advised = withImportAdvice(current, result.diagnostics);
  const diagnostics = target.registry ? advised.map(withRegistryAdvice) : advised;
  if (after.schema === undefined || previous?.format !== current.format) return { ...result, diagnostics };
  const notes = [
    ...(result.verdict === "incompatible" ? missingImportNotes(current, previous) : []),
    ...opaqueBaselineNotes(current, previous),
  ];
  return { ...result, diagnostics: [...diagnostics, ...notes] };
}

/** A file that is as it was may have other metadata in the config, and so lose a tag or get a new id. */
function findContractRisks(target: CheckTarget, current: SchemaVersion): readonly Diagnostic[] {
  const { previous, registry, settings } = target;
  // To a registry, such a schema is not unchanged.
  if (!previous || registry) return [];
  const { before, after } = findContracts(current, target, previous);
  if (isSameContract(before, after)) return [];
  const atNoLevel = { ...target, settings: { ...settings, level: "NONE" as const }, earlier: () => [previous] };
  const compare = () =>
    compareWithEarlier(atNoLevel, current, createNewBuilder(target)).diagnostics.filter(
      ({ against }) => against !== undefined,
    );
  return withinLimits(current.schema.file, compare, (limit) => [{ ...limit, rule: schemaRules.searchCutShort }]);
}

/** The config's `rules` change a diagnostic's severity or drop it. The verdict is the registry's, and stays. */
export function applyRuleSettings(diagnostics: readonly Diagnostic[], { rules }: Config): Diagnostic[] {
  return diagnostics.flatMap((diagnostic) => {
    const severity = rules?.[diagnostic.rule.id];
    return severity === "off" ? [] : severity ? { ...diagnostic, severity } : diagnostic;
  });
}
