import { bundleOf } from "../../compat/bundle.js";
import { SchemaproofError } from "../../errors.js";
import type { BundledSchema } from "../../formats/codecs.js";
import type { Harm } from "../../formats/wire/harm.js";
import type { Case } from "../../project/case.js";
import { type CheckOptions, type CheckReport, type CheckResult, reportOn } from "../../project/check-compat.js";
import { survey } from "../../project/survey.js";
import type { Version } from "../../project/version.js";
import { sourcesOf } from "../inputs/sources.js";
import { Intake } from "../intake.js";
import { SchemaSource } from "../schema-source.js";
import { targetOf } from "../target.js";
import { FindingCounts } from "./finding-counts.js";
import { ownership } from "./ownership.js";
import { Replayer } from "./replayer.js";

export interface ReplayCheckOptions extends CheckOptions {
  /** Files of recorded messages, of any kind that `replay` reads. */
  readonly replay: readonly string[];
}

/** A check, and then for each changed schema a pass over the messages. The counts move no verdict. */
export async function checkWithReplay(options: ReplayCheckOptions): Promise<CheckReport> {
  const sources = sourcesOf({ ...options, files: options.replay });
  const surveyed = await survey(options);
  const report = await reportOn(surveyed, options);
  const isWorthIt = ({ verdict }: CheckResult): boolean => verdict === "compatible" || verdict === "incompatible";
  if (report.results.filter(isWorthIt).length > 1 && sources.some(({ size }) => size === undefined)) {
    throw new SchemaproofError(
      "--replay reads its messages once for each changed schema, which a pipe does not allow.",
      {
        fix: "Save them in a file, or name one schema.",
      },
    );
  }

  const [source, warnings] = [new SchemaSource(options), new Set(report.warnings)];
  const results: CheckResult[] = [];
  try {
    for (const [index, result] of report.results.entries()) {
      const subject = surveyed.cases[index];
      results.push(subject && isWorthIt(result) ? await counted(result, subject, options, source, warnings) : result);
    }
  } finally {
    await source.close();
  }
  return { ...report, results, warnings: [...warnings] };
}

async function counted(
  result: CheckResult,
  subject: Case,
  options: ReplayCheckOptions,
  source: SchemaSource,
  warnings: Set<string>,
): Promise<CheckResult> {
  const current = subject.current && bundled(subject.current);
  const earlier = [...subject.earlier()].flatMap((version) => {
    const schema = bundled(version);
    return schema && version.build("stored").schema !== undefined ? { schema, name: version.label } : [];
  });
  const [fallback] = earlier;
  if (!current || !fallback) return result;

  const candidate = await targetOf(current, source, {});
  const writers = await Promise.all(earlier.map(({ schema }) => targetOf(schema, source, {})));
  const [writerOf, counts, found] = [ownership(candidate, writers), new FindingCounts(result), new Set<Harm>()];
  const replayers = new Map([candidate, ...writers].map((writer) => [writer, new Replayer(candidate, writer)]));
  const intake = await Intake.open(
    { ...options, files: options.replay },
    { source, fallback, takesList: candidate.type.takesList, onNote: ({ text }) => warnings.add(text) },
  );
  let unreadable = 0;
  await intake.each((message) => {
    if (message.kind === "unreadable") unreadable++;
    const writer = writerOf(message);
    if (!writer) return;
    if (found.size > 0) found.clear();
    replayers.get(writer)?.judge(message, found);
    counts.add(found);
  });
  if (unreadable > 0)
    warnings.add(
      `For ${result.file}, ${unreadable} of the recorded messages cannot be read and are not counted. schemas decode says why.`,
    );
  return counts.result();
}

function bundled({ format, linked: { unit } }: Version): BundledSchema | undefined {
  return unit && { format, bundle: bundleOf(unit) };
}
