import type { Aspect, Element } from "../../compat/outline.js";
import { groupBy } from "../../text/collections.js";
import { type Span, startOf } from "../../text/source.js";
import type { ProtoSchema } from "./build.js";
import type { Constant, Extend, Field, Group, Method, Option, Service, Word } from "./model.js";
import { printPayload } from "./print.js";
import { describeType, fullNameOf, type Located, type Resolved } from "./type-table.js";

export function outlineSchema(schema: ProtoSchema): Element {
  const { root } = schema;
  const start = startOf(root.source);
  const scope = root.package?.text ?? "";
  return {
    noun: "file",
    name: "",
    trail: [],
    span: root.package ?? start,
    keys: [],
    identity: root,
    aspects: [
      { kind: "attribute", name: "syntax", value: root.syntax, span: { ...start, end: 0 } },
      ...(root.package ? [attribute("package", root.package.text, root.package)] : []),
      ...optionAspects(root.options),
    ],
    children: () => [
      ...root.types.map((definition) => typeElement({ definition, file: root }, schema)),
      ...root.extends.flatMap((extend) => extensionElements(extend, scope, schema)),
      ...root.services.map(serviceElement),
    ],
  };
}

function typeElement(type: Located, schema: ProtoSchema): Element {
  const { definition, file } = type;
  const { kind, name, path } = definition;
  const trail = path.split(".");
  const common = { noun: kind, name: name.text, trail, span: name, keys: [`${kind} ${path}`], identity: definition };
  const aspects = [...optionAspects(definition.options), ...setAspect("reserved", definition.reserved)];
  if (definition.kind === "enum") {
    return { ...common, aspects, children: () => definition.constants.map((each) => constantElement(each, trail)) };
  }
  const scope = fullNameOf(type);
  return {
    ...common,
    // Kafka messages name their type by its position in the file.
    ordered: true,
    aspects: [...aspects, ...setAspect("extensions", definition.extensionRanges)],
    children: () => [
      ...[...definition.fields, ...definition.groups].map((field) => fieldElement(field, trail, scope, schema)),
      ...definition.types.map((nested) => typeElement({ definition: nested, file }, schema)),
      ...definition.extends.flatMap((extend) => extensionElements(extend, scope, schema)),
    ],
  };
}

function fieldElement(field: Field | Group, owner: readonly string[], scope: string, schema: ProtoSchema): Element {
  const { name, number, label, oneof } = field;
  const type = schema.types.resolve(field.type, scope);
  const value = `${label ? `${label} ` : ""}${describeType(type)}`;
  const trail = [...owner, name];
  const isEnum = (type.kind === "map" ? type.value : type).kind === "scalar";
  const shown = `${label ? `${label} ` : ""}${describeType(type, isEnum)}`;
  return {
    noun: "field",
    name,
    trail,
    span: field,
    keys: [`field ${owner} ${number}`, `field ${owner} named ${name}`],
    summary: `${value} = ${number}${oneof ? ` in oneof ${oneof.name.text}` : ""}`,
    identity: field,
    aspects: [
      { kind: "retyped", name: "type", value: shown, span: field.type },
      attribute("number", `${number}`, field),
      ...(oneof ? [{ ...attribute("oneof", oneof.name.text, field), kind: "constraint" } as const] : []),
      ...optionAspects(field.options),
    ],
    children: () =>
      "fields" in field
        ? field.fields.map((inner) => fieldElement(inner, trail, scope, schema))
        : importedType(type, schema),
  };
}

/** A type of another file is part of this schema only through the fields that use it. */
function importedType(type: Resolved, schema: ProtoSchema): Element[] {
  if (type.kind === "map") return importedType(type.value, schema);
  if (!type.target) return [];
  const element = typeElement(type.target, schema);
  // The root's own types are listed by their parents; here they only pair with one that moved between files.
  return [{ ...element, partOfType: true, ordered: false }];
}

function extensionElements({ target, fields }: Extend, scope: string, schema: ProtoSchema): Element[] {
  return fields.map((field) => ({ ...fieldElement(field, [target.text], scope, schema), noun: "extension" }));
}

function constantElement(constant: Constant, owner: readonly string[]): Element {
  const { name, number } = constant;
  return {
    noun: "constant",
    name,
    trail: [...owner, name],
    span: constant,
    keys: [`${name} ${number}`, name, `${number}`],
    summary: `${number}`,
    identity: constant,
    aspects: [attribute("number", `${number}`, constant), ...optionAspects(constant.options)],
  };
}

function serviceElement(service: Service): Element {
  const methodElement = (method: Method): Element => {
    const signature = `(${printPayload(method.request)}) returns (${printPayload(method.response)})`;
    const element = namedElement("method", method, [service.name.text]);
    const type: Aspect = { kind: "retyped", name: "signature", value: signature, span: method.name };
    return { ...element, summary: signature, aspects: [type, ...element.aspects] };
  };
  return { ...namedElement("service", service, []), children: () => service.methods.map(methodElement) };
}

function namedElement(noun: string, owner: Service | Method, parents: readonly string[]): Element {
  const name = owner.name.text;
  const aspects = optionAspects(owner.options);
  return {
    noun,
    name,
    trail: [...parents, name],
    span: owner.name,
    keys: [`${noun} ${name}`],
    identity: owner,
    aspects,
  };
}

function optionAspects(options: readonly Option[]): Aspect[] {
  return [...groupBy(options, ({ name }) => name)].flatMap(([name, [first, ...repeats]]): Aspect[] => {
    if (!first) return [];
    const value = [first, ...repeats].map((option) => option.value).join(", ");
    return [
      name === "default" ? { kind: "default", name, value, span: first } : attribute(`option ${name}`, value, first),
    ];
  });
}

function setAspect(name: string, entries: readonly Word[]): Aspect[] {
  const members = entries.map(({ text }) => text);
  return entries[0] ? [{ kind: "constraint", name, value: members.join(", "), members, span: entries[0] }] : [];
}

function attribute(name: string, value: string, span: Span): Aspect {
  return { kind: "attribute", name, value, span };
}
