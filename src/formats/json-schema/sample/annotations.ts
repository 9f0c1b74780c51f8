import { arrayItems, asString, type JsonNode, objectMembers, toPlainValue } from "../../../text/json-tree.js";
import type { Span } from "../../../text/source.js";
import { printList, printObject } from "../../shared/sample/sampler.js";
import type { NormalForm } from "../schema/semantics/normal-form.js";
import { isList, isRecord, type Json, type NormalSchema } from "../schema/semantics/normal-schema.js";
import type { Subschema } from "../schema/semantics/subschema.js";

/** What a schema's text says beyond its normal form: examples, titles, unchecked formats, positions and exact digits. */
export class Annotations {
  private readonly subschemas = new Map<NormalSchema, Subschema>();
  /** By the nearest double, the literals that no double holds. */
  private readonly literals = new Map<number, string>();

  constructor({ schemas, roundedNumbers }: NormalForm) {
    const noteLiterals = (node: JsonNode | undefined): void => {
      for (const member of [...arrayItems(node), ...objectMembers(node).values()]) noteLiterals(member);
      if (node?.kind === "number" && roundedNumbers.has(Number(node.literal)))
        this.literals.set(Number(node.literal), node.literal);
    };
    for (const [subschema, schema] of schemas) {
      this.subschemas.set(schema, subschema);
      if (roundedNumbers.size === 0) continue;
      for (const keyword of ["const", "enum", "minimum", "maximum"]) noteLiterals(subschema.get(keyword));
    }
  }

  /** A number for a schema that is in the text. `undefined` for one that was made up on the way. */
  findId(schema: NormalSchema): number | undefined {
    return this.subschemas.get(schema)?.id;
  }

  findSpan(schemas: readonly NormalSchema[]): Span | undefined {
    return schemas.map((schema) => this.subschemas.get(schema)?.json).find(Boolean);
  }

  /** `example` is OpenAPI's spelling. */
  listExamples(schemas: readonly NormalSchema[]): Json[] {
    const nodes = [...this.list(schemas, "examples").flatMap(arrayItems), ...this.list(schemas, "example")];
    return nodes.map((node) => toPlainValue(node) as Json);
  }

  listTexts(schemas: readonly NormalSchema[], key: "title" | "format" | "contentEncoding"): string[] {
    return this.list(schemas, key).flatMap((node) => asString(node) ?? []);
  }

  print(value: Json): string {
    if (this.literals.size === 0) return JSON.stringify(value);
    if (isList(value)) return printList(value.map((item) => this.print(item)));
    if (isRecord(value)) return printObject(Object.entries(value).map(([key, member]) => [key, this.print(member)]));
    return (typeof value === "number" && this.literals.get(value)) || JSON.stringify(value);
  }

  private list(schemas: readonly NormalSchema[], key: string): JsonNode[] {
    return schemas.flatMap((schema) => objectMembers(this.subschemas.get(schema)?.json).get(key) ?? []);
  }
}
