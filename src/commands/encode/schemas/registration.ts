import type { EncodeOptions } from "../../../messages/records/encode-options.js";
import type { NoteEvent } from "../../../messages/records/events.js";
import { note } from "../../../messages/records/record.js";
import type { SchemaSource } from "../../../messages/schemas/schema-source.js";
import type { Contract } from "../../../registry/contracts/contract.js";
import { resolveContract } from "../../../registry/contracts/inheritance.js";
import type { Registry } from "../../../registry/registry.js";
import { versionLabel } from "../../../registry/resolve.js";
import { SchemaproofError } from "../../../text/errors.js";
import { type RegisterReport, type RegisterResult, register } from "../../register/index.js";
import { requireRegisteredVersion } from "./registered-version.js";
import { requireNoWriteRules } from "./rules.js";

/**
 * Finds the id of a schema file. With `autoRegister`, it first runs `register` on the file and its imports. A dry run
 * gives no id. `declared` is the contract of the file's entry in the config.
 */
export async function* findOrRegisterId(
  file: string,
  declared: Contract,
  options: EncodeOptions,
  source: SchemaSource,
): AsyncGenerator<NoteEvent, number | undefined> {
  if (!options.autoRegister) {
    const found = await requireRegisteredVersion(file, options, await source.registry.open());
    if (!options.ignoreRules) requireNoWriteRules(found.ruleSet, `${versionLabel(found)} has`);
    return found.id;
  }

  const run = (dryRun: boolean): Promise<RegisterReport> => register({ ...options, paths: [file], dryRun });
  const checkRules = async (own: RegisterResult): Promise<void> => {
    if (!options.ignoreRules) await requireNoRulesInRegistry(await source.registry.open(), own, declared);
  };
  const plan = await run(true);
  if (plan.stoppedBy) throw plan.stoppedBy;
  const planned = ownResult(plan);
  if (planned.id === null && plan.outcome !== "pass") throw refusedError(file, plan);
  await checkRules(planned);
  if (options.dryRun) return void (yield* describePlan(plan));
  if (planned.id !== null) return planned.id;

  const report = await run(false);
  for (const { outcome, file: each, subject, version, id } of report.results) {
    if (outcome === "created")
      yield note(`Registered ${each} in ${report.registry} as ${subject}@${version}, with the id ${id}.`);
  }
  if (report.stoppedBy) throw report.stoppedBy;
  const own = ownResult(report);
  if (own.id === null) throw refusedError(file, report);
  // The schema is registered, so what failed is that the server dropped part of its contract.
  if (report.outcome === "fail") yield note(mainProblem(report));
  // A server may add rules from settings that these credentials cannot read.
  await checkRules(own);
  return own.id;
}

/** Checks the rules of the version that the registry holds or, for a new one, those that it would be given. */
async function requireNoRulesInRegistry(
  registry: Registry,
  { file, subject, version }: RegisterResult,
  declared: Contract,
): Promise<void> {
  const stored = await registry.version(subject, version ?? "latest");
  if (version !== null) requireNoWriteRules(stored?.ruleSet, `${versionLabel({ subject, version })} has`);
  else {
    const { ruleSet } = resolveContract(declared, stored, await registry.compatConfig(subject));
    requireNoWriteRules(ruleSet, `under the subject ${subject}, ${file} would get`);
  }
}

function describePlan(plan: RegisterReport): NoteEvent[] {
  const { file, subject, version, id } = ownResult(plan);
  if (id !== null)
    return [
      note(`Nothing would be registered: ${plan.registry} has ${file} as ${subject}@${version}, with the id ${id}.`),
    ];
  return plan.results
    .filter(({ outcome }) => outcome === "created")
    .map((each) => note(`Would register ${each.file} in ${plan.registry} under the subject ${each.subject}.`));
}

function refusedError(file: string, report: RegisterReport): SchemaproofError {
  return new SchemaproofError(`${file} could not be registered. ${mainProblem(report)}`.trim(), {
    fix: `Run schemas register ${file} --dry-run to see all that stands in the way.`,
  });
}

function mainProblem({ results }: RegisterReport): string {
  return results.flatMap(({ findings }) => findings).find(({ severity }) => severity !== "info")?.message ?? "";
}

/** The result for the named file, which comes after those for its imports. */
function ownResult({ results }: RegisterReport): RegisterResult {
  const own = results.at(-1);
  if (!own) throw new Error("A file that was named has a result.");
  return own;
}
