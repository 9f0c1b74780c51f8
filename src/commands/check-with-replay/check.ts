import { runCheck } from "../../check/index.js";
import { planCheck } from "../../check/plan.js";
import type { CheckOptions, CheckReport, CheckResult } from "../../check/report.js";
import type { CheckTarget } from "../../check/targets/target.js";
import { toBundle } from "../../compat/bundle.js";
import type { BundledSchema } from "../../formats/codecs.js";
import type { ReadProblem } from "../../formats/shared/wire/read-problem.js";
import { isTombstone } from "../../messages/evidence/empty-input.js";
import { Replayer } from "../../messages/evidence/replayer.js";
import { openSources } from "../../messages/inputs/sources.js";
import { MessageStream } from "../../messages/message-stream.js";
import { type CompiledSchema, compileSchema } from "../../messages/schemas/compiled-schema.js";
import { SchemaSource } from "../../messages/schemas/schema-source.js";
import type { SchemaVersion } from "../../project/version.js";
import { groupBy } from "../../text/collections.js";
import { SchemaproofError } from "../../text/errors.js";
import { joinList } from "../../text/wording.js";
import { FindingCounts } from "./finding-counts.js";
import { createWriterFinder } from "./ownership.js";

export interface ReplayCheckOptions extends CheckOptions {
  /** Files of recorded messages, of any kind that `replay` reads. */
  readonly replay: readonly string[];
}

/** Runs the check, and then reads the messages once for each changed schema. The counts never change a verdict. */
export async function checkWithReplay(options: ReplayCheckOptions): Promise<CheckReport> {
  const sources = openSources({ ...options, files: options.replay });
  const plan = await planCheck(options);
  const report = await runCheck(plan, options);
  const wasCompared = ({ verdict }: CheckResult): boolean => verdict === "compatible" || verdict === "incompatible";
  if (report.results.filter(wasCompared).length > 1 && sources.some(({ size }) => size === undefined)) {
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
    const targets = [...plan.nested, plan].flatMap((each) => each.targets);
    const targetsByFile = groupBy(targets, ({ schema }) => plan.project.show(schema.path));
    for (const result of report.results) {
      // A config in a subfolder may know the schema by another subject than the report does.
      const candidates = targetsByFile.get(result.file)?.filter(({ schema }) => schema.root === result.root) ?? [];
      const target = candidates.findLast(({ subject }) => subject === result.subject) ?? candidates.at(-1);
      results.push(
        target && wasCompared(result) ? await addReplayCounts(result, target, options, source, warnings) : result,
      );
    }
  } finally {
    await source.close();
  }
  return { ...report, results, warnings: [...warnings] };
}

async function addReplayCounts(
  result: CheckResult,
  target: CheckTarget,
  options: ReplayCheckOptions,
  source: SchemaSource,
  warnings: Set<string>,
): Promise<CheckResult> {
  const current = target.current && bundleVersion(target.current);
  const earlier = [...target.earlier()].flatMap((version) => {
    const schema = bundleVersion(version);
    return schema && version.build("stored", target.settings.dialect).schema !== undefined
      ? { schema, name: version.label }
      : [];
  });
  const [fallback] = earlier;
  if (!current || !fallback) return result;

  const candidate = await compileSchema(current, source, {});
  const writers = await Promise.all(earlier.map(({ schema }) => compileSchema(schema, source, {})));
  const findWriter = createWriterFinder(candidate, writers);
  const counts = new FindingCounts(result, candidate.codec);
  const problems = new Set<ReadProblem>();
  const replayers = new Map<CompiledSchema, Replayer>();
  for (const writer of [candidate, ...writers]) replayers.set(writer, await Replayer.create(candidate, writer));
  const messages = await MessageStream.open(
    { ...options, files: options.replay },
    { source, fallback, valueSchema: candidate, onNote: ({ text }) => warnings.add(text) },
  );
  let unreadable = 0;
  let hasMessage = false;
  await messages.forEachMessage((message) => {
    hasMessage ||= !isTombstone(message);
    if (message.kind === "unreadable") unreadable++;
    const writer = findWriter(message);
    if (!writer) return;
    if (problems.size > 0) problems.clear();
    replayers.get(writer)?.check(message, problems);
    counts.add(problems);
  });
  if (!hasMessage) warnings.add(`--replay found no message in ${joinList(options.replay)}, so nothing was counted.`);
  if (unreadable > 0)
    warnings.add(
      `For ${result.file}, ${unreadable} of the recorded messages cannot be read and are not counted. schemas decode says why.`,
    );
  return counts.result();
}

function bundleVersion({ format, linked: { unit } }: SchemaVersion): BundledSchema | undefined {
  return unit && { format, bundle: toBundle(unit) };
}
