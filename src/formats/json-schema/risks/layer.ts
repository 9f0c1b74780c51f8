import type { Unit } from "../../../compat/format.js";
import { remember } from "../../../text/collections.js";
import { itemsOf, type JsonNode, memberOf, membersOf } from "../../../text/json-tree.js";
import { draftOf, FAMILIES } from "../dialect.js";
import type { JsonSchemaDocument } from "../document.js";
import { documentOf, resolveRef } from "../references.js";

/** One subschema as it is written. The registry's nodes will not do: what they leave out is what is looked for. */
export class Layer {
  private static count = 0;
  readonly id = Layer.count++;

  private constructor(
    readonly json: JsonNode,
    private readonly unit: Unit<JsonSchemaDocument>,
    private readonly known: Map<JsonNode, Layer>,
  ) {}

  static rootOf(unit: Unit<JsonSchemaDocument>): Layer {
    return remember(roots, unit, () => new Layer(unit.root.root, unit, new Map())).at(unit.root.root);
  }

  get isFalse(): boolean {
    return this.json.kind === "boolean" && !this.json.value;
  }

  get keywords(): ReadonlyMap<string, JsonNode> {
    return membersOf(this.json);
  }

  get(keyword: string): JsonNode | undefined {
    return this.keywords.get(keyword);
  }

  /** The same object for one subschema of one version. */
  at(json: JsonNode): Layer {
    return remember(this.known, json, () => new Layer(json, this.unit, this.known));
  }

  child(keyword: string): Layer | undefined {
    const json = this.get(keyword);
    return json?.kind === "object" || json?.kind === "boolean" ? this.at(json) : undefined;
  }

  list(keyword: string): Layer[] {
    return itemsOf(this.get(keyword)).map((json) => this.at(json));
  }

  map(keyword: string): [name: string, schema: Layer][] {
    return [...membersOf(this.get(keyword))].map(([name, json]) => [name, this.at(json)]);
  }

  entry(keyword: string, name: string): Layer | undefined {
    const json = memberOf(this.get(keyword), name);
    return json && this.at(json);
  }

  target(): Layer | undefined {
    const ref = this.get("$ref") ?? this.get("$dynamicRef");
    const found = ref?.kind === "string" ? resolveRef(ref, this.unit) : undefined;
    return found?.kind === "found" ? this.at(found.node) : undefined;
  }

  /** The subschemas that a value must also meet. */
  conjuncts(): Layer[] {
    const target = this.target();
    return [...(target ? [target] : []), ...this.list("allOf")];
  }

  /** Whether the draft that the file declares gives a keyword no effect here. */
  ignores(keyword: string): boolean {
    const { root } = documentOf(this.json, this.unit);
    const draft = draftOf(root);
    if (draft !== 2020 && this.get("$ref")) return true;
    // Validators that are told no draft take the newest.
    if (!memberOf(root, "$schema")) return false;
    if (keyword === "const" || keyword === "if") return draft < (keyword === "const" ? 6 : 7);
    const isOfSomeDraft = FAMILIES[7].has(keyword) || FAMILIES[2020].has(keyword);
    return isOfSomeDraft && keyword !== "format" && !FAMILIES[draft].has(keyword);
  }
}

const roots = new WeakMap<Unit<JsonSchemaDocument>, Layer>();
