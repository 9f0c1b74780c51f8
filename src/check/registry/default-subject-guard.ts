import type { Diagnostic } from "../../compat/diagnostic.js";
import { fileStem } from "../../formats/index.js";
import { displayPath } from "../../project/files/paths.js";
import { Forbidden, type Registry } from "../../registry/registry.js";
import { subjectNameError } from "../../registry/subject-names.js";
import { once } from "../../text/collections.js";
import { fileStart } from "../../text/source.js";
import { joinList } from "../../text/wording.js";
import { registryRules } from "../verdict/registry-rules.js";
import type { Submission } from "./submissions.js";

/**
 * A file without a configured subject gets a default one. If the registry lacks that subject but has a similar one, the
 * default is probably wrong, and calling the schema new would pass any break.
 */
export class DefaultSubjectGuard {
  private readonly usedSubjects: ReadonlySet<string>;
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
    this.usedSubjects = new Set(submissions.map(({ subject }) => subject));
  }

  /** Call it for a submission whose subject is not in the registry. */
  async check({ current, subject, isDefaulted }: Submission): Promise<Diagnostic | undefined> {
    if (!isDefaulted) return undefined;
    const { project, schema } = current;
    const name = fileStem(schema.path);
    const record = project.parseCache.parse(schema.file, schema.format).document?.rootName ?? name;
    const likely = [...new Set([`${name}-value`, `${name}-key`, record, name])].filter(
      (each) => !this.usedSubjects.has(each) && !subjectNameError(each),
    );
    const present = await Promise.all(likely.map((each) => this.exists(each)));
    const found = likely.filter((_, index) => present[index]);
    if (found.length === 0) return undefined;
    const entry = `{ "files": ${JSON.stringify(displayPath(schema.path, project.root))}, "subject": ${JSON.stringify(found[0])} }`;
    return {
      rule: registryRules.subjectUnclear,
      span: fileStart(schema.file.source),
      message: `The registry has no subject ${subject}, but it has ${joinList(found)}. Taking the schema for new would pass every break.`,
      fix: `Name its subject under "schemas" in schemas.config.json: ${entry}`,
    };
  }

  private async exists(subject: string): Promise<boolean> {
    return (await this.listed())?.has(subject) ?? (await this.registry.versions(subject)).length > 0;
  }
}
