import type { NoteEvent } from "../../messages/records/events.js";
import type { EncodeOptions } from "../../messages/records/options.js";
import { note } from "../../messages/records/record.js";
import { SchemaproofError } from "../../text/errors.js";
import { type RegisterReport, type RegisterResult, register } from "../register/index.js";

/** Finds the id of a schema file. With `autoRegister`, it first runs `register` on the file and its imports. */
export async function* findOrRegisterId(file: string, options: EncodeOptions): AsyncGenerator<NoteEvent, number> {
  const run = (more: { dryRun: boolean; subject?: string }) => register({ ...options, paths: [file], ...more });
  const report = await run({ dryRun: !options.autoRegister });
  for (const { outcome, file: each, subject, version, id } of report.dryRun ? [] : report.results) {
    if (outcome === "created")
      yield note(`Registered ${each} in ${report.registry} as ${subject}@${version}, with the id ${id}.`);
  }
  if (report.stoppedBy) throw report.stoppedBy;
  const own = ownResult(report);
  if (own.id !== null) return own.id;

  if (options.autoRegister) {
    const finding = report.results.flatMap(({ findings }) => findings).find(({ severity }) => severity !== "info");
    const fix = `Run schemas register ${file} --dry-run to see all that stands in the way.`;
    throw new SchemaproofError(`${file} could not be registered. ${finding?.message ?? ""}`.trim(), { fix });
  }
  // A file is often named after its topic, so try `<name>-value` too: a schema's id is the same under every subject.
  const underTopic =
    options.subject === undefined && ownResult(await run({ dryRun: true, subject: `${own.subject}-value` }));
  if (underTopic && underTopic.id !== null) return underTopic.id;
  throw new SchemaproofError(`${file} is not registered in ${report.registry} under the subject ${own.subject}.`, {
    fix: "Name its subject with --subject, register it with --auto-register, or write it bare with --framing none.",
  });
}

/** The result for the named file, which comes after those for its imports. */
function ownResult({ results }: RegisterReport): RegisterResult {
  const own = results.at(-1);
  if (!own) throw new Error("A file that was named has a result.");
  return own;
}
