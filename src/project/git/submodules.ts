import { once, remember } from "../../text/collections.js";
import { type Snapshot, type Submodule, snapshotOf } from "../files/snapshot.js";
import { commitOf } from "./base-commit.js";
import type { Repository } from "./repository.js";

interface Inner {
  readonly repository: Repository;
  workTree(): Snapshot;
  commit(id: string): Snapshot;
}

/** A repository's submodules. None is opened unless an import is looked for in it. */
export class Submodules {
  private readonly opened = new Map<string, Inner | undefined>();

  constructor(
    private readonly outer: Repository,
    private readonly snapshotsOf: (inner: Repository) => Inner,
  ) {}

  /** Each submodule at the commit that a tree or the index records for it. */
  pinned(pins: ReadonlyMap<string, string>): Map<string, Submodule> {
    const at = (folder: string, id: string): Submodule =>
      this.submodule(folder, id, (inner) => inner.commit(commitOf(inner.repository, id)));
    return new Map([...pins].map(([folder, id]) => [folder, at(folder, id)]));
  }

  /** Each submodule as it is on disk. `moved` holds those that are at another commit than the index records. */
  checkedOut(pins: ReadonlyMap<string, string>, moved: ReadonlySet<string>): Map<string, Submodule> {
    const at = (folder: string, id: string): Submodule =>
      this.submodule(folder, moved.has(folder) ? "moved" : id, (inner) => inner.workTree());
    return new Map([...pins].map(([folder, id]) => [folder, at(folder, id)]));
  }

  private submodule(folder: string, state: string, read: (inner: Inner) => Snapshot): Submodule {
    const open = once(() => {
      const inner = remember(this.opened, folder, () => {
        const repository = this.outer.inner(folder);
        return repository && this.snapshotsOf(repository);
      });
      return inner ? read(inner) : snapshotOf([]);
    });
    return { state, open };
  }
}
