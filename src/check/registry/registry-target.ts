// The parts of a check target in a registry, which a project's files and another registry's versions share.

import type { Diagnostic, RuleInfo } from "../../compat/diagnostic.js";
import type { Dialect } from "../../compat/dialect.js";
import { isTransitive, type Level } from "../../compat/level.js";
import { schemaRules } from "../../compat/schema-rules.js";
import type { Overrides } from "../../project/options.js";
import { resolveSettings } from "../../project/settings.js";
import type { SchemaVersion } from "../../project/version.js";
import { effectivePolicy } from "../../registry/config-json.js";
import { withheldNames } from "../../registry/contracts/sensitive.js";
import {
  type CompatConfig,
  Forbidden,
  type NormalizeOption,
  type Registry,
  type SchemaText,
  ServerFailure,
  type ServerVerdict,
  type SubjectVersion,
} from "../../registry/registry.js";
import type { SchemaproofError } from "../../text/errors.js";
import { fileStart, type Source } from "../../text/source.js";
import type { CheckTarget } from "../targets/target.js";
import { registryRules } from "../verdict/registry-rules.js";

/** A target that is compared with nothing yet. Its level and policy are those of `overrides`, or else the registry's. */
export function uncomparedTarget(
  current: SchemaVersion,
  subject: string,
  compat: CompatConfig | undefined,
  dialect: Dialect,
  overrides: Overrides = {},
): CheckTarget {
  const { schema, project } = current;
  const { level = compat?.level, policy = compat && effectivePolicy(compat) } = overrides;
  return {
    schema,
    subject,
    settings: { ...resolveSettings(schema, project.config, { level, policy }), dialect },
    status: "changed",
    current,
    previous: undefined,
    earlier: () => [],
    history: () => [],
    registry: {},
  };
}

/** What makes a target compare with a history, which is newest first, at a level. */
export function comparedWith(
  history: Iterable<SchemaVersion>,
  level: Level,
): Pick<CheckTarget, "previous" | "earlier" | "history"> {
  const [previous] = history;
  return {
    previous,
    earlier: () => (isTransitive(level) || !previous ? history : [previous]),
    history: () => history,
  };
}

/** A server's own verdict on a schema, which has the contract that it would get. `undefined` where that would prove nothing. */
export async function askForVerdict(
  registry: Registry,
  subject: string,
  schema: SchemaText,
  { compat, latest, normalize }: NormalizeOption & { compat: CompatConfig; latest: SubjectVersion | undefined },
): Promise<ServerVerdict | undefined> {
  const { level, group } = compat;
  // The server would put a withheld value in a group of its own, and accept anything.
  if (!registry.isRemote || (group !== undefined && withheldNames(schema.metadata).includes(group))) return undefined;
  const verdict = await registry.check(subject, schema, { normalize, level, latest: latest?.version });
  // With nothing to compare, some servers accept without parsing the schema.
  return verdict?.accepted && (!latest || level === "NONE") ? undefined : verdict;
}

/** For an error that is about one subject. */
export function diagnoseFailure(source: Source, error: SchemaproofError): Diagnostic {
  const [span, { message, fix }] = [fileStart(source), error];
  if (error instanceof ServerFailure) return { rule: registryRules.serverFailed, span, message };
  return { rule: error instanceof Forbidden ? registryRules.forbidden : schemaRules.unjudgeable, span, message, fix };
}

/** A diagnostic about a schema as a whole. */
export function diagnoseWhole({ schema }: Pick<CheckTarget, "schema">, rule: RuleInfo, message: string): Diagnostic {
  return { rule, span: fileStart(schema.file.source), message };
}

export function diagnoseNewGroup(current: SchemaVersion, subject: string, { group }: CompatConfig): Diagnostic {
  const message = `No version of ${subject} has this schema's value of ${group}, so the registry accepts any change.`;
  return diagnoseWhole(current, registryRules.newGroup, message);
}
