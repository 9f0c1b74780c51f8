import type { Dialect } from "../../compat/dialect.js";
import { loadFormat } from "../../formats/index.js";
import { type BuiltSchema, buildBundle, computeTextKey } from "../identity.js";
import type { SchemaText } from "../registry.js";
import { ReferenceResolver, versionLabel } from "../resolve.js";
import type { VersionRecord } from "./data.js";
import type { Store } from "./store.js";
import { findStoredVersion, toSubjectVersion } from "./versions.js";

interface Built extends Pick<SchemaText, "references"> {
  /** Absent for a version that cannot be read. */
  readonly schema: BuiltSchema | undefined;
  /** False if it refers, directly or not, to whichever version of a subject is the latest, as a pulled one may. */
  readonly isFixed: boolean;
}

/**
 * Builds a registry's stored versions, and remembers what later requests need of them. The keys are version records: a
 * write replaces a record rather than changing it, and what a version refers to cannot be removed before it is.
 */
export class StoredSchemas {
  private readonly plainKeys = new WeakMap<VersionRecord, string>();
  private readonly normalizedKeys = new WeakMap<VersionRecord, string>();
  /** Models are large, so only those of the subject that was checked last are kept. */
  private recent = { subject: "", models: new WeakMap<VersionRecord, unknown>() };

  constructor(private readonly dialect: Dialect) {}

  /** A version's `computeTextKey`, if it has been worked out before. */
  knownTextKey(record: VersionRecord, normalize: boolean): string | undefined {
    return this.textKeys(normalize).get(record);
  }

  /** A version's `computeTextKey`. It is empty for one that cannot be read, which so equals no schema. */
  async textKey(store: Store, record: VersionRecord, normalize: boolean): Promise<string> {
    const known = this.knownTextKey(record, normalize);
    if (known !== undefined) return known;
    const { schema, references, isFixed } = await this.build(store, record);
    const key = schema ? computeTextKey(schema, references, normalize) : "";
    if (isFixed) this.textKeys(normalize).set(record, key);
    return key;
  }

  /** A version's model, or `undefined` if it cannot be read. A transitive level asks for it at every registration. */
  async model(store: Store, record: VersionRecord): Promise<unknown> {
    if (this.recent.subject !== record.subject) this.recent = { subject: record.subject, models: new WeakMap() };
    const { models } = this.recent;
    if (models.has(record)) return models.get(record);
    const { schema, isFixed } = await this.build(store, record);
    if (isFixed) models.set(record, schema?.model);
    return schema?.model;
  }

  private textKeys(normalize: boolean): WeakMap<VersionRecord, string> {
    return normalize ? this.normalizedKeys : this.plainKeys;
  }

  private async build(store: Store, record: VersionRecord): Promise<Built> {
    const stored = toSubjectVersion(store.read(), record);
    const format = await loadFormat(stored.format);
    let isFixed = true;
    const resolver = new ReferenceResolver({
      name: store.name,
      version: async (subject, version, options) => {
        isFixed &&= version !== "latest";
        return findStoredVersion(store.read(), subject, version, options);
      },
    });
    const built = buildBundle(format, await resolver.bundle(stored, versionLabel(stored)), "stored", this.dialect);
    return { schema: "diagnostics" in built ? undefined : built, references: stored.references, isFixed };
  }
}
