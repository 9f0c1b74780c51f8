import type { Config, PinnedReference } from "../config/config.js";
import type { SchemaDiscovery } from "../discovery/discovery.js";
import type { ProjectFile, Snapshot } from "../files/snapshot.js";

/** Whether the config has a pin: a `references` item, which takes an import from a registry instead of a file. */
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

/** The imports that the config takes from a registry. Linking is synchronous, so `loadPins` fetches them beforehand. */
export class Pins {
  private readonly fetched = new Map<string, Pinned>();
  private readonly byFile = new Map<ProjectFile, Pinned>();
  private readonly discoveries = new Map<Snapshot, SchemaDiscovery>();

  constructor(private readonly discovery: SchemaDiscovery) {}

  /** Sets the config entries to use for a snapshot whose config had other pins than the current one. */
  setDiscovery(snapshot: Snapshot, discovery: SchemaDiscovery): void {
    this.discoveries.set(snapshot, discovery);
  }

  declaredFor({ path }: ProjectFile, snapshot: Snapshot): readonly PinnedReference[] {
    return (this.discoveries.get(snapshot) ?? this.discovery).entryFor(path)?.references ?? [];
  }

  has(pin: PinnedReference): boolean {
    return this.fetched.has(pinKey(pin));
  }

  add(pin: PinnedReference, pinned: Pinned): void {
    this.fetched.set(pinKey(pin), pinned);
    this.byFile.set(pinned.file, pinned);
  }

  /** The fetched schemas for a file's pins, by import name. */
  filesFor(file: ProjectFile, snapshot: Snapshot): ReadonlyMap<string, ProjectFile> {
    if (this.fetched.size === 0) return NONE;
    const pairs = this.declaredFor(file, snapshot).map(
      (pin) => [pin.name, this.fetched.get(pinKey(pin))?.file] as const,
    );
    return new Map(pairs.filter((pair): pair is readonly [string, ProjectFile] => pair[1] !== undefined));
  }

  originOf(file: ProjectFile): Pinned | undefined {
    return this.byFile.get(file);
  }
}

function pinKey({ subject, version }: PinnedReference): string {
  return `${version ?? "latest"} ${subject}`;
}
