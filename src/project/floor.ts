// The settings of a locked config are a floor for the configs that extend it. This file says what "at least as strict"
// means for each setting.
import { isAtLeast, type Severity } from "../compat/diagnostic.js";
import { checkedDirections, isTransitive, type Level } from "../compat/level.js";
import { NAME_KINDS } from "../compat/lint-rule.js";
import { findDialect } from "../formats/dialects/index.js";
import type { LintConfig, SharedSettings } from "./config/config.js";
import { RULE_DEFAULTS } from "./config/rule-ids.generated.js";
import { toLintConfig } from "./config/shared-settings.js";
import { resolveLint } from "./lint-settings.js";

type RuleSetting = Severity | "off";

/** Raises each setting that is below the floor. One that is not set stays so, and one without a floor stays as it is. */
export function raiseToFloor(settings: SharedSettings, floor: SharedSettings): SharedSettings {
  const { compatibility, policy, failOn, dialect, registryVersion, rules } = settings;
  const lint = toLintConfig(settings);
  // LENIENT would loosen a locked level, so only the floor itself can allow it.
  const floorPolicy = floor.policy ?? (floor.compatibility && "STRICT");
  return {
    ...settings,
    ...(compatibility && floor.compatibility && { compatibility: joinLevels(compatibility, floor.compatibility) }),
    ...(policy && floorPolicy === "STRICT" && { policy: floorPolicy }),
    // The lower the severity, the more blocks.
    ...(failOn && floor.failOn && isAtLeast(failOn, floor.failOn) && { failOn: floor.failOn }),
    // Each registry accepts something that another refuses, so no other one is stricter.
    ...(dialect && floor.dialect && { dialect: floor.dialect }),
    ...(registryVersion && floor.registryVersion && { registryVersion: floor.registryVersion }),
    ...(rules && { rules: raiseRules(rules, floor) }),
    ...(lint && { lint: raiseLint(lint, floor) }),
  };
}

/** The least level that checks all that either does. */
function joinLevels(first: Level, second: Level): Level {
  if (first === "NONE" || second === "NONE") return first === "NONE" ? second : first;
  const directions = new Set([first, second].flatMap(checkedDirections));
  const pairwise = directions.size > 1 ? "FULL" : directions.has("backward") ? "BACKWARD" : "FORWARD";
  return isTransitive(first) || isTransitive(second) ? `${pairwise}_TRANSITIVE` : pairwise;
}

/** A rule that is set below its default loses the setting, since that default may depend on the dialect. */
function raiseRules(rules: NonNullable<SharedSettings["rules"]>, floor: SharedSettings): SharedSettings["rules"] {
  const raised = Object.keys({ ...rules, ...floor.rules }).flatMap((id) => {
    const fallback = defaultSeverity(id, floor);
    const [given, least] = [rules[id], floor.rules?.[id]];
    const setting = isBelow(given ?? fallback, least ?? fallback) ? least : given;
    return setting ? [[id, setting] as const] : [];
  });
  return Object.fromEntries(raised);
}

/** The severity that a rule has under some settings, if `rules` does not name it. */
export function defaultSeverity(id: string, settings: SharedSettings): RuleSetting {
  const { severity, preset } = RULE_DEFAULTS[id] ?? { severity: "breaking" };
  if (severity === "off") return severity;
  if (!preset) return findDialect(settings).severities?.[id] ?? severity;
  return resolveLint({ lint: settings.lint })?.isOn({ id, preset }) ? severity : "off";
}

function isBelow(setting: RuleSetting, least: RuleSetting): boolean {
  return least !== "off" && (setting === "off" || !isAtLeast(setting, least));
}

/** A name must match every pattern, and a schema must have every key, so the lists add up. */
function raiseLint(lint: LintConfig, floor: SharedSettings): LintConfig {
  const least = resolveLint(floor);
  if (!least) return lint;
  const naming = NAME_KINDS.flatMap((kind) => {
    const patterns = lint.naming?.[kind];
    return patterns ? [[kind, union(least.naming[kind] ?? [], [patterns].flat())] as const] : [];
  });
  const id = "lint/missing-metadata";
  const requiresMetadata = (floor.rules?.[id] ?? defaultSeverity(id, floor)) !== "off";
  const { requiredMetadata } = lint;
  return {
    ...lint,
    ...(toLintConfig(floor)?.preset === "strict" && { preset: "strict" }),
    ...(lint.naming && { naming: Object.fromEntries(naming) }),
    ...(requiredMetadata && requiresMetadata && { requiredMetadata: union(least.requiredMetadata, requiredMetadata) }),
  };
}

function union(first: readonly string[], second: readonly string[]): string[] {
  return [...new Set([...first, ...second])];
}
