import { checkConsumer } from "../../compat/consumers/index.js";
import { consumerRules } from "../../compat/consumers/rules.js";
import { type Diagnostic, effectiveSeverity } from "../../compat/diagnostic.js";
import { withinLimits } from "../../compat/limits.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { formatTitle } from "../../formats/index.js";
import { mainDiagnostic, type SchemaVersion } from "../../project/version.js";
import { groupBy } from "../../text/collections.js";
import { fileStart, spanKey } from "../../text/source.js";
import { joinList, plural } from "../../text/wording.js";
import type { CheckTarget, LiveVersion, TargetResult } from "../targets/target.js";
import { createInUseBuilder, type InUseBuilder } from "./in-use.js";
import { unreadableVersion } from "./notes.js";
import { applyRuleSettings } from "./offline.js";
import { withoutPrivateText } from "./private-imports.js";

/** Whether a consumer's schema can read every live version of its subject. Each cause is reported once. */
export function checkAsConsumer(
  target: CheckTarget,
  reader: SchemaVersion,
  live: readonly LiveVersion[],
): TargetResult {
  const build = createInUseBuilder(target.settings.dialect);
  const found = live.flatMap((writer, index) =>
    readVersion(target, build, reader, writer.schema, live[index - 1]?.schema).map((diagnostic) => ({
      ...writer,
      diagnostic,
    })),
  );
  const causeKey = ({ rule, cause, path, span, message }: Diagnostic): string =>
    `${rule.id} ${cause?.id} ${path} ${spanKey(span)} ${cause ? "" : message}`;
  const diagnostics = [...groupBy(found, ({ diagnostic }) => causeKey(diagnostic)).values()].flatMap((same) =>
    same.slice(-1).map(({ diagnostic, schema }) => {
      if (diagnostic.rule === schemaRules.unjudgeable) return diagnostic;
      const versions = [...new Set(same.map(({ version }) => version))];
      return {
        ...diagnostic,
        against: schema.label,
        message: `${diagnostic.message} This concerns ${versionsText(versions)}.`,
      };
    }),
  );

  const listVersions = (matches: (diagnostic: Diagnostic) => boolean): Set<number> =>
    new Set(found.filter(({ diagnostic }) => matches(diagnostic)).map(({ version }) => version));
  const unreadable = listVersions(({ rule }) => rule === consumerRules.cannotRead);
  const unjudged = listVersions(isIncomplete);
  // Whether the schema can read is the very question, so only a waiver can approve a no.
  const settle = (each: Diagnostic): Diagnostic[] =>
    each.rule === consumerRules.cannotRead || isIncomplete(each)
      ? [each]
      : applyRuleSettings([each], reader.project.config);
  return {
    verdict: found.some(({ diagnostic }) => diagnostic.rule === schemaRules.unjudgeable)
      ? "unknown"
      : unreadable.size > 0
        ? "incompatible"
        : "compatible",
    diagnostics: withoutPrivateText(diagnostics.flatMap(settle), reader, undefined),
    versions: live.map(({ version }) => ({
      version,
      readable: unreadable.has(version) ? false : unjudged.has(version) ? null : true,
    })),
  };
}

function isIncomplete(diagnostic: Diagnostic): boolean {
  const { rule } = diagnostic;
  return (
    rule === schemaRules.unjudgeable ||
    (rule === schemaRules.searchCutShort && effectiveSeverity(diagnostic) !== "info")
  );
}

/** "version 3", or "versions 1 to 4 and 7". */
export function versionsText(versions: readonly number[]): string {
  const runs: number[][] = [];
  for (const version of versions) {
    const run = runs.at(-1);
    if (run?.at(-1) === version - 1) run.push(version);
    else runs.push([version]);
  }
  const parts = runs.flatMap((run) => (run.length > 2 ? `${run[0]} to ${run.at(-1)}` : run.map(String)));
  return `${plural(versions.length, "version")} ${joinList(parts)}`;
}

function readVersion(
  { settings: { dialect }, schema: { file } }: CheckTarget,
  build: InUseBuilder,
  reader: SchemaVersion,
  writer: SchemaVersion,
  former: SchemaVersion | undefined,
): Diagnostic[] {
  const consumer = reader.label;
  if (writer.format !== reader.format) {
    const message = `${consumer} is ${formatTitle(reader.format)}, and cannot read ${formatTitle(writer.format)}.`;
    const fix = "Name the subject and the schema that belong together, or waive this if no such message is left.";
    const noExample = "no message of the other format can be read";
    return [{ rule: consumerRules.cannotRead, span: fileStart(file.source), consumer, message, fix, noExample }];
  }
  const built = build(writer, reader);
  const giveUp = (cause: Diagnostic): Diagnostic[] => [
    unreadableVersion(reader, writer, cause, schemaRules.unjudgeable),
  ];
  const cause = built.schema === undefined ? (mainDiagnostic(built.diagnostics) ?? built.diagnostics[0]) : undefined;
  const ask = (): Diagnostic[] =>
    checkConsumer({
      format: reader.project.parseCache.format(reader.format),
      dialect,
      consumer,
      file,
      asker: "consumer",
      reader: build(reader, writer).schema,
      writer: built.schema,
      formerWriter: former?.format === reader.format ? build(former, reader).schema : undefined,
    });
  return cause ? giveUp(cause) : withinLimits(file, ask, giveUp);
}
