import type { StoredVersions } from "../../connect/stored-versions.js";
import type { SchemaVersion } from "../../project/version.js";
import { type Contract, type ContractConfig, getProperty } from "../../registry/contracts/contract.js";
import { isSameGroup } from "../../registry/contracts/inheritance.js";
import type { SubjectVersion } from "../../registry/registry.js";
import { getOrCompute, groupByEach } from "../../text/collections.js";
import { type StoredForm, storedText } from "./same-schema.js";

/** The key of the versions that could not be loaded. Any file may be one of them. */
const UNLOADED = Symbol();

type TextIndex = ReadonlyMap<string | typeof UNLOADED, readonly SubjectVersion[]>;

/** A version file that `register` would send first. It links to the one before it, so that all files share one list. */
export interface PendingVersion {
  readonly version: SchemaVersion;
  readonly contract: Contract | undefined;
  readonly earlier: PendingVersion | undefined;
}

/** The live versions of a subject. They are loaded and indexed once, however many version files the subject has. */
export class SubjectHistory {
  private readonly byDialect = new Map<string, Promise<TextIndex>>();
  private readonly byGroup = new Map<string | undefined, Promise<SchemaVersion[]>>();

  /** `versions` are newest first, and so is every result. */
  constructor(
    private readonly versions: readonly SubjectVersion[],
    private readonly stored: StoredVersions,
  ) {}

  /** The only versions that `isSameSchema` can take for a file in these forms: those with its text, as written or reprinted. */
  async findCandidates(current: SchemaVersion, forms: readonly StoredForm[]): Promise<SubjectVersion[]> {
    const found = new Set<SubjectVersion>();
    for (const form of this.versions.length > 0 ? forms : []) {
      const index = await getOrCompute(this.byDialect, form.dialect.name, () => this.indexTexts(form));
      for (const key of [UNLOADED, ...listTexts(current, form)] as const)
        for (const version of index.get(key) ?? []) found.add(version);
    }
    return [...found].sort((a, b) => b.version - a.version);
  }

  /** The pending and the live versions that a schema with this contract is compared with. */
  async loadGroup(
    config: ContractConfig,
    contract: Contract,
    pending: PendingVersion | undefined,
  ): Promise<Iterable<SchemaVersion>> {
    const isMember = (other: Contract = {}): boolean => isSameGroup(config, contract, other);
    const value = config.group === undefined ? undefined : getProperty(contract.metadata, config.group);
    const live = await getOrCompute(this.byGroup, value, () =>
      Promise.all(this.versions.filter(isMember).map((each) => this.stored.load(each))),
    );
    return {
      *[Symbol.iterator]() {
        for (let each = pending; each; each = each.earlier) if (isMember(each.contract)) yield each.version;
        yield* live;
      },
    };
  }

  private async indexTexts({ dialect }: StoredForm): Promise<TextIndex> {
    // The failure is reported by whoever then needs that version.
    const loaded = await Promise.all(this.versions.map((each) => this.stored.load(each).catch(() => undefined)));
    const files = new Map(this.versions.map((version, index) => [version, loaded[index]]));
    return groupByEach<SubjectVersion, string | typeof UNLOADED>(this.versions, (version) => {
      const file = files.get(version);
      return file ? listTexts(file, { dialect }) : [UNLOADED];
    });
  }
}

function listTexts(version: SchemaVersion, form: StoredForm): string[] {
  return [version.schema.file.source.text, storedText(version, form)].filter((text) => text !== undefined);
}
