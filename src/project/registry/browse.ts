import type { Registry, RulesInForce, SubjectVersion } from "../../registry/registry.js";
import { subjectMatcher } from "../../registry/subject-names.js";
import { remember } from "../../text/collections.js";
import { type DiffResult, diffBetween } from "../diff.js";
import { Project } from "../project.js";
import type { ListOptions } from "./list.js";
import { withRegistry } from "./open.js";
import { readableText } from "./pull/out-files.js";
import { noSuchSubject, StoredVersions } from "./stored-versions.js";

/** One version, with what a person wants to know around it. */
export interface Page {
  readonly version: SubjectVersion;
  readonly versions: readonly number[];
  readonly rules: RulesInForce;
  /** The schema, laid out for reading. */
  readonly text: string;
  /** Absent for the first version. */
  diff(): Promise<{ readonly since: number; readonly result: DiffResult } | undefined>;
}

/** A registry that is read a version at a time, as somebody looks through it. */
export class Shelf {
  private readonly stored: StoredVersions;
  private readonly overviews = new Map<string, Promise<[number[], RulesInForce]>>();

  constructor(
    project: Project,
    readonly registry: Registry,
    readonly subjects: readonly string[],
    private readonly options: ListOptions,
  ) {
    this.stored = new StoredVersions(project, registry);
  }

  /** `age` counts back from the newest version, and stops at the oldest. */
  async page(subject: string, age: number): Promise<Page> {
    const { registry, stored } = this;
    const [versions, rules] = await remember(this.overviews, subject, () =>
      Promise.all([registry.versions(subject, this.options), registry.rules(subject)]),
    );
    const index = Math.max(0, versions.length - 1 - age);
    const fetch = async (at: number): Promise<SubjectVersion | undefined> => {
      const version = versions[at];
      return version === undefined ? undefined : stored.resolver.fetch({ subject, version });
    };
    const version = await fetch(index);
    if (!version) throw await noSuchSubject(registry, subject);
    const diff: Page["diff"] = async () => {
      const before = await fetch(index - 1);
      if (!before) return undefined;
      const [earlier, current] = await Promise.all([stored.versionOf(before), stored.versionOf(version)]);
      return { since: before.version, result: diffBetween(earlier, current, { ...rules, normalised: true }) };
    };
    return { version, versions, rules, text: readableText(version), diff };
  }
}

export function withShelf<T>(
  options: ListOptions & { readonly glob?: string },
  browse: (shelf: Shelf) => Promise<T>,
): Promise<T> {
  const project = Project.open(options);
  return withRegistry(project, async (registry) => {
    const subjects = (await registry.subjects(options)).filter(subjectMatcher(options.glob ?? "*"));
    return browse(new Shelf(project, registry, subjects, options));
  });
}
