import type { Aspect, Element } from "../../../compat/outline.js";
import { printJson } from "../../../text/json-print.js";
import { getMember, type JsonNode, memberSpan } from "../../../text/json-tree.js";
import { readInlineTags } from "../../shared/inline-tags.js";
import { customAttributes, describeType, LOGICAL_ATTRIBUTES } from "./attributes.js";
import { type AvroType, type Field, isNamed, type NamedType, type Slot } from "./model.js";
import { member } from "./spans.js";

/** The schema as the tree of elements that `diff` compares. */
export function outlineSchema(root: Slot): Element {
  return {
    noun: "schema",
    name: "",
    trail: [],
    span: root.span,
    keys: [],
    identity: root,
    aspects: typeAspects(root),
    children: () => namedTypesIn(root.type, ""),
  };
}

/** The named types inside a type, without entering records. `via` lists the arrays and maps on the way to them. */
function namedTypesIn(type: AvroType, via: string): Element[] {
  if (isNamed(type)) return [namedElement(type, via)];
  if (type.kind === "union") return type.branches.flatMap((branch) => namedTypesIn(branch.type, via));
  return "element" in type ? namedTypesIn(type.element.type, `${via}${type.kind} `) : [];
}

function namedElement(type: NamedType, via: string): Element {
  const { kind, name, fullName, node } = type;
  const aspects: Aspect[] = [...commonAspects(type)];
  if (type.namespace) {
    const span = member(type, node.members.has("namespace") ? "namespace" : "name");
    aspects.push({ kind: "attribute", name: "namespace", value: type.namespace, span });
  }
  if (type.kind === "fixed") aspects.push(...readAspect("constraint", "size", node));
  if (type.kind === "enum") aspects.push(...readAspect("default", "default", node));
  return {
    noun: kind,
    name,
    trail: [name],
    span: member(type),
    keys: [`${via}${kind} ${fullName}`, `${via}${kind} ${name}`, `${via}${kind}`],
    aliases: type.aliases.map((alias) => `${via}${kind} ${alias}`),
    partOfType: true,
    identity: type,
    aspects,
    children: () => (type.kind === "record" ? type.fields.map((f) => fieldElement(f, name)) : symbolElements(type)),
  };
}

function fieldElement(field: Field, recordName: string): Element {
  const { name, node, slot } = field;
  const defaultText = field.default ? `, default ${printJson(field.default)}` : "";
  return {
    noun: "field",
    name,
    trail: [recordName, name],
    span: node,
    keys: [name],
    aliases: field.aliases,
    summary: `${describeType(slot.type)}${defaultText}`,
    ordered: true,
    identity: field,
    tags: () => readInlineTags(node),
    aspects: [
      ...typeAspects(slot),
      ...readAspect("default", "default", node),
      ...readAspect("attribute", "order", node).filter(({ value }) => value.toLowerCase() !== '"ascending"'),
      ...commonAspects(field),
    ],
    children: () => namedTypesIn(slot.type, ""),
  };
}

function symbolElements(type: NamedType): Element[] {
  if (type.kind !== "enum") return [];
  return [...type.symbols].map(([name, span]) => {
    const trail = [type.name, name];
    return { noun: "symbol", name, trail, span, keys: [name], ordered: true, identity: span, aspects: [] };
  });
}

function typeAspects({ type, span }: Slot): Aspect[] {
  // Names are left out of the comparison, since the named type's own element reports a rename.
  const meaning = describeType(type, ({ kind }) => kind);
  return [{ kind: "retyped", name: "type", value: describeType(type), meaning, span }, ...inlineAttributes(type)];
}

/** Attributes of unnamed types, such as `connect.name`; `describeType` already shows the logical type. */
function inlineAttributes(type: AvroType): Aspect[] {
  if (isNamed(type)) return [];
  if (type.kind === "union") return type.branches.flatMap((branch) => inlineAttributes(branch.type));
  const described = !("element" in type) && getMember(type.node, "logicalType") ? LOGICAL_ATTRIBUTES : [];
  const own = customAttributes(type)
    .filter(([name]) => !described.includes(name))
    .flatMap(([name]) => readAspect(name === "doc" ? "doc" : "attribute", name, type.node))
    .map((aspect) => ({ ...aspect, name: `${aspect.name} of the ${type.kind}` }));
  return "element" in type ? [...own, ...inlineAttributes(type.element.type)] : own;
}

function commonAspects(owner: NamedType | Field): Aspect[] {
  const { node, aliases } = owner;
  const custom = customAttributes(owner).flatMap(([name]) =>
    readAspect(LOGICAL_ATTRIBUTES.includes(name) ? "constraint" : "attribute", name, node),
  );
  const listed = aliases.length > 0 ? readAspect("attribute", "aliases", node) : [];
  return [...readAspect("doc", "doc", node), ...listed.map((aspect) => ({ ...aspect, members: aliases })), ...custom];
}

function readAspect(kind: Aspect["kind"], name: string, owner: JsonNode): Aspect[] {
  const value = getMember(owner, name);
  return value ? [{ kind, name, value: printJson(value), span: memberSpan(value) }] : [];
}
