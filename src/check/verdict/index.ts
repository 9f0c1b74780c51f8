// The verdict on one check target. offline.ts runs `compareSchemas` on the target's versions; this file then applies
// what a registry has said, where the baseline is a registry. A server's own verdict always wins.
// consumers.ts and lint.ts add what the config asks for besides. private-imports.ts keeps the text of files that git
// ignores out of the result.
import { type Diagnostic, effectiveSeverity, isBreaking, withoutRefusal } from "../../compat/diagnostic.js";
import type { Level } from "../../compat/level.js";
import { ROOT_PATH } from "../../compat/outline.js";
import { checkReservations, type Reservations } from "../../registry/contracts/reserved-fields.js";
import type { Refusal, ServerVerdict } from "../../registry/registry.js";
import { fileStart, type Span } from "../../text/source.js";
import { findLastVersion } from "../targets/last-version.js";
import type { CheckTarget, RegistryState } from "../targets/target.js";
import { checkAsConsumer } from "./as-consumer.js";
import { checkConsumers } from "./consumers.js";
import { lintTarget } from "./lint.js";
import { applyRuleSettings, checkOffline, type OfflineResult } from "./offline.js";
import { withoutPrivateText } from "./private-imports.js";
import { registryRules } from "./registry-rules.js";
import { createNewBuilder, type NewBuilder } from "./versions.js";

export interface ResultAtLevel extends OfflineResult {
  /** The level that was broken, or else the one in force. */
  readonly level: Level;
}

export function checkTarget(target: CheckTarget): ResultAtLevel {
  const { obstacle, registry, current, previous, settings } = target;
  const { level } = settings;
  if (current && target.live) return { level, ...checkAsConsumer(target, current, target.live) };
  const buildNew = createNewBuilder(target);
  const result: ResultAtLevel = obstacle
    ? { verdict: isBreaking(obstacle) ? "invalid" : "unknown", diagnostics: [obstacle], level }
    : registry && current
      ? checkInRegistry(target, registry, buildNew)
      : { level, ...checkOffline(target, buildNew) };
  const valid = result.verdict === "invalid" || obstacle ? undefined : current;
  const read = valid && target.consumers && checkConsumers(target, valid, findLastVersion(target));
  const flaws =
    valid && target.status === "changed" && result.verdict !== "unknown" ? lintTarget(target, valid, buildNew) : [];
  const notes = [...(target.notes ?? []), ...(read?.diagnostics ?? []), ...flaws];
  // Fast path: most targets are unchanged, and have nothing to add or to withhold.
  if (result.diagnostics.length + notes.length === 0 && !registry && !read) return result;
  const inGit = result.verdict === "invalid" ? [] : findBreaksInGit(target);
  const diagnostics = [...result.diagnostics, ...inGit, ...applyRuleSettings(notes, current?.project.config ?? {})];
  return { ...result, consumers: read?.consumers, diagnostics: withoutPrivateText(diagnostics, current, previous) };
}

/** The verdict stays the registry's, so what would have been a break is only risky. */
function findBreaksInGit(target: CheckTarget): Diagnostic[] {
  const byPlace = new Map<string, Diagnostic>();
  for (const comparison of target.registry?.gitComparisons ?? []) {
    for (const diagnostic of checkOffline({ ...target, ...comparison, status: "changed" }).diagnostics) {
      if (diagnostic.against !== undefined) byPlace.set(placeKey(diagnostic), demoteBreak(diagnostic));
    }
  }
  return [...byPlace.values()];
}

/** For a change that the registry accepts after all. */
function demoteBreak(diagnostic: Diagnostic): Diagnostic {
  const accepted = { ...withoutRefusal(diagnostic), isAccepted: true };
  return effectiveSeverity(diagnostic) === "breaking" ? { ...accepted, severity: "risky" } : accepted;
}

function checkInRegistry(target: CheckTarget, registry: RegistryState, buildNew: NewBuilder): ResultAtLevel {
  const result = checkAtBothLevels(target, registry, buildNew);
  const { serverFailure } = registry;
  return serverFailure
    ? { ...result, verdict: "unknown", diagnostics: [serverFailure, ...result.diagnostics] }
    : result;
}

function checkAtBothLevels(
  target: CheckTarget,
  { serverVerdict, configured, reservations }: RegistryState,
  buildNew: NewBuilder,
): ResultAtLevel {
  const { level } = target.settings;
  const offline = withReservations(target, reservations, demoteUnreadable(target, checkOffline(target, buildNew)));
  const result = applyServerVerdict(serverVerdict, offline, target);
  const atRegistryLevel = { ...result, level };
  if (!configured || !["compatible", "incompatible"].includes(result.verdict)) return atRegistryLevel;

  // The config names another level or policy than the registry has, and the change must meet both.
  const atConfiguredLevel = checkOffline({ ...target, ...configured });
  const reported = new Set(atConfiguredLevel.diagnostics.map(placeKey));
  const diagnostics = [
    ...atConfiguredLevel.diagnostics,
    ...atRegistryLevel.diagnostics.filter((diagnostic) => !reported.has(placeKey(diagnostic))),
  ];
  const onlyConfigFails = result.verdict === "compatible" && atConfiguredLevel.verdict !== "compatible";
  return onlyConfigFails
    ? { ...atConfiguredLevel, diagnostics, level: configured.settings.level }
    : { ...atRegistryLevel, diagnostics };
}

/** A registry's versions are valid by definition. If none could be read here, the verdict is unknown rather than new. */
function demoteUnreadable({ previous, settings }: CheckTarget, offline: OfflineResult): OfflineResult {
  if (offline.verdict !== "new" || !previous) return offline;
  return { ...offline, verdict: settings.level === "NONE" ? "compatible" : "unknown" };
}

function withReservations(
  { current, settings }: CheckTarget,
  reservations: Reservations | undefined,
  offline: OfflineResult,
): OfflineResult {
  if (!current || !reservations || offline.verdict === "unknown" || offline.verdict === "invalid") return offline;
  const fields = current.project.parseCache
    .format(current.format)
    .topLevelFields(current.build("new", settings.dialect).schema);
  const breaks = checkReservations(reservations, fields, fileStart(current.schema.file.source));
  return breaks.length > 0
    ? { ...offline, verdict: "incompatible", diagnostics: [...breaks, ...offline.diagnostics] }
    : offline;
}

/** Where the server and the offline check disagree, takes the server's verdict and adds a diagnostic that says so. */
function applyServerVerdict(
  server: ServerVerdict | undefined,
  offline: OfflineResult,
  { schema, settings }: CheckTarget,
): OfflineResult {
  const span = fileStart(schema.file.source);
  if (server?.accepted && offline.verdict === "unknown") return { ...offline, verdict: "compatible" };
  const isRefusedOffline = offline.verdict === "incompatible" || offline.verdict === "invalid";
  if (!server || server.accepted === !isRefusedOffline) return offline;
  if (!server.accepted) {
    const diagnostics = [...offline.diagnostics, diagnoseRefusal(server, span)];
    return { ...offline, verdict: server.because, diagnostics };
  }

  const message = `The server disagrees with ${settings.dialect.title}'s rules, and accepts this change. Its verdict counts.`;
  const diagnostics = [...offline.diagnostics.map(demoteBreak), { rule: registryRules.disagrees, span, message }];
  return { ...offline, verdict: "compatible", diagnostics };
}

/** For a schema that the offline check accepts and the registry refuses. */
export function diagnoseRefusal({ because, reasons }: Refusal, span: Span): Diagnostic {
  const why = reasons.length > 0 ? `It says: ${reasons.join("; ")}` : "It gives no reason.";
  return {
    rule: registryRules.refused,
    span,
    message: `The registry disagrees with the offline check, and refuses the schema as ${because}. ${why}`,
  };
}

/** The same for one cause, whichever level or config it was found under. */
export function placeKey({ rule, direction, span, path = ROOT_PATH, consumer }: Diagnostic): string {
  return JSON.stringify([rule.id, direction, span.source.path, span.start, path, consumer]);
}
