import type { Catalog } from "../catalog.js";
import type { Config, PinnedReference } from "../config/config.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";

export function hasPins({ schemas = [] }: Config): boolean {
  return schemas.some(({ references }) => references !== undefined);
}

/** A schema that was fetched for a pin. */
export interface Pinned {
  readonly file: ProjectFile;
  readonly subject: string;
  readonly version: number;
}

const NONE: ReadonlyMap<string, ProjectFile> = new Map();

/** The imports that the config takes from a registry. Linking cannot wait, so they are fetched before it. */
export class Pins {
  private readonly fetched = new Map<string, Pinned>();
  private readonly byFile = new Map<ProjectFile, Pinned>();
  private readonly catalogs = new Map<Snapshot, Catalog>();

  constructor(private readonly catalog: Catalog) {}

  /** For a snapshot whose config had other pins than today's. */
  setCatalog(snapshot: Snapshot, catalog: Catalog): void {
    this.catalogs.set(snapshot, catalog);
  }

  wantedBy({ path }: ProjectFile, snapshot: Snapshot): readonly PinnedReference[] {
    return (this.catalogs.get(snapshot) ?? this.catalog).entryFor(path)?.references ?? [];
  }

  has(pin: PinnedReference): boolean {
    return this.fetched.has(keyOf(pin));
  }

  add(pin: PinnedReference, pinned: Pinned): void {
    this.fetched.set(keyOf(pin), pinned);
    this.byFile.set(pinned.file, pinned);
  }

  /** By the name of the import. */
  of(file: ProjectFile, snapshot: Snapshot): ReadonlyMap<string, ProjectFile> {
    if (this.fetched.size === 0) return NONE;
    const pairs = this.wantedBy(file, snapshot).map((pin) => [pin.name, this.fetched.get(keyOf(pin))?.file] as const);
    return new Map(pairs.filter((pair): pair is readonly [string, ProjectFile] => pair[1] !== undefined));
  }

  originOf(file: ProjectFile): Pinned | undefined {
    return this.byFile.get(file);
  }
}

function keyOf({ subject, version }: PinnedReference): string {
  return `${version ?? "latest"} ${subject}`;
}
