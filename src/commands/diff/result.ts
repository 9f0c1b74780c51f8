import { type Finding, toFinding } from "../../check/findings/finding.js";
import type { CheckTarget } from "../../check/targets/target.js";
import { checkConsumers } from "../../check/verdict/consumers.js";
import { withImportAdvice } from "../../check/verdict/notes.js";
import { privateSources, withoutPrivateText } from "../../check/verdict/private-imports.js";
import { registryRules } from "../../check/verdict/registry-rules.js";
import { buildOlderVersions, configuredRiskOptions } from "../../check/verdict/versions.js";
import { compareSchemas } from "../../compat/compare/index.js";
import { type Diagnostic, effectiveSeverity, isBreaking } from "../../compat/diagnostic.js";
import type { ChangeKind } from "../../compat/diff/edits.js";
import { type DiagnosedEdit, diffSchemas } from "../../compat/diff/index.js";
import { checkedDirections, type Direction, levelsMet } from "../../compat/level.js";
import { withinLimits } from "../../compat/limits.js";
import { joinPath, ROOT_PATH } from "../../compat/outline.js";
import { formatTitle } from "../../formats/index.js";
import { asEarlierVersion, asNewVersion } from "../../project/partial-version.js";
import type { Project } from "../../project/project.js";
import type { SchemaVersion } from "../../project/version.js";
import { locate } from "../../text/source.js";
import { contractLines, diffContracts } from "./contract-changes.js";
import type { Change, DiffResult, NormaliseOption } from "./report.js";

type DiffTarget = Pick<
  CheckTarget,
  "schema" | "subject" | "settings" | "current" | "history" | "obstacle" | "registry" | "consumers"
>;
type Outcome = Pick<DiffResult, "changes" | "consumers" | "errors">;

/** The changes to one schema since `earlier`, which is absent for a schema that is new. */
export function diffTarget(
  project: Project,
  target: DiffTarget,
  earlier: SchemaVersion | undefined,
  { normalised }: NormaliseOption,
): DiffResult {
  const { schema, subject, settings, current } = target;
  const file = project.show(schema.path);
  const outcome = withinLimits(
    schema.file,
    () => listChanges(file, target, earlier),
    (limit): Outcome => ({ changes: [], errors: [toFinding(limit, project.cwd)] }),
  );
  const levels = outcome.errors ? [] : levelsMet(new Set(outcome.changes.flatMap(({ breaks }) => breaks)));
  const inContract =
    earlier && current && !outcome.errors ? diffContracts(file, earlier, current, target.registry?.contract) : [];
  const texts = normalised &&
    !outcome.errors && {
      before: normalisedText(earlier) + contractLines(inContract, "before"),
      after: normalisedText(current) + contractLines(inContract, "after"),
    };
  return {
    file,
    ...(schema.root !== undefined && { root: schema.root }),
    subject,
    format: schema.format,
    level: settings.level,
    levels,
    ...outcome,
    changes: [...outcome.changes, ...inContract],
    ...(texts && { normalised: texts }),
  };
}

function listChanges(file: string, target: DiffTarget, previous: SchemaVersion | undefined): Outcome {
  const { settings } = target;
  if (!target.current) return wholeSchemaChange(file, "removed", "schema removed");
  // A subject that could not be read must not pass for a new one.
  const unread = target.registry && !previous && (target.registry.serverFailure ?? target.obstacle);
  if (unread && unread.rule !== registryRules.subjectUnclear)
    return { changes: [], errors: [toFinding(unread, target.current.project.cwd)] };
  const current = asNewVersion(target.current, previous);
  const earlier = previous && asEarlierVersion(previous, current);
  if (earlier && earlier.format !== current.format) {
    const message = `format ${formatTitle(earlier.format)} → ${formatTitle(current.format)}`;
    return wholeSchemaChange(file, "retyped", message, ["backward", "forward"]);
  }
  const after = current.build("new", settings.dialect);
  if (after.schema === undefined) return { changes: [], errors: buildErrors(current, after.diagnostics) };
  const read = target.consumers && checkConsumers(target, current, earlier);
  const consumers = read && { consumers: read.consumers };
  if (!earlier) return { ...wholeSchemaChange(file, "added", "schema added"), ...consumers };
  const before = earlier.build("stored", settings.dialect);
  if (before.schema === undefined) {
    const inEarlier = (error: Finding): Finding => ({ ...error, message: `In ${earlier.label}: ${error.message}` });
    return { changes: [], errors: buildErrors(earlier, before.diagnostics).map(inEarlier) };
  }

  const { project } = current;
  const format = project.parseCache.format(current.format);
  // NONE checks nothing, but a diff that called every change safe would be useless.
  const level = settings.level === "NONE" ? "FULL" : settings.level;
  const { diagnostics } = compareSchemas({
    ...settings,
    format,
    level,
    after,
    earlier: [{ ...before, schema: before.schema, older: buildOlderVersions(target, current, 1) }],
    risks: configuredRiskOptions(current, target, earlier),
    keepsDuplicates: true,
  });
  const isRisk = (diagnostic: Diagnostic): boolean =>
    !isBreaking(diagnostic) &&
    ["risky", "breaking"].includes(project.config.rules?.[diagnostic.rule.id] ?? effectiveSeverity(diagnostic));
  const pair = { ...settings, format, before: before.schema, after: after.schema };
  const edits = diffSchemas(
    pair,
    [...diagnostics, ...withoutStanding(read?.diagnostics ?? [], target, earlier)].filter(isRisk),
  );
  const hidden = privateSources(current, earlier);
  const shown = edits.map((edit) =>
    [edit, edit.before, edit.after].some((side) => side && hidden.has(side.span.source)) ? withheld(edit) : edit,
  );
  return { changes: shown.map((edit) => toChange(edit, project, checkedDirections(level))), ...consumers };
}

/** What a consumer could not read in the earlier version either belongs to no edit of this change. */
function withoutStanding(found: readonly Diagnostic[], target: DiffTarget, earlier: SchemaVersion): Diagnostic[] {
  const key = ({ rule, cause, consumer, path }: Diagnostic): string => `${rule.id} ${cause?.id} ${consumer} ${path}`;
  const standing = new Set(found.length > 0 ? checkConsumers(target, earlier).diagnostics.map(key) : []);
  return found.filter((each) => !standing.has(key(each)));
}

/** An edit without anything that could quote a file that git ignores. */
function withheld({ kind, noun, span, breaks, risks }: DiagnosedEdit): DiagnosedEdit {
  const summaries = risks.map((risk) => ({ ...risk, message: risk.rule.summary }));
  return {
    kind,
    noun,
    span,
    breaks,
    risks: summaries,
    trail: [],
    message: "a change that involves a file that git ignores",
  };
}

function wholeSchemaChange(
  file: string,
  kind: ChangeKind,
  message: string,
  breaks: readonly Direction[] = [],
): Outcome {
  const severity = breaks.length > 0 ? "breaking" : "safe";
  return {
    changes: [
      { kind, path: ROOT_PATH, trail: [], severity, breaks, message, file, line: 1, before: null, after: null },
    ],
  };
}

function buildErrors(version: SchemaVersion, diagnostics: readonly Diagnostic[]): Finding[] {
  return withoutPrivateText(withImportAdvice(version, diagnostics), version, undefined).map((diagnostic) =>
    toFinding(diagnostic, version.project.cwd),
  );
}

function toChange(edit: DiagnosedEdit, project: Project, checked: readonly Direction[]): Change {
  const { kind, trail, message, span, before, after, breaks, risks } = edit;
  const isRefused = breaks.some((direction) => checked.includes(direction));
  return {
    kind,
    path: joinPath(trail),
    trail,
    severity: isRefused ? "breaking" : risks.length > 0 ? "risky" : "safe",
    breaks,
    ...(risks.length > 0 && {
      risks: risks.map(({ rule, message, consumer }) => ({ rule: rule.id, message, ...(consumer && { consumer }) })),
    }),
    message,
    file: project.show(span.source.path),
    line: locate(span).line,
    before: before?.value ?? null,
    after: after?.value ?? null,
  };
}

/** The root file first, then its imports. */
function normalisedText(version: SchemaVersion | undefined): string {
  const hidden = privateSources(version);
  const documents = (version?.linked.unit?.documents ?? []).filter(({ source }) => !hidden.has(source));
  const texts = documents.map(
    (document) => `${version?.project.parseCache.format(version.format).normalise(document)}\n`,
  );
  return texts.reverse().join("\n");
}
