import { SchemaproofError } from "../../errors.js";
import { type RegisterReport, type RegisterResult, register } from "../../project/registry/register.js";
import type { NoteEvent } from "../events.js";
import type { EncodeOptions } from "../options.js";
import { note } from "../record.js";

/** The id of a schema's file. With `autoRegister` it is registered, with its imports, just as `register` would. */
export async function* registeredId(file: string, options: EncodeOptions): AsyncGenerator<NoteEvent, number> {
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
  // A file is often named for its topic, and only its id is wanted here, which is the same under any subject.
  const underTopic =
    options.subject === undefined && ownResult(await run({ dryRun: true, subject: `${own.subject}-value` }));
  if (underTopic && underTopic.id !== null) return underTopic.id;
  throw new SchemaproofError(`${file} is not registered in ${report.registry} under the subject ${own.subject}.`, {
    fix: "Name its subject with --subject, register it with --auto-register, or write it bare with --framing none.",
  });
}

/** Dependencies come first. */
function ownResult({ results }: RegisterReport): RegisterResult {
  const own = results.at(-1);
  if (!own) throw new Error("A file that was named has a result.");
  return own;
}
