import { planSteps, type RegistryStep } from "../../../check/registry/steps.js";
import { listSubmissions } from "../../../check/registry/submissions.js";
import type { EncodeOptions } from "../../../messages/records/encode-options.js";
import { Project } from "../../../project/project.js";
import { Selection, withoutRoots } from "../../../project/selection.js";
import type { Registry, SubjectVersion } from "../../../registry/registry.js";
import { SchemaproofError } from "../../../text/errors.js";

/** The newest version that has a file's text. Its id is right for a message even if `register` would make a newer contract. */
export async function requireRegisteredVersion(
  file: string,
  options: EncodeOptions,
  registry: Registry,
): Promise<SubjectVersion> {
  const project = Project.open(options, ...withoutRoots(options, [file]));
  const selection = new Selection(project, { paths: [file], staged: false, excluded: [] });
  const readStep = async (subject: string | undefined): Promise<RegistryStep> => {
    const submissions = await listSubmissions(selection, registry, { subject });
    // The named file comes after its imports.
    return (await planSteps(selection, registry, submissions, { asksServer: false, ignoresContracts: true })).at(
      -1,
    ) as RegistryStep;
  };
  const { existing, subject, target } = await readStep(options.subject);
  // A file is often named after its topic, so try `<name>-value` too: a schema's id is the same under every subject.
  const found = existing ?? (options.subject === undefined ? (await readStep(`${subject}-value`)).existing : undefined);
  if (found) return found;
  if (target.registry?.serverFailure)
    throw new SchemaproofError(target.registry.serverFailure.message, { fix: "Try again later." });
  throw new SchemaproofError(`${file} is not registered in ${registry.name} under the subject ${subject}.`, {
    fix: "Name its subject with --subject, register it with --auto-register, or write it bare with --framing none. A descriptor set or an edition cannot be looked up: give --subject or --id without --schema.",
  });
}
