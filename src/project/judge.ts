import { type Comparison, causeOf, compareVersions } from "../compat/compare.js";
import { type Conflict, isBreaking, type Problem } from "../compat/finding.js";
import { directionsOf } from "../compat/level.js";
import { schemaRules } from "../compat/schema-rules.js";
import { spanKey } from "../text/source.js";
import type { Case } from "./case.js";
import { type Finding, findingOf, type Verdict } from "./findings.js";
import { type Ground, grounded, harmsSince, historyAfter, isConflict, withoutEnvelopeTwins } from "./grounds.js";
import { earlierUnusable, formatChange, missingImportNotes, savedFormNotes } from "./notes.js";
import { isUnjudgeable, mainProblem, type Version, withinLimits } from "./version.js";

export interface Judgement {
  readonly verdict: Verdict;
  /** Each carries its ground. */
  readonly findings: readonly Finding[];
  /** The comparison with the newest earlier version, where there was one. */
  readonly comparison?: Comparison | undefined;
}

export interface Judged {
  readonly subject: Case;
  readonly judgement: Pick<Judgement, "verdict" | "findings">;
}

interface Ruling extends Pick<Judgement, "verdict" | "comparison"> {
  readonly grounds: readonly Ground[];
}

export function judge(subject: Case): Judgement {
  const { schema, status, current, previous } = subject;
  if (!current) return { verdict: "removed", findings: [] };
  const isResaved =
    status === "changed" || (previous && `${previous.schema.file.source.quirks}` !== `${schema.file.source.quirks}`);
  const notes = isResaved ? savedFormNotes(schema.file.source).map(alone) : [];
  const { grounds, ...ruling }: Ruling =
    status === "unchanged"
      ? { verdict: "unchanged", grounds: [] }
      : withinLimits(
          schema,
          () => judgeChange(subject, current),
          (problem) => ({ verdict: "unknown", grounds: [alone(problem)] }),
        );

  // The config may change what a finding weighs, but the verdict is the registry's and has been given.
  const { config, cwd } = current.project;
  const findings = [...grounds, ...notes].flatMap((ground) => {
    const { problem, against } = ground;
    const severity = config.rules?.[problem.rule.id] ?? problem.rule.severity;
    return severity === "off" ? [] : grounded({ ...findingOf(problem, cwd, against), severity }, ground);
  });
  return { ...ruling, findings };
}

function judgeChange(subject: Case, current: Version): Ruling {
  const { settings, previous } = subject;
  const { schema: after, problems } = current.build("new");
  if (after === undefined) return { verdict: verdictOf(problems), grounds: withCauses(current, problems).map(alone) };

  const grounds: Ground[] = [];
  const directions = directionsOf(settings.level);
  const causes = new Set<string>();
  let newest: { comparison: Comparison; version: Version; position: number; faults: readonly Problem[] } | undefined;
  let [compared, unjudged, position] = [false, false, 0];

  for (const version of subject.earlier()) {
    position++;
    if (version.format !== current.format) {
      compared = true;
      const direction = directions[0];
      if (direction)
        grounds.push({ problem: { ...formatChange(current, version), direction }, against: version.label });
      continue;
    }
    const { schema: before, problems: faults } = version.build("stored");
    const fault = before === undefined ? mainProblem(faults) : undefined;
    if (fault) {
      // A broken version was never in a registry. One that only this tool cannot read may well be.
      const blocks = isUnjudgeable(fault) && directions.length > 0;
      unjudged ||= blocks;
      const rule = blocks ? schemaRules.unjudgeable : schemaRules.earlierUnreadable;
      grounds.push(alone(earlierUnusable(current, version, fault, rule)));
      continue;
    }
    const comparison = { format: current.project.library.format(current.format), before, after, ...settings };
    for (const conflict of directions.flatMap((direction) => compareVersions(comparison, direction))) {
      // A remark is the same in both directions, and is old news for any version but the newest.
      const cause = isBreaking(conflict) ? causeOf(conflict) : `${conflict.rule.id} ${spanKey(conflict.span)}`;
      if (causes.has(cause) || (compared && !isBreaking(conflict))) continue;
      causes.add(cause);
      // What only an older version misses may be what the author has just taken out, and is not put back.
      const problem = compared ? { ...conflict, repair: undefined } : conflict;
      grounds.push({ problem, against: version.label, versions: { before, after } });
    }
    newest ??= { comparison, version, position, faults };
    compared = true;
  }

  const breaks = grounds.some(({ problem }) => isBreaking(problem));
  if (breaks && previous?.format === current.format) grounds.push(...missingImportNotes(current, previous).map(alone));
  const verdict = breaks ? "incompatible" : unjudged ? "unknown" : compared ? "compatible" : "new";
  if (!newest) return { verdict, grounds: [...problems.map(alone), ...grounds] };

  const { comparison, version, faults } = newest;
  const refusals: Conflict[] = grounds.map(({ problem }) => problem).filter(isConflict);
  const older = historyAfter(newest.position, subject);
  const harms = harmsSince({ current, earlier: version, comparison, directions, older, refusals });
  const own = problems.filter((problem) => isNews(problem, [...faults, ...harms.map((harm) => harm.problem)]));
  return { verdict, comparison, grounds: withoutEnvelopeTwins([...own.map(alone), ...grounds, ...harms], comparison) };
}

function alone(problem: Problem): Ground {
  return { problem };
}

/** A risk that the last version had too, or that a comparison has told of, must not block this change. */
function isNews({ rule, path }: Problem, known: readonly Problem[]): boolean {
  return rule.severity !== "risky" || !known.some((other) => other.rule.id === rule.id && other.path === path);
}

/** For a version that could not be built. */
export function refusal(version: Version, problems: readonly Problem[]): Pick<Judgement, "verdict" | "findings"> {
  const findings = withCauses(version, problems).map((problem) => findingOf(problem, version.project.cwd));
  return { verdict: verdictOf(problems), findings };
}

function verdictOf(problems: readonly Problem[]): Verdict {
  return problems.some(isBreaking) ? "invalid" : "unknown";
}

function withCauses(version: Version, problems: readonly Problem[]): Problem[] {
  const undefinedName = problems.some(({ rule }) => rule === schemaRules.undefinedName);
  return [...problems, ...(undefinedName ? missingImportNotes(version) : [])];
}
