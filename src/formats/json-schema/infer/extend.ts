import { StepBudget } from "../../../compat/example.js";
import { childPath, ROOT_PATH } from "../../../compat/outline.js";
import { getOrCompute, highestScoring } from "../../../text/collections.js";
import {
  arrayItems,
  asString,
  getMember,
  type JsonArray,
  type JsonNode,
  type JsonObject,
  objectMembers,
  toPlainValue,
} from "../../../text/json-tree.js";
import type { Replacement } from "../../../text/replace.js";
import type { SchemaExtender } from "../../shared/infer/inference.js";
import { append, appendItems, formatJson } from "../../shared/infer/json-text.js";
import { Observed } from "../../shared/infer/observed.js";
import { type OnNote, Sketcher } from "../../shared/infer/sketch.js";
import { Evaluator } from "../examples/evaluator.js";
import { Patterns } from "../risks/patterns.js";
import type { JsonSchema } from "../schema/build.js";
import { NormalForm } from "../schema/semantics/normal-form.js";
import { allowsKind, type Json, type NormalSchema } from "../schema/semantics/normal-schema.js";
import { Subschema } from "../schema/semantics/subschema.js";
import { toJsonSchema } from "./write.js";

/** The work grows with the samples, which may be as many and as large as the user likes, so it has no limit. */
class UnlimitedBudget extends StepBudget {
  override spend(): void {}
}

/** Grows a schema by optional properties, enum values and further types, and lets a required property be absent. */
export class JsonSchemaExtender implements SchemaExtender {
  private readonly form: NormalForm;
  private readonly evaluator = new Evaluator(new Patterns(new UnlimitedBudget()), new UnlimitedBudget());
  private readonly addedProperties = new Map<JsonObject, { path: string; added: Map<string, Observed> }>();
  private readonly addedTypes = new Map<JsonNode, Set<string>>();
  private readonly addedValues = new Map<JsonArray, Map<string, Json>>();
  private readonly noLongerRequired = new Map<JsonArray, Set<JsonNode>>();

  constructor(
    private readonly schema: JsonSchema,
    private readonly onNote: OnNote,
  ) {
    this.form = new NormalForm(schema);
  }

  cover(value: JsonNode): boolean {
    return this.visit(value, Subschema.root(this.schema.unit), ROOT_PATH, new Set());
  }

  edits(): Replacement[] {
    const sketcher = new Sketcher(this.onNote);
    const replace = (span: JsonNode, value: unknown): Replacement => ({ span, text: formatJson(value) });
    const retyped = ([type, added]: [JsonNode, Set<string>]): Replacement => {
      const all = [...[toPlainValue(type)].flat(), ...added];
      const names = all.includes("number")
        ? [...new Set(all.map((name) => (name === "integer" ? "number" : name)))]
        : all;
      return replace(type, names.length === 1 ? names[0] : names);
    };
    return [
      ...[...this.addedTypes].map(retyped),
      ...[...this.addedValues].flatMap(([list, added]) => appendItems(list, [...added.values()])),
      ...[...this.noLongerRequired].map(([list, gone]) =>
        replace(list, list.items.filter((name) => !gone.has(name)).map(toPlainValue)),
      ),
      ...[...this.addedProperties].flatMap(([node, { path, added }]) => {
        const entries = [...added].map(
          ([key, observed]) => [key, toJsonSchema(sketcher.field(observed, key, { owner: "", path }, true))] as const,
        );
        const listed = getMember(node, "properties");
        return listed?.kind === "object" ? append(listed, entries) : append(node, [["properties", new Map(entries)]]);
      }),
    ];
  }

  /**
   * Plans the edits that make a subschema accept a value, and returns whether they are enough. `entered` holds the
   * subschemas that this same value has come through, which ends a cycle of references.
   */
  private visit(value: JsonNode, subschema: Subschema, path: string, entered: Set<Subschema>): boolean {
    const normal = this.form.schemas.get(subschema);
    if (!normal || entered.has(subschema) || this.evaluator.fits(normal, toPlainValue(value) as Json)) return true;
    const { json } = subschema;
    if (json.kind !== "object") return false;
    entered.add(subschema);
    const inPlace = [...subschema.conjuncts(), ...this.closestBranches(subschema, value)];
    return [
      ...inPlace.map((each) => this.visit(value, each, path, entered)),
      this.widenTypeAndEnum(value, subschema, normal),
      ...arrayItems(value).map((item, index) => this.visitMember(item, subschema.itemSchema(index), path, "[]")),
      value.kind !== "object" || this.coverProperties(value, subschema, json, path),
    ].every(Boolean);
  }

  private visitMember(member: JsonNode, subschema: Subschema | undefined, parent: string, step: string): boolean {
    return !subschema || this.visit(member, subschema, childPath(parent, step), new Set());
  }

  /** From each union, the branch that accepts the value, or else the one of its type that declares most of its keys. */
  private closestBranches(subschema: Subschema, value: JsonNode): Subschema[] {
    const similarity = (branch: Subschema): number => {
      const normal = this.form.schemas.get(branch.target("$ref") ?? branch) ?? {};
      if (this.evaluator.fits(normal, toPlainValue(value) as Json)) return Infinity;
      const known = [...objectMembers(value).keys()].filter((key) => Object.hasOwn(normal.properties ?? {}, key));
      return allowsKind(normal, value.kind) ? 1 + known.length : 0;
    };
    return (["anyOf", "oneOf"] as const).flatMap((keyword) =>
      highestScoring(subschema.list(keyword), similarity).slice(0, 1),
    );
  }

  private widenTypeAndEnum(value: JsonNode, subschema: Subschema, normal: NormalSchema): boolean {
    const plain = toPlainValue(value) as Json;
    const [type, listed] = [subschema.get("type"), subschema.get("enum")];
    const isContainer = value.kind === "object" || value.kind === "array";
    if (type && !this.evaluator.fits({ type: normal.type }, plain)) {
      // Adding "object" or "array" would let in any object or array at all.
      if (isContainer) return false;
      const name = Number.isInteger(plain) ? "integer" : value.kind;
      getOrCompute(this.addedTypes, type, () => new Set<string>()).add(name);
    }
    if (listed?.kind === "array" && !this.evaluator.fits({ enum: normal.enum }, plain)) {
      getOrCompute(this.addedValues, listed, () => new Map<string, Json>()).set(JSON.stringify(plain), plain);
    }
    return isContainer || this.evaluator.fitsOwn({ ...normal, type: undefined, enum: undefined }, plain);
  }

  /** `node` is the subschema's JSON, to which new properties are added. */
  private coverProperties(value: JsonObject, subschema: Subschema, node: JsonObject, path: string): boolean {
    const required = subschema.get("required");
    for (const name of arrayItems(required).filter((each) => !value.members.has(asString(each) ?? ""))) {
      getOrCompute(this.noLongerRequired, required as JsonArray, () => new Set<JsonNode>()).add(name);
    }
    const additional = subschema.child("additionalProperties");
    const results = [...value.members].flatMap(([key, member]) => {
      const own = subschema.propertySchemas(key);
      if (own.length > 0) return own.map((each) => this.visitMember(member, each, path, key));
      if (!additional?.isFalse) return this.visitMember(member, additional, path, key);
      const { added } = getOrCompute(this.addedProperties, node, () => ({ path, added: new Map<string, Observed>() }));
      getOrCompute(added, key, () => new Observed()).add(member);
      return true;
    });
    return results.every(Boolean);
  }
}
