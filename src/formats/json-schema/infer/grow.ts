import { Budget } from "../../../compat/example.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import { allBest, remember } from "../../../text/collections.js";
import {
  itemsOf,
  type JsonArray,
  type JsonNode,
  type JsonObject,
  memberOf,
  membersOf,
  plainValueOf,
  stringOf,
} from "../../../text/json-tree.js";
import type { Replacement } from "../../../text/replace.js";
import type { Growth } from "../../infer/inference.js";
import { append, appendItems, laidOut } from "../../infer/json-text.js";
import { Observed } from "../../infer/observed.js";
import { Sketcher, type Tell } from "../../infer/sketch.js";
import type { JsonSchema } from "../build.js";
import { Fit } from "../examples/fit.js";
import { Patterns } from "../examples/patterns.js";
import { allowsKind, type Json, type Shape } from "../examples/shape.js";
import { Translation } from "../examples/translate.js";
import { resolveRef } from "../references.js";
import { schemaOf } from "./write.js";

/** Samples are as many and as large as their owner likes. */
class Unlimited extends Budget {
  override spend(): void {}
}

/** Grows a schema by optional properties, enum values and further types, and lets a required property be absent. */
export class JsonSchemaGrowth implements Growth {
  private readonly translation: Translation;
  private readonly fit = new Fit(new Patterns(new Unlimited()), new Unlimited());
  private readonly properties = new Map<JsonObject, { path: string; added: Map<string, Observed> }>();
  private readonly types = new Map<JsonNode, Set<string>>();
  private readonly values = new Map<JsonArray, Map<string, Json>>();
  private readonly absent = new Map<JsonArray, Set<JsonNode>>();

  constructor(
    private readonly schema: JsonSchema,
    private readonly tell: Tell,
  ) {
    this.translation = new Translation(schema);
  }

  cover(value: JsonNode): boolean {
    return this.visit(value, this.schema.unit.root.root, ROOT_PATH, new Set());
  }

  edits(): Replacement[] {
    const sketcher = new Sketcher(this.tell);
    const replace = (span: JsonNode, value: unknown): Replacement => ({ span, text: laidOut(value) });
    const retyped = ([type, added]: [JsonNode, Set<string>]): Replacement => {
      const all = [...[plainValueOf(type)].flat(), ...added];
      const names = all.includes("number")
        ? [...new Set(all.map((name) => (name === "integer" ? "number" : name)))]
        : all;
      return replace(type, names.length === 1 ? names[0] : names);
    };
    return [
      ...[...this.types].map(retyped),
      ...[...this.values].flatMap(([list, added]) => appendItems(list, [...added.values()])),
      ...[...this.absent].map(([list, gone]) =>
        replace(list, list.items.filter((name) => !gone.has(name)).map(plainValueOf)),
      ),
      ...[...this.properties].flatMap(([node, { path, added }]) => {
        const entries = [...added].map(
          ([key, observed]) => [key, schemaOf(sketcher.field(observed, key, { owner: "", path }, true))] as const,
        );
        const listed = memberOf(node, "properties");
        return listed?.kind === "object" ? append(listed, entries) : append(node, [["properties", new Map(entries)]]);
      }),
    ];
  }

  /** `entered` are the subschemas that this same value has come through. */
  private visit(value: JsonNode, node: JsonNode, path: string, entered: Set<JsonNode>): boolean {
    const shape = this.translation.shapes.get(node);
    if (!shape || entered.has(node) || this.fit.fits(shape, plainValueOf(value) as Json)) return true;
    if (node.kind !== "object") return false;
    entered.add(node);
    const inPlace = this.partsOf(node, value).map((part) => this.visit(value, part, path, entered));
    return [...inPlace, this.own(value, node, shape), this.inside(value, node, path)].every(Boolean);
  }

  /** Of some branches, the one of the value's kind that knows most of its keys. */
  private partsOf(node: JsonNode, value: JsonNode): JsonNode[] {
    const likeness = (branch: JsonNode): number => {
      const target = this.targetOf(branch) ?? branch;
      const shape = this.translation.shapes.get(target) ?? {};
      if (this.fit.fits(shape, plainValueOf(value) as Json)) return Infinity;
      const known = [...membersOf(value).keys()].filter((key) => Object.hasOwn(shape.properties ?? {}, key));
      return allowsKind(shape, value.kind) ? 1 + known.length : 0;
    };
    const closest = ["anyOf", "oneOf"].flatMap((keyword) =>
      allBest(itemsOf(memberOf(node, keyword)), likeness).slice(0, 1),
    );
    return [...[this.targetOf(node) ?? []].flat(), ...itemsOf(memberOf(node, "allOf")), ...closest];
  }

  private own(value: JsonNode, node: JsonObject, shape: Shape): boolean {
    const plain = plainValueOf(value) as Json;
    const [type, listed] = [memberOf(node, "type"), memberOf(node, "enum")];
    const isContainer = value.kind === "object" || value.kind === "array";
    if (type && !this.fit.fits({ type: shape.type }, plain)) {
      // To add "object" would let in any object at all.
      if (isContainer) return false;
      remember(this.types, type, () => new Set<string>()).add(Number.isInteger(plain) ? "integer" : value.kind);
    }
    if (listed?.kind === "array" && !this.fit.fits({ enum: shape.enum }, plain)) {
      remember(this.values, listed, () => new Map<string, Json>()).set(JSON.stringify(plain), plain);
    }
    return isContainer || this.fit.fitsOwn({ ...shape, type: undefined, enum: undefined }, plain);
  }

  private inside(value: JsonNode, node: JsonObject, path: string): boolean {
    const enter = (member: JsonNode, schema: JsonNode | undefined, step: string): boolean =>
      !schema || this.visit(member, schema, childPath(path, step), new Set());
    const results = itemsOf(value).map((item) => enter(item, memberOf(node, "items"), "[]"));
    if (value.kind !== "object") return results.every(Boolean);

    const [required, rest] = [memberOf(node, "required"), memberOf(node, "additionalProperties")];
    for (const name of itemsOf(required).filter((each) => !value.members.has(stringOf(each) ?? ""))) {
      remember(this.absent, required as JsonArray, () => new Set<JsonNode>()).add(name);
    }
    const patterns = [...membersOf(memberOf(node, "patternProperties"))];
    for (const [key, member] of value.members) {
      const schema =
        memberOf(memberOf(node, "properties"), key) ??
        patterns.find(([pattern]) => this.fit.patterns.test(pattern, key))?.[1];
      if (schema || rest?.kind !== "boolean" || rest.value) results.push(enter(member, schema ?? rest, key));
      else
        remember(
          remember(this.properties, node, () => ({ path, added: new Map<string, Observed>() })).added,
          key,
          () => new Observed(),
        ).add(member);
    }
    return results.every(Boolean);
  }

  private targetOf(node: JsonNode): JsonNode | undefined {
    const ref = memberOf(node, "$ref");
    const target = ref?.kind === "string" ? resolveRef(ref, this.schema.unit) : undefined;
    return target?.kind === "found" ? target.node : undefined;
  }
}
