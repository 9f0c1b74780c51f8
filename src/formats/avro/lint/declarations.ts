import type { Advice, Declaration, ValueKind } from "../../../compat/declaration.js";
import { asString, getMember, type JsonNode } from "../../../text/json-tree.js";
import { readInlineTags } from "../../shared/inline-tags.js";
import { type AvroType, collectTypes, isNamed, type NamedType, type RecordType, type Slot } from "../schema/model.js";
import { member } from "../schema/spans.js";
import { isIdl } from "../schema/syntax.js";
import { listValueTypes } from "./sites.js";

const JSON_ADVICE: Advice = {
  doc: 'a "doc"',
  tag: '"confluent:tags": ["PII"]',
  exactNumber:
    '{ "type": "bytes", "logicalType": "decimal", "precision": 18, "scale": 2 }, or a long of the smallest unit',
};

const IDL_ADVICE: Advice = {
  doc: "a /** comment */ above it",
  exactNumber: "decimal(18, 2), or a long of the smallest unit",
};

/** The named types, with their fields and symbols. Avro has no style guide, but generated classes take the types' names. */
export function listDeclarations(root: Slot): Declaration[] {
  return [...collectTypes(root.type)].filter(isNamed).flatMap((type): Declaration[] => {
    const { kind, name, node } = type;
    const advice = isIdl(node.source) ? IDL_ADVICE : JSON_ADVICE;
    const place = { name, path: name, span: member(type) };
    return [
      { kind: "types", noun: kind, ...place, usualStyle: "PascalCase", advice, hasDoc: () => hasDoc(node) },
      ...(type.kind === "record" ? declareFields(type, advice) : declareSymbols(type)),
    ];
  });
}

function declareFields(record: RecordType, advice: Advice): Declaration[] {
  const owner = { name: record.name, fieldNames: record.fields.map(({ name }) => name) };
  return record.fields.map((field) => ({
    kind: "fields",
    noun: "field",
    name: field.name,
    path: `${record.name}.${field.name}`,
    span: member(field),
    owner,
    advice,
    hasDoc: () => hasDoc(field.node),
    holds: (kind) => listValueTypes(field.slot).map(toValueKind).includes(kind),
    hasTag: () => readInlineTags(field.node).length > 0,
    getFullName: () => `${record.fullName}.${field.name}`,
  }));
}

function declareSymbols(type: NamedType): Declaration[] {
  const symbols = type.kind === "enum" ? [...type.symbols] : [];
  return symbols.map(([name, span]) => {
    return { kind: "symbols", noun: "symbol", name, path: `${type.name}.${name}`, span, owner: type };
  });
}

function hasDoc(node: JsonNode): boolean {
  return Boolean(asString(getMember(node, "doc"))?.trim());
}

function toValueKind({ kind }: AvroType): ValueKind {
  if (kind === "float" || kind === "double") return "float";
  return kind === "record" ? "structure" : kind === "boolean" ? kind : "other";
}
