import type { Unit } from "../../../compat/format.js";
import { childPath, joinPath, ROOT_PATH } from "../../../compat/outline.js";
import { arrayItems, asString, getMember, type JsonNode, objectMembers } from "../../../text/json-tree.js";
import type { JsonSchemaDocument } from "../schema/document.js";
import { OPERATORS } from "../schema/model.js";
import { referenceSteps, resolveRef } from "../schema/references.js";

/** A subschema where it is written. */
export interface Place {
  readonly json: JsonNode;
  /** A `part` is a branch, or the schema of a list's items or a map's values. */
  readonly role: "root" | "definition" | "property" | "part";
  /** That of the nearest property or definition, or else the root's title. */
  readonly name: string;
  /** As `diff` gives it: `$defs.Address.street` stays the same when another property comes to use the definition. */
  readonly path: string;
  readonly parent?: Place;
}

/** The subschemas of the root file that describe values. Conditions, such as `if` and `not`, only test them. */
export function listPlaces(unit: Unit<JsonSchemaDocument>): Place[] {
  const { root } = unit.root;
  const places = new Map<JsonNode, Place>();
  // The parser limits how deep a text is nested, and no reference is followed here.
  const visit = (place: Place): void => {
    const { json, name, path } = place;
    if (places.has(json)) return;
    places.set(json, place);
    for (const child of listChildren(json)) {
      const own = child.isProperty
        ? ({ role: "property", name: child.step } as const)
        : ({ role: "part", name } as const);
      const inner = child.step === undefined ? path : childPath(path, child.step);
      visit({ json: child.json, ...own, path: inner, parent: place });
    }
    for (const [key, definition] of ["$defs", "definitions"].flatMap((each) => [
      ...objectMembers(getMember(json, each)),
    ])) {
      visit({ json: definition, role: "definition", name: key, path: childPath(path, `$defs.${key}`) });
    }
  };
  visit({ json: root, role: "root", name: asString(getMember(root, "title")) ?? "", path: ROOT_PATH });

  // A `$ref` can make a definition of any part of the file.
  for (const { json } of places.values()) {
    const [ref, target] = [getMember(json, "$ref"), findTarget(json, unit)];
    if (ref?.kind !== "string" || target?.source !== root.source) continue;
    const steps = referenceSteps(ref);
    visit({ json: target, role: "definition", name: steps.at(-1) ?? "", path: joinPath(steps) });
  }
  return [...places.values()];
}

export type Child = { readonly json: JsonNode } & (
  | { readonly isProperty: true; readonly step: string }
  /** A branch has no step, since it describes the same value. */
  | { readonly isProperty?: false; readonly step?: string }
);

export function listChildren(schema: JsonNode): Child[] {
  return [...objectMembers(schema)].flatMap(([keyword, value]): Child[] => {
    if (OPERATORS.some((operator) => operator === keyword)) return arrayItems(value).map((json) => ({ json }));
    const entries = keyword.endsWith("roperties") ? [...objectMembers(value)] : [];
    if (keyword === "properties") return entries.map(([step, json]) => ({ json, step, isProperty: true }));
    if (keyword === "patternProperties") return entries.map(([pattern, json]) => ({ json, step: `/${pattern}/` }));
    if (keyword === "additionalProperties") return value.kind === "object" ? [{ json: value, step: "*" }] : [];
    if (keyword !== "items" && keyword !== "prefixItems") return [];
    if (value.kind === "array") return value.items.map((json, index) => ({ json, step: `[${index}]` }));
    return [{ json: value, step: "[]" }];
  });
}

/** Where a subschema's `$ref` leads. */
export function findTarget(schema: JsonNode, unit: Unit<JsonSchemaDocument>): JsonNode | undefined {
  const ref = getMember(schema, "$ref");
  const target = ref?.kind === "string" ? resolveRef(ref, unit) : undefined;
  return target?.kind === "found" ? target.node : undefined;
}
