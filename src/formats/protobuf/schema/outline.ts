import type { Aspect, Element } from "../../../compat/outline.js";
import { groupBy } from "../../../text/collections.js";
import { fileStart, type Span } from "../../../text/source.js";
import type { ProtoSchema } from "./build.js";
import { printRpcType } from "./print-canonical.js";
import type { ConstantNode, ExtendNode, FieldNode, MethodNode, OptionNode, ServiceNode, Token } from "./syntax-tree.js";
import { isGroup } from "./syntax-tree.js";
import { readFieldTags } from "./tags.js";
import { describeType, type Located, qualifyName, type ResolvedType } from "./type-table.js";

/** The schema as the format-neutral tree that `diff` compares. */
export function outlineSchema(schema: ProtoSchema): Element {
  const { root } = schema;
  const start = fileStart(root.source);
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
  const aspects = [...optionAspects(definition.options), ...memberSetAspect("reserved", definition.reserved)];
  if (definition.kind === "enum") {
    return { ...common, aspects, children: () => definition.constants.map((each) => constantElement(each, trail)) };
  }
  const scope = qualifyName(type);
  return {
    ...common,
    // The order of messages matters, since a Kafka record names its type by position in the file.
    ordered: true,
    aspects: [...aspects, ...memberSetAspect("extensions", definition.extensionRanges)],
    children: () => [
      ...[...definition.fields, ...definition.groups].map((field) => fieldElement(field, trail, scope, schema)),
      ...definition.types.map((nested) => typeElement({ definition: nested, file }, schema)),
      ...definition.extends.flatMap((extend) => extensionElements(extend, scope, schema)),
    ],
  };
}

function fieldElement(field: FieldNode, owner: readonly string[], scope: string, schema: ProtoSchema): Element {
  const { name, number, label, oneof } = field;
  const type = schema.types.resolve(field.type, scope);
  const value = `${label ? `${label} ` : ""}${describeType(type)}`;
  const trail = [...owner, name];
  const showsKind = (type.kind === "map" ? type.value : type).kind === "scalar";
  const shown = `${label ? `${label} ` : ""}${describeType(type, showsKind)}`;
  return {
    noun: "field",
    name,
    trail,
    span: field,
    keys: [`field ${owner} ${number}`, `field ${owner} named ${name}`],
    summary: `${value} = ${number}${oneof ? ` in oneof ${oneof.name.text}` : ""}`,
    identity: field,
    tags: () => readFieldTags(field),
    aspects: [
      { kind: "retyped", name: "type", value: shown, span: field.type },
      attribute("number", `${number}`, field),
      ...(oneof ? [{ ...attribute("oneof", oneof.name.text, field), kind: "constraint" } as const] : []),
      ...optionAspects(field.options),
    ],
    children: () =>
      isGroup(field)
        ? field.fields.map((inner) => fieldElement(inner, trail, scope, schema))
        : importedTypeElements(type, schema),
  };
}

/** A type from another file belongs to this schema only through the fields that use it. */
function importedTypeElements(type: ResolvedType, schema: ProtoSchema): Element[] {
  if (type.kind === "map") return importedTypeElements(type.value, schema);
  if (!type.target) return [];
  const element = typeElement(type.target, schema);
  // The root file's types are listed under their parents. Here they serve only to match a type that moved between
  // files.
  return [{ ...element, partOfType: true, ordered: false }];
}

function extensionElements({ target, fields }: ExtendNode, scope: string, schema: ProtoSchema): Element[] {
  return fields.map((field) => ({ ...fieldElement(field, [target.text], scope, schema), noun: "extension" }));
}

function constantElement(constant: ConstantNode, owner: readonly string[]): Element {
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

function serviceElement(service: ServiceNode): Element {
  const methodElement = (method: MethodNode): Element => {
    const signature = `(${printRpcType(method.request)}) returns (${printRpcType(method.response)})`;
    const element = namedElement("method", method, [service.name.text]);
    const type: Aspect = { kind: "retyped", name: "signature", value: signature, span: method.name };
    return { ...element, summary: signature, aspects: [type, ...element.aspects] };
  };
  return { ...namedElement("service", service, []), children: () => service.methods.map(methodElement) };
}

function namedElement(noun: string, owner: ServiceNode | MethodNode, parents: readonly string[]): Element {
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

function optionAspects(options: readonly OptionNode[]): Aspect[] {
  return [...groupBy(options, ({ name }) => name)].flatMap(([name, [first, ...repeats]]): Aspect[] => {
    if (!first) return [];
    const value = [first, ...repeats].map((option) => option.value).join(", ");
    return [
      name === "default" ? { kind: "default", name, value, span: first } : attribute(`option ${name}`, value, first),
    ];
  });
}

function memberSetAspect(name: string, entries: readonly Token[]): Aspect[] {
  const members = entries.map(({ text }) => text);
  return entries[0] ? [{ kind: "constraint", name, value: members.join(", "), members, span: entries[0] }] : [];
}

function attribute(name: string, value: string, span: Span): Aspect {
  return { kind: "attribute", name, value, span };
}
