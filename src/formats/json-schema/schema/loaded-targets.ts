import type { Unit } from "../../../compat/format.js";
import { getOrCompute } from "../../../text/collections.js";
import type { JsonNode } from "../../../text/json-tree.js";
import type { JsonSchemaDocument } from "./document.js";
import type { Node } from "./model.js";
import { findSharedImport, type SharedImport } from "./unit-index.js";

type Targets = Map<JsonNode, Node>;

const sharedTargets = new WeakMap<SharedImport, Map<string, Targets>>();

/** The node of each `$ref` target of one schema. That of an import may have been loaded for another schema. */
export class LoadedTargets {
  private readonly own: Targets = new Map();

  /** `mode` names every setting of the loader on which an import's nodes or their validity depend. */
  constructor(
    private readonly unit: Unit<JsonSchemaDocument>,
    private readonly mode: string,
  ) {}

  get(location: JsonNode): Node | undefined {
    return this.own.get(location) ?? this.sharedAt(location)?.get(location);
  }

  set(location: JsonNode, node: Node): void {
    this.own.set(location, node);
  }

  /** Hands the imports' nodes on to later schemas: all at once, so that no shared node leads to one that is not. */
  share(): void {
    for (const [location, node] of this.own) this.sharedAt(location)?.set(location, node);
  }

  private sharedAt(location: JsonNode): Targets | undefined {
    const file = findSharedImport(location, this.unit);
    const byMode = file && getOrCompute(sharedTargets, file, () => new Map<string, Targets>());
    return byMode && getOrCompute(byMode, this.mode, (): Targets => new Map());
  }
}
