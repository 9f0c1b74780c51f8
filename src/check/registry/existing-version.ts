import type { Dialect } from "../../compat/dialect.js";
import type { StoredVersions } from "../../connect/stored-versions.js";
import { listContractLosses } from "../../registry/contracts/changes.js";
import type { Contract } from "../../registry/contracts/contract.js";
import { contractMatcher } from "../../registry/contracts/inheritance.js";
import type { CompatConfig, NormalizeOption, Reference, Registry, SubjectVersion } from "../../registry/registry.js";
import { versionLabel } from "../../registry/resolve.js";
import { toSchemaText } from "./payload.js";
import { inEveryDialect, isSameSchema, mayBeSameSchema, type StoredForm, storedText } from "./same-schema.js";
import type { SubjectHistory } from "./subject-history.js";
import type { Submission } from "./submissions.js";

/** What has been read of a submission's subject, and what would be sent to it. */
export interface SubjectState {
  readonly submission: Submission;
  /** The submission's subject, or the one that it is an alias of. */
  readonly subject: string;
  readonly compat: CompatConfig;
  readonly latest: SubjectVersion | undefined;
  /** The references that the file would be sent with. Absent while one of its imports is not registered. */
  readonly references: readonly Reference[] | undefined;
  /** The contract that the file would be sent with, and the one that a new version would then get. */
  readonly sent: Contract;
  readonly contract: Contract;
}

export interface MatchOptions extends NormalizeOption {
  /** A version with the file's text counts, whatever its metadata and rules. */
  readonly ignoresContracts?: boolean;
}

/** Finds the version that a registry would return for a file, in place of making a new one. */
export class ExistingVersionFinder {
  constructor(
    private readonly registry: Registry,
    private readonly stored: StoredVersions,
    private readonly dialect: Dialect,
    private readonly options: MatchOptions,
  ) {}

  /** The first of these versions that is the same schema in the dialect. It sends no request. */
  async among(versions: readonly SubjectVersion[], state: SubjectState): Promise<SubjectVersion | undefined> {
    const { submission, references } = state;
    if (!references) return undefined;
    for (const candidate of versions.filter(this.hasContract(state))) {
      const stored = await this.stored.load(candidate);
      if (this.forms(state).some((form) => isSameSchema(submission.current, references, stored, form)))
        return candidate;
    }
    return undefined;
  }

  /** The same for all of a subject's versions. */
  async inHistory(history: SubjectHistory, state: SubjectState): Promise<SubjectVersion | undefined> {
    if (!state.references) return undefined;
    return this.among(await history.findCandidates(state.submission.current, this.forms(state)), state);
  }

  /** Whether a version is so like the file that the registry may have its own reason to take them for one. */
  async isWorthLookingUp(history: SubjectHistory, { submission, references }: SubjectState): Promise<boolean> {
    if (!references) return false;
    const labels = (all: readonly Reference[]): string => all.map(versionLabel).sort().join("\n");
    const candidates = await history.findCandidates(submission.current, inEveryDialect());
    for (const candidate of candidates.filter((each) => labels(each.references) === labels(references)))
      if (mayBeSameSchema(submission.current, await this.stored.load(candidate))) return true;
    return false;
  }

  /** Asks the registry. */
  async lookUp(state: SubjectState): Promise<SubjectVersion | undefined> {
    const { submission, subject, references, latest, sent, contract } = state;
    if (!latest || !references || storedText(submission.current, { dialect: this.dialect }) === undefined)
      return undefined;
    const schema = toSchemaText(submission, references, sent, this.dialect);
    const found = await this.registry.lookup(subject, schema, { normalize: this.options.normalize });
    // A lookup may find a version without the subject's newer defaults, or ignore a contract that the server does not keep.
    return found && (this.hasContract(state)(found) || listContractLosses(contract, found).length === 0)
      ? found
      : undefined;
  }

  /** A registry that normalises may still hold older versions as they were written, so both forms are tried. */
  private forms({ compat }: SubjectState): StoredForm[] {
    const flags = this.options.normalize ? [true] : compat.normalize ? [false, true] : [false];
    return flags.map((normalize) => ({ dialect: this.dialect, normalize }));
  }

  /** The entry of a series of version files gives the newest one its contract. The earlier ones stay as they were registered. */
  private hasContract({ submission, sent, latest, compat }: SubjectState): (stored: Contract) => boolean {
    return submission.isSuperseded || this.options.ignoresContracts
      ? () => true
      : contractMatcher(sent, latest, compat);
  }
}
