import { openRegistry } from "../../connect/open.js";
import { requireVersion, StoredVersions } from "../../connect/stored-versions.js";
import type { Project } from "../../project/project.js";
import type { SchemaVersion } from "../../project/version.js";
import type { Registry } from "../../registry/registry.js";
import { getOrCompute } from "../../text/collections.js";
import { openBaselineStore } from "../registry/baseline-store.js";

/** The registered versions that consumers read with, each fetched once. */
export class RegisteredReaders {
  private readonly stored: StoredVersions;
  private readonly versions = new Map<string, Promise<SchemaVersion>>();

  private constructor(
    project: Project,
    private readonly registry: Registry,
  ) {
    this.stored = new StoredVersions(project, registry);
  }

  static async open(project: Project): Promise<RegisteredReaders> {
    const registry = await openRegistry(project, (path, named) => openBaselineStore(project, path, named));
    return new RegisteredReaders(project, registry);
  }

  load(subject: string, version: number | "latest"): Promise<SchemaVersion> {
    return getOrCompute(this.versions, `${subject}@${version}`, async () =>
      this.stored.load(await requireVersion(this.registry, subject, version)),
    );
  }

  close(): Promise<void> {
    return this.registry.close();
  }
}
