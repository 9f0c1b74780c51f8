import type { Release } from "../../compat/release.js";
import type { Contents } from "../embedded/contents.js";
import { EmbeddedRegistry } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import type { Store } from "../embedded/store.js";
import type { Request } from "./request.js";

/** A reply that is not JSON. */
export class BareText {
  constructor(readonly text: string) {}
}

/** A handler returns the reply's body, or nothing for an empty one. */
export type Route = readonly [
  method: "GET" | "POST" | "PUT" | "DELETE",
  path: string,
  handle: (request: Request, service: Service) => unknown,
];

/** What the routes work on. */
export class Service {
  readonly registry: EmbeddedRegistry;
  private lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    releases: readonly Release[],
    readonly isReadOnly: boolean,
  ) {
    this.registry = new EmbeddedRegistry(store, releases);
  }

  /** As they are now, with whatever another process has written. */
  get contents(): Contents {
    return this.store.read();
  }

  /** Writes take turns: a store in memory has no lock, and a folder's is slow to fight over. */
  write<T>(work: () => Promise<T>): Promise<T> {
    if (this.isReadOnly) {
      throw new Fault(CODES.notPermitted, "The registry is in read-only mode.", "Register with schemas register.");
    }
    const done = this.lastWrite.then(work);
    this.lastWrite = done.catch(() => undefined);
    return done;
  }

  async idle(): Promise<void> {
    await this.lastWrite;
  }

  edit<T>(change: (contents: Contents) => T): Promise<T> {
    return this.write(() => this.store.update(async (draft) => change(draft.read())));
  }
}
