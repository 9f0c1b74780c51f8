import type { Diagnostic } from "../../compat/diagnostic.js";
import type { Dialect } from "../../compat/dialect.js";
import { StoredVersions } from "../../connect/stored-versions.js";
import { declaredContract } from "../../project/contract.js";
import type { Overrides } from "../../project/options.js";
import type { Project } from "../../project/project.js";
import type { Selection } from "../../project/selection.js";
import { resolveDialect } from "../../project/settings.js";
import type { SchemaVersion } from "../../project/version.js";
import { effectivePolicy } from "../../registry/config-json.js";
import { pickContract } from "../../registry/contracts/contract.js";
import { resolveContract } from "../../registry/contracts/inheritance.js";
import { findReservations } from "../../registry/contracts/reserved-fields.js";
import { fillWithheld } from "../../registry/contracts/sensitive.js";
import { fetchLiveVersions } from "../../registry/history.js";
import { preloadVersions, type VersionReader } from "../../registry/preload.js";
import {
  type CompatConfig,
  isSubjectFailure,
  type Reference,
  type Registry,
  ServerFailure,
  type ServerVerdict,
  type SubjectVersion,
} from "../../registry/registry.js";
import { getOrCompute } from "../../text/collections.js";
import type { CheckTarget, RegistryState } from "../targets/target.js";
import { startsMajorVersion } from "../targets/version-files.js";
import { registryRules } from "../verdict/registry-rules.js";
import { configuredCompat } from "./configured-compat.js";
import { DefaultSubjectGuard } from "./default-subject-guard.js";
import { ExistingVersionFinder, type MatchOptions, type SubjectState } from "./existing-version.js";
import { submissionReferences, toSchemaText } from "./payload.js";
import {
  askForVerdict,
  comparedWith,
  diagnoseFailure,
  diagnoseNewGroup,
  diagnoseWhole,
  uncomparedTarget,
} from "./registry-target.js";
import { storedText } from "./same-schema.js";
import { type PendingVersion, SubjectHistory } from "./subject-history.js";
import type { Submission } from "./submissions.js";

/** One file beside its subject in the registry. The members of `SubjectState` are absent where that could not be read. */
export interface RegistryStep extends Partial<SubjectState> {
  readonly submission: Submission;
  readonly subject: string;
  readonly target: CheckTarget;
  /** The registered version that is the same schema as the file, if there is one. */
  readonly existing?: SubjectVersion;
}

export interface StepOptions extends Pick<Overrides, "level" | "policy">, MatchOptions {
  /** Whether a server is asked for its own verdict. */
  readonly asksServer: boolean;
}

/** Reads each submission's subject from the registry, and makes its check target. It writes nothing. */
export async function planSteps(
  selection: Selection,
  registry: Registry,
  submissions: readonly Submission[],
  options: StepOptions,
): Promise<RegistryStep[]> {
  const { project } = selection;
  const dialect = resolveDialect(project.config, project.options, await registry.knownDialect());
  const reader = await preloadVersions(registry, submissions.length);
  const guard = new DefaultSubjectGuard(selection, registry, reader, submissions);
  const planner = new StepPlanner(project, registry, reader, guard, dialect, options);
  let done = 0;
  const steps = submissions.map(async (submission) => {
    const step = await planner.plan(submission);
    project.options.progress?.(`Checking ${++done} of ${submissions.length} schemas`);
    return step;
  });
  return Promise.all(steps);
}

type ServerAnswer = Pick<RegistryState, "serverVerdict" | "serverFailure"> & Pick<RegistryStep, "existing">;

class StepPlanner {
  private readonly pending = new Map<Submission, Promise<PendingVersion | undefined>>();
  private readonly histories = new Map<string, Promise<SubjectHistory>>();
  private readonly steps = new Map<Submission, Promise<RegistryStep>>();
  private readonly stored: StoredVersions;
  private readonly finder: ExistingVersionFinder;

  constructor(
    private readonly project: Project,
    private readonly registry: Registry,
    private readonly reader: VersionReader,
    private readonly guard: DefaultSubjectGuard,
    private readonly dialect: Dialect,
    private readonly options: StepOptions,
  ) {
    this.stored = new StoredVersions(project, reader);
    this.finder = new ExistingVersionFinder(registry, this.stored, dialect, options);
  }

  plan(submission: Submission): Promise<RegistryStep> {
    return getOrCompute(this.steps, submission, () =>
      this.read(submission).catch((error: unknown) => {
        if (!isSubjectFailure(error)) throw error;
        const failure = diagnoseFailure(submission.current.schema.file.source, error);
        return this.unread(
          submission,
          error instanceof ServerFailure ? { registry: { serverFailure: failure } } : { obstacle: failure },
        );
      }),
    );
  }

  private async read(submission: Submission): Promise<RegistryStep> {
    const fetchLatest = (subject: string): Promise<SubjectVersion | undefined> =>
      this.stored.resolver.fetch({ subject, version: -1 });
    const [named, compat] = await Promise.all([
      fetchLatest(submission.subject),
      this.registry.compatConfig(submission.subject),
    ]);
    const subject = compat.alias ?? submission.subject;
    const latest = compat.alias === undefined ? named : await fetchLatest(subject);
    const obstacle = latest ? undefined : await this.guard.check(submission);
    if (obstacle) return this.unread(submission, { obstacle });

    const references = await this.registeredReferences(submission);
    const pending = await this.unregisteredPredecessors(submission);
    const previous = pending?.contract ?? latest;
    const sent = fillWithheld(declaredContract(this.project, submission.current.schema), latest);
    const state = {
      submission,
      subject,
      compat,
      latest,
      references,
      sent,
      contract: resolveContract(sent, previous, compat),
    };
    if (latest && (await this.finder.among([latest], state))) return this.unchanged(state, latest);
    const registered = await getOrCompute(
      this.histories,
      subject,
      async () => new SubjectHistory(latest ? await fetchLiveVersions(this.reader, latest) : [], this.stored),
    );
    const older = await this.finder.inHistory(registered, state);
    const { existing, ...answer } = older
      ? { existing: older }
      : await this.askRegistry(state, registered, pending !== undefined);
    if (existing) return this.unchanged(state, existing);

    return this.changed(state, await registered.loadGroup(compat, state.contract, pending), {
      ...answer,
      reservations: findReservations(compat, previous, state.contract),
    });
  }

  private async unchanged(state: SubjectState, existing: SubjectVersion): Promise<RegistryStep> {
    const { submission, compat, latest } = state;
    const isOlder = latest !== undefined && existing.version !== latest.version;
    const notes =
      isOlder && !submission.current.schema.versions ? [diagnoseOlderVersion(submission, existing, latest)] : [];
    const registry = {
      contract: pickContract(existing),
      latest: isOlder && !submission.isSuperseded ? await this.stored.load(latest) : undefined,
    };
    return {
      ...state,
      existing,
      target: { ...this.baseTarget(submission, compat), status: "unchanged", notes, registry },
    };
  }

  /** `history` is newest first. */
  private async changed(
    state: SubjectState,
    history: Iterable<SchemaVersion>,
    known: RegistryState,
  ): Promise<RegistryStep> {
    const { submission, compat, latest, contract } = state;
    const target = this.baseTarget(submission, compat);
    const { level, policy } = target.settings;
    const named = { ...target.settings, ...configuredCompat(target.schema, this.project.config, this.options) };
    const differs = named.level !== level || named.policy !== policy;
    const configured = differs ? { settings: named, earlier: comparedWith(history, named.level).earlier } : undefined;
    const compared = comparedWith(history, level);
    const opensGroup = latest !== undefined && !compared.previous;
    const notes = [
      ...majorVersionNotes(submission),
      ...(opensGroup ? [diagnoseNewGroup(submission.current, state.subject, compat)] : []),
    ];
    const registry = {
      ...known,
      configured,
      contract,
      latest: opensGroup ? await this.stored.load(latest) : undefined,
    };
    return { ...state, target: { ...target, ...compared, notes, registry } };
  }

  private baseTarget({ current, subject }: Submission, compat?: CompatConfig): CheckTarget {
    return uncomparedTarget(current, subject, compat, this.dialect, this.options);
  }

  private unread(submission: Submission, why: { obstacle: Diagnostic } | { registry: RegistryState }): RegistryStep {
    return {
      submission,
      subject: submission.subject,
      target: { ...this.baseTarget(submission), ...why },
    };
  }

  private async registeredReferences(submission: Submission): Promise<Reference[] | undefined> {
    const imported = submission.imports.flatMap(({ target }) => ("version" in target ? [] : this.plan(target)));
    const versions = new Map((await Promise.all(imported)).map((step) => [step.submission, step.existing]));
    return submission.cycle ? undefined : submissionReferences(submission, (each) => versions.get(each));
  }

  private unregisteredPredecessors({ predecessor }: Submission): Promise<PendingVersion | undefined> | undefined {
    return (
      predecessor &&
      getOrCompute(this.pending, predecessor, async () => {
        const { existing, contract } = await this.plan(predecessor);
        const earlier = await this.unregisteredPredecessors(predecessor);
        return existing ? earlier : { version: predecessor.current, contract, earlier };
      })
    );
  }

  /** The registry may have the schema in another spelling, which only a lookup shows. That is likely if it refuses it. */
  private async askRegistry(
    state: SubjectState,
    registered: SubjectHistory,
    waitsForPredecessor: boolean,
  ): Promise<ServerAnswer> {
    try {
      const looksUpFirst = await this.finder.isWorthLookingUp(registered, state);
      const found = looksUpFirst ? await this.finder.lookUp(state) : undefined;
      if (found) return { existing: found };
      const serverVerdict = waitsForPredecessor ? undefined : await this.askServer(state);
      return {
        serverVerdict,
        existing: looksUpFirst || serverVerdict?.accepted ? undefined : await this.finder.lookUp(state),
      };
    } catch (error) {
      if (error instanceof ServerFailure)
        return { serverFailure: diagnoseFailure(state.submission.current.schema.file.source, error) };
      throw error;
    }
  }

  private async askServer(state: SubjectState): Promise<ServerVerdict | undefined> {
    const { submission, subject, references, latest, compat, contract } = state;
    const { asksServer, normalize } = this.options;
    const { level, policy } = this.baseTarget(submission, compat).settings;
    const matchesServerSettings = references && level === compat.level && policy === effectivePolicy(compat);
    if (
      !asksServer ||
      !matchesServerSettings ||
      storedText(submission.current, { dialect: this.dialect }) === undefined
    )
      return undefined;
    return askForVerdict(this.registry, subject, toSchemaText(submission, references, contract, this.dialect), {
      compat,
      latest,
      normalize,
    });
  }
}

/** A registry knows nothing of major versions, and its verdict counts. */
function majorVersionNotes({ current, subject, predecessor }: Submission): Diagnostic[] {
  if (!predecessor || !startsMajorVersion(current.project, current.schema, predecessor.current.schema)) return [];
  const message = `This file starts a major version, but a registry compares it with the earlier versions of ${subject} all the same.`;
  return [diagnoseWhole(current, registryRules.majorSharesSubject, message)];
}

function diagnoseOlderVersion({ current }: Submission, existing: SubjectVersion, latest: SubjectVersion): Diagnostic {
  const message = `This matches an older version, ${existing.version}. Registering it adds nothing, and version ${latest.version} stays the latest.`;
  return diagnoseWhole(current, registryRules.olderVersion, message);
}
