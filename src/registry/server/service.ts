import type { Dialect } from "../../compat/dialect.js";
import type { RegistryData } from "../embedded/data.js";
import { EmbeddedRegistry } from "../embedded/embedded-registry.js";
import { CODES, Fault } from "../embedded/faults.js";
import type { Store } from "../embedded/store.js";
import type { Request } from "./request.js";
import { WriteQueue } from "./write-queue.js";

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

/** The registry and the store behind the routes, with a queue for writes. */
export class Service {
  readonly registry: EmbeddedRegistry;
  private readonly writes: WriteQueue;

  constructor(
    private readonly store: Store,
    dialect: Dialect,
    readonly isReadOnly: boolean,
  ) {
    this.registry = new EmbeddedRegistry(store, dialect);
    this.writes = new WriteQueue(store);
  }

  /** The current data, including what other processes have written. */
  get data(): RegistryData {
    return this.store.read();
  }

  write<T>(work: (draft: Store) => Promise<T>): Promise<T> {
    if (this.isReadOnly) {
      throw new Fault(CODES.notPermitted, "The registry is in read-only mode.", "Register with schemas register.");
    }
    return this.writes.add(work);
  }

  idle(): Promise<void> {
    return this.writes.idle();
  }

  edit<T>(change: (data: RegistryData) => T): Promise<T> {
    return this.write(async (draft) => change(draft.read()));
  }
}
