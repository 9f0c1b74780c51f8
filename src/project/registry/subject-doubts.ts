import type { Problem } from "../../compat/finding.js";
import { stemOf } from "../../formats/index.js";
import { Forbidden, type Registry } from "../../registry/registry.js";
import { faultOfSubject } from "../../registry/subject-names.js";
import { once } from "../../text/collections.js";
import { startOf } from "../../text/source.js";
import { listOf } from "../../text/wording.js";
import { displayPath } from "../paths.js";
import { registryRules } from "./rules.js";
import type { Submission } from "./submissions.js";

/** Keeps a schema from passing as new only because its subject was guessed wrongly. */
export class SubjectDoubts {
  private readonly claimed: ReadonlySet<string>;
  private readonly listed = once(() =>
    this.registry.subjects().then(
      (subjects) => new Set(subjects),
      (error: unknown) => (error instanceof Forbidden ? undefined : Promise.reject(error)),
    ),
  );

  constructor(
    private readonly registry: Registry,
    submissions: readonly Submission[],
  ) {
    this.claimed = new Set(submissions.map(({ subject }) => subject));
  }

  /** For a submission whose subject the registry lacks. */
  async about({ current, subject, isDefaulted }: Submission): Promise<Problem | undefined> {
    if (!isDefaulted) return undefined;
    const { project, schema } = current;
    const name = stemOf(schema.path);
    const record = project.library.parse(schema.file, schema.format).document?.rootName ?? name;
    const likely = [...new Set([`${name}-value`, `${name}-key`, record, name])].filter(
      (each) => !this.claimed.has(each) && !faultOfSubject(each),
    );
    const present = await Promise.all(likely.map((each) => this.exists(each)));
    const found = likely.filter((_, index) => present[index]);
    if (found.length === 0) return undefined;
    const entry = `{ "files": ${JSON.stringify(displayPath(schema.path, project.root))}, "subject": ${JSON.stringify(found[0])} }`;
    return {
      rule: registryRules.subjectUnclear,
      span: startOf(schema.file.source),
      message: `The registry has no subject ${subject}, but it has ${listOf(found)}. Taking the schema for new would pass every break.`,
      fix: `Name its subject under "schemas" in schemas.config.json: ${entry}`,
    };
  }

  private async exists(subject: string): Promise<boolean> {
    return (await this.listed())?.has(subject) ?? (await this.registry.versions(subject)).length > 0;
  }
}
