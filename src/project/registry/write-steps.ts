import { SchemaproofError } from "../../errors.js";
import type { RegistryOptions } from "../../registry/options.js";
import type { Normalize, Refusal, Registered, Registry } from "../../registry/registry.js";
import { referencesOf, sentAs } from "./payload.js";
import type { Step } from "./plan.js";
import type { Submission } from "./submissions.js";

export interface Written {
  readonly replies: ReadonlyMap<Step, Registered | Refusal>;
  readonly stoppedBy?: SchemaproofError;
}

class Refused extends Error {}

/** One after another, so that the same files always get their ids in the same order. */
export async function writeSteps(
  registry: Registry,
  steps: readonly Step[],
  { normalize, progress }: Normalize & Pick<RegistryOptions, "progress">,
): Promise<Written> {
  const changed = steps.filter(({ held }) => !held);
  const replies = new Map<Step, Registered | Refusal>();
  if (changed.length === 0) return { replies };
  try {
    await registry.transaction(async (target) => {
      const versions = new Map<Submission, number | undefined>(
        steps.map(({ submission, held }) => [submission, held?.version]),
      );
      for (const [index, step] of changed.entries()) {
        const { submission } = step;
        progress?.(`Registering ${index + 1} of ${changed.length} schemas`);
        const references = referencesOf(submission, (imported) => versions.get(imported)) ?? [];
        const reply = await target.register(submission.subject, sentAs(submission, references), { normalize });
        replies.set(step, reply);
        if (!reply.accepted) throw new Refused();
        versions.set(submission, reply.version);
      }
    });
    return { replies };
  } catch (error) {
    if (!(error instanceof Refused || error instanceof SchemaproofError)) throw error;
    const kept = new Map([...replies].filter(([, { accepted }]) => registry.isRemote || !accepted));
    return { replies: kept, stoppedBy: error instanceof SchemaproofError ? error : undefined };
  }
}

/** Apicurio 2 knows a schema by its text alone. */
export function ignoredReferences(replies: Written["replies"]): string[] {
  return [...replies].flatMap(([{ latest }, reply]) =>
    reply.accepted && !reply.existed && latest?.version === reply.version && latest.references.length > 0
      ? `The server made no new version of ${latest.subject}, which still refers to the earlier versions of its imports.`
      : [],
  );
}
