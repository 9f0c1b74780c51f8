import type { Rules } from "../../registry/registry.js";
import { groupBy } from "../../text/collections.js";
import { listOf } from "../../text/wording.js";
import type { SchemaFile } from "../catalog.js";
import type { Config } from "../config/config.js";
import type { Overrides } from "../options.js";

export type NamedRules = Partial<Pick<Rules, "level" | "policy">>;

/** The level and the policy that a flag or the config really names for a schema, without defaults. */
export function configuredRules({ entry, format }: SchemaFile, config: Config, overrides: Overrides = {}): NamedRules {
  const level = overrides.level ?? entry?.compatibility ?? config.compatibility;
  const policy = format === "json" ? (overrides.policy ?? entry?.policy ?? config.policy) : undefined;
  return { ...(level && { level }), ...(policy && { policy }) };
}

interface Comparable {
  readonly subject: string;
  readonly named: NamedRules;
  readonly inForce: Rules;
}

/** One warning for each way in which the config and the registry differ. */
export function driftWarnings(subjects: readonly Comparable[]): string[] {
  const drifts = subjects.flatMap(({ subject, named, inForce: { level, policy = "STRICT" } }) =>
    [
      [named.level, level],
      [named.policy, policy],
    ].flatMap(([wanted, actual]) => (wanted && wanted !== actual ? { subject, wanted, actual } : [])),
  );
  return [...groupBy(drifts, ({ wanted, actual }) => `${wanted}, but the registry has ${actual}`)].map(
    ([difference, group]) => {
      const names = listOf([...new Set(group.map(({ subject }) => subject))]);
      return `For ${names} the config names ${difference}. Both must hold; schemas set-compat --from-config applies the config's.`;
    },
  );
}
