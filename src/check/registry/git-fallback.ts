import { isAtLeast } from "../../compat/diagnostic.js";
import { isTransitive } from "../../compat/level.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { schemaKey } from "../../project/discovery/schema-file.js";
import type { Overrides } from "../../project/options.js";
import type { Selection } from "../../project/selection.js";
import type { Baseline, CheckTarget } from "../targets/target.js";
import { registryRules } from "../verdict/registry-rules.js";
import { configuredCompat } from "./configured-compat.js";
import type { RegistryStep } from "./steps.js";

/** Whether the registry would take the schema without comparing it with anything. */
export function comparesNothing({ target, existing }: RegistryStep): boolean {
  if (target.obstacle || target.schema.unrecognised) return false;
  if (!existing) return target.previous === undefined;
  return target.notes?.some(({ rule }) => rule === registryRules.olderVersion) ?? false;
}

/**
 * The steps' targets, with git's versions added wherever the registry compares nothing. A subject that is new to the
 * registry may be a wrong guess, and a return to an older version is accepted however much it breaks.
 */
export async function withGitFallback(
  selection: Selection,
  steps: readonly RegistryStep[],
  git: Baseline,
  overrides: Overrides,
): ReturnType<Baseline["findTargets"]> {
  const found = await git.findTargets(selection);
  const inGit = new Map(found.targets.map((target) => [schemaKey(target.schema), target]));
  const targets = steps.map((step): CheckTarget => {
    const { target } = step;
    const own = inGit.get(schemaKey(target.schema));
    if (!comparesNothing(step) || own?.status !== "changed" || !own.previous) return target;
    const { previous, history } = own;
    const configured = { ...target.settings, ...configuredCompat(target.schema, selection.project.config, overrides) };
    const differs = configured.level !== target.settings.level || configured.policy !== target.settings.policy;
    const gitComparisons = (differs ? [target.settings, configured] : [target.settings]).map((settings) => ({
      settings,
      previous,
      history,
      earlier: () => (isTransitive(settings.level) ? history() : [previous]),
    }));
    return { ...target, registry: { ...target.registry, gitComparisons } };
  });
  return { targets, warnings: found.warnings };
}

/** A registry cannot tell that a file is gone. Git is asked for that only where the settings make a removal block. */
export async function findBlockingRemovals(selection: Selection, git: Baseline): Promise<CheckTarget[]> {
  const { rules, failOn = "breaking" } = selection.project.inheritance.inForce.settings;
  const severity = rules?.[schemaRules.removed.id] ?? schemaRules.removed.severity;
  if (severity === "off" || !isAtLeast(severity, failOn)) return [];
  return (await git.findTargets(selection)).targets.filter(({ status }) => status === "removed");
}
