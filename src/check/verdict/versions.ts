import type { RiskOptions } from "../../compat/compare/risks.js";
import type { EarlierVersion } from "../../compat/compare/versions.js";
import type { BeforeAfter } from "../../compat/diagnostic.js";
import { isKeySubject } from "../../compat/edit-risks.js";
import type { BuildResult } from "../../compat/format.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { declaredContract } from "../../project/contract.js";
import { asEarlierVersion } from "../../project/partial-version.js";
import { isUnjudgeable, mainDiagnostic, type SchemaVersion } from "../../project/version.js";
import { isSameContract } from "../../registry/contracts/changes.js";
import type { Contract } from "../../registry/contracts/contract.js";
import type { CheckTarget } from "../targets/target.js";
import { buildInUse } from "./in-use.js";
import { formatChange, unreadableVersion } from "./notes.js";

export type NewBuilder = (version: SchemaVersion) => BuildResult<unknown>;

/** Builds a target's new version once for the verdict and the lint rules. The schema is freed along with the builder. */
export function createNewBuilder({ settings }: CheckTarget): NewBuilder {
  let last: { readonly version: SchemaVersion; readonly result: BuildResult<unknown> } | undefined;
  return (version) => {
    if (last?.version !== version) last = { version, result: version.build("new", settings.dialect) };
    return last.result;
  };
}

/** Builds a target's earlier versions for `compareSchemas`, one at a time, so that only one is in memory. */
export function* buildEarlierVersions(target: CheckTarget, current: SchemaVersion): Iterable<EarlierVersion> {
  let count = 0;
  for (const version of target.earlier()) {
    const { label } = version;
    count++;
    if (version.format !== current.format) {
      yield { label, obstacle: formatChange(current, version) };
      continue;
    }
    const { schema, diagnostics } = asEarlierVersion(version, current).build("stored", target.settings.dialect);
    const cause = schema === undefined ? mainDiagnostic(diagnostics) : undefined;
    if (cause) {
      // An invalid version was never in a registry, so it is skipped. One that only hits a limit here may well be in one.
      const rule = isUnjudgeable(cause) ? schemaRules.unjudgeable : schemaRules.earlierUnreadable;
      yield { label, obstacle: unreadableVersion(current, version, cause, rule) };
    } else yield { label, schema, diagnostics, older: buildOlderVersions(target, current, count) };
  }
}

/** The versions of a history that may be valid, after its `skipped` newest ones and back to the last change of format. */
export function* buildOlderVersions(
  target: Pick<CheckTarget, "history" | "settings">,
  current: SchemaVersion,
  skipped: number,
): Iterable<EarlierVersion> {
  let count = 0;
  for (const version of target.history()) {
    if (++count <= skipped) continue;
    if (version.format !== current.format) return;
    const { label } = version;
    const { schema, diagnostics } = buildInUse(version, current, target.settings.dialect);
    const cause = schema === undefined ? mainDiagnostic(diagnostics) : undefined;
    if (!cause) yield { label, schema };
    else if (isUnjudgeable(cause)) yield { label, obstacle: unreadableVersion(current, version, cause, cause.rule) };
  }
}

/** What the project's config says about the risks of one schema, whose newest earlier version is `previous`. */
export function configuredRiskOptions(
  current: SchemaVersion,
  target: Pick<CheckTarget, "subject" | "registry">,
  previous: SchemaVersion | undefined,
): RiskOptions {
  const { schema, project } = current;
  const contracts = findContracts(current, target, previous);
  const isKey = isKeySubject(target.subject) && previous?.format === current.format;
  const [before, after] = isKey ? [previous.linked.unit, current.linked.unit] : [];
  return {
    file: schema.file,
    consumers: schema.entry?.consumers?.filter((consumer) => typeof consumer === "string"),
    isOff: ({ id }) => project.config.rules?.[id] === "off",
    key: before && after && { before, after, hasNewContract: !isSameContract(contracts.before, contracts.after) },
    metadataTags: { before: contracts.before.metadata?.tags, after: contracts.after.metadata?.tags },
  };
}

/** The metadata and the rule set of two versions. As in a registry, the newer one inherits a part that its entry lacks. */
export function findContracts(
  current: SchemaVersion,
  { registry }: Pick<CheckTarget, "registry">,
  previous: SchemaVersion | undefined,
): BeforeAfter<Contract> {
  const before = previous ? declaredContract(previous.project, previous.schema) : {};
  return { before, after: registry?.contract ?? { ...before, ...declaredContract(current.project, current.schema) } };
}
