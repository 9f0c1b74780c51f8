import type { Problem } from "../../compat/finding.js";
import { isTransitive, type Level } from "../../compat/level.js";
import { schemaRules } from "../../compat/schema-rules.js";
import { isInGroup } from "../../registry/groups.js";
import {
  type Answer,
  Forbidden,
  type Reference,
  type Registry,
  type Rules,
  type SubjectVersion,
} from "../../registry/registry.js";
import { MissingReference } from "../../registry/resolve.js";
import { remember } from "../../text/collections.js";
import { startOf } from "../../text/source.js";
import type { Case } from "../case.js";
import type { Overrides } from "../options.js";
import type { Project } from "../project.js";
import { settingsFor } from "../settings.js";
import type { Version } from "../version.js";
import { configuredRules } from "./configured-rules.js";
import { referencesOf, sentAs } from "./payload.js";
import { registryRules } from "./rules.js";
import { reprintOf, saysTheSame } from "./sameness.js";
import { StoredVersions } from "./stored-versions.js";
import { SubjectDoubts } from "./subject-doubts.js";
import type { Submission } from "./submissions.js";

/** Where one file stands in a registry. */
export interface Step {
  readonly submission: Submission;
  readonly case: Case;
  /** Absent where the subject could not be read. */
  readonly rules?: Rules;
  readonly latest?: SubjectVersion;
  /** The version that already says what the file says. */
  readonly held?: SubjectVersion;
}

export interface PlanOptions extends Overrides {
  readonly normalize?: boolean;
  /** Whether a server is asked for its own verdict. */
  readonly asksServer: boolean;
}

/** Reads what a registry holds for each submission. It writes nothing. */
export async function planFor(
  project: Project,
  registry: Registry,
  submissions: readonly Submission[],
  options: PlanOptions,
): Promise<Step[]> {
  const planner = new Planner(project, registry, new SubjectDoubts(registry, submissions), options);
  let done = 0;
  const steps = submissions.map(async (submission) => {
    const step = await planner.stepOf(submission);
    project.options.progress?.(`Checking ${++done} of ${submissions.length} schemas`);
    return step;
  });
  return Promise.all(steps);
}

interface Question {
  readonly submission: Submission;
  readonly rules: Rules;
  readonly latest: SubjectVersion | undefined;
  /** Absent while an import is not registered. */
  readonly references: readonly Reference[] | undefined;
}

/** Up to this many versions are asked for by number, which saves the request for their list. */
const FEW_VERSIONS = 5;

class Planner {
  private readonly steps = new Map<Submission, Promise<Step>>();
  private readonly stored: StoredVersions;

  constructor(
    private readonly project: Project,
    private readonly registry: Registry,
    private readonly doubts: SubjectDoubts,
    private readonly options: PlanOptions,
  ) {
    this.stored = new StoredVersions(project, registry);
  }

  stepOf(submission: Submission): Promise<Step> {
    return remember(this.steps, submission, () =>
      this.read(submission).catch((error: unknown) => {
        if (!(error instanceof Forbidden || error instanceof MissingReference)) throw error;
        const rule = error instanceof Forbidden ? registryRules.forbidden : schemaRules.unjudgeable;
        const span = startOf(submission.current.schema.file.source);
        return this.blocked(submission, { rule, span, message: error.message, fix: error.fix });
      }),
    );
  }

  private async read(submission: Submission): Promise<Step> {
    const { subject } = submission;
    const [latest, rules] = await Promise.all([
      this.stored.resolver.fetch({ subject, version: -1 }),
      this.registry.rules(subject),
    ]);
    const doubt = latest ? undefined : await this.doubts.about(submission);
    if (doubt) return this.blocked(submission, doubt);

    const question = { submission, rules, latest, references: await this.heldReferences(submission) };
    if (latest && (await this.matchAmong([latest], question))) return this.unchanged(question, latest);
    const versions = latest ? await this.liveVersions(latest) : [];
    const pending = await this.unregisteredPredecessors(submission);
    const older = await this.matchAmong(versions.slice(1), question);
    const answer = older || pending.length > 0 ? undefined : await this.ask(question);
    // What a server accepts anyway need not be looked up. What it refuses, it may hold in another spelling.
    const held = older ?? (answer?.accepted ? undefined : await this.lookUp(question));
    if (held) return this.unchanged(question, held);

    const rivals = versions.filter((each) => isInGroup(rules, latest?.metadata, each));
    return this.changed(
      question,
      [...pending, ...(await Promise.all(rivals.map((each) => this.stored.versionOf(each))))],
      answer,
    );
  }

  private unchanged({ submission, rules, latest }: Question, held: SubjectVersion): Step {
    const { current } = submission;
    const isOlder = latest && held.version !== latest.version && !current.schema.entry?.versions;
    const standing = { notes: isOlder ? [olderVersion(current, held, latest)] : [] };
    return {
      submission,
      rules,
      latest,
      held,
      case: { ...this.caseOf(submission, rules), status: "unchanged", standing },
    };
  }

  /** `history` is newest first. */
  private changed(
    { submission, rules, latest }: Question,
    history: readonly Version[],
    answer: Answer | undefined,
  ): Step {
    const plain = this.caseOf(submission, rules);
    const { level, policy } = plain.settings;
    const guardedBy = (guard: Level) => (): readonly Version[] => (isTransitive(guard) ? history : history.slice(0, 1));
    const named = { ...plain.settings, ...configuredRules(plain.schema, this.project.config, this.options) };
    const isOther = named.level !== level || named.policy !== policy;
    const configured = isOther ? { settings: named, earlier: guardedBy(named.level) } : undefined;
    const compared = { previous: history[0], earlier: guardedBy(level), history: () => history };
    return { submission, rules, latest, case: { ...plain, ...compared, standing: { notes: [], answer, configured } } };
  }

  private caseOf({ current, subject }: Submission, rules?: Rules): Case {
    const { schema } = current;
    const { level = rules?.level, policy = rules && (rules.policy ?? "STRICT") } = this.options;
    const settings = settingsFor(schema, this.project.config, { ...this.options, level, policy });
    return {
      schema,
      subject,
      settings,
      status: "changed",
      current,
      previous: undefined,
      earlier: () => [],
      history: () => [],
    };
  }

  private blocked(submission: Submission, obstacle: Problem): Step {
    return { submission, case: { ...this.caseOf(submission), standing: { notes: [], obstacle } } };
  }

  private async heldReferences(submission: Submission): Promise<Reference[] | undefined> {
    const imported = submission.imports.flatMap(({ target }) => ("version" in target ? [] : this.stepOf(target)));
    const versions = new Map((await Promise.all(imported)).map((step) => [step.submission, step.held?.version]));
    return submission.cycle ? undefined : referencesOf(submission, (each) => versions.get(each));
  }

  private async matchAmong(
    versions: readonly SubjectVersion[],
    { submission, references, rules }: Question,
  ): Promise<SubjectVersion | undefined> {
    if (!references) return undefined;
    // Versions from before a registry began to normalise are as they were written.
    const forms = this.options.normalize ? [true] : rules.normalize ? [false, true] : [false];
    for (const candidate of versions) {
      const stored = await this.stored.versionOf(candidate);
      if (forms.some((normalize) => saysTheSame(submission.current, references, stored, normalize))) return candidate;
    }
    return undefined;
  }

  private async lookUp({ submission, references, latest }: Question): Promise<SubjectVersion | undefined> {
    if (!latest || !references || reprintOf(submission.current, false) === undefined) return undefined;
    return this.registry.lookup(submission.subject, sentAs(submission, references), {
      normalize: this.options.normalize,
    });
  }

  /** Newest first. They will be the subject's latest versions by the time that this one is registered. */
  private async unregisteredPredecessors({ predecessor }: Submission): Promise<Version[]> {
    if (!predecessor) return [];
    const { held } = await this.stepOf(predecessor);
    return [...(held ? [] : [predecessor.current]), ...(await this.unregisteredPredecessors(predecessor))];
  }

  /** Newest first. */
  private async liveVersions(latest: SubjectVersion): Promise<SubjectVersion[]> {
    const { subject } = latest;
    const numbers =
      latest.version > FEW_VERSIONS
        ? await this.registry.versions(subject)
        : Array.from({ length: FEW_VERSIONS }, (_, index) => index + 1);
    const older = numbers.filter((version) => version < latest.version).reverse();
    const fetched = await Promise.all(older.map((version) => this.registry.version(subject, version)));
    return [latest, ...fetched.filter((each) => each !== undefined)];
  }

  private async ask({ submission, references, latest, rules }: Question): Promise<Answer | undefined> {
    const { asksServer, normalize } = this.options;
    const { level, policy } = this.caseOf(submission, rules).settings;
    const isServersQuestion = references && level === rules.level && policy === (rules.policy ?? "STRICT");
    if (!asksServer || !this.registry.isRemote || !isServersQuestion) return undefined;
    if (reprintOf(submission.current, false) === undefined) return undefined;
    // Registration hands the latest version's metadata on. A check does not, unless it is sent along.
    const schema = { ...sentAs(submission, references), metadata: latest?.metadata };
    const answer = await this.registry.check(submission.subject, schema, { normalize });
    // With nothing to compare, some servers say yes without reading the schema.
    return answer?.accepted && (!latest || level === "NONE") ? undefined : answer;
  }
}

function olderVersion({ schema }: Version, held: SubjectVersion, latest: SubjectVersion): Problem {
  return {
    rule: registryRules.olderVersion,
    span: startOf(schema.file.source),
    message: `This matches an older version, ${held.version}. Registering it adds nothing, and version ${latest.version} stays the latest.`,
  };
}
