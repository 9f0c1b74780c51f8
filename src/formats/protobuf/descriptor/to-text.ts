import { Buffer } from "node:buffer";
import type * as Descriptor from "./messages.js";
import { camelCase, MAX_CONSTANT, MAX_FIELD_NUMBER, reflected } from "./messages.js";

/**
 * The `.proto` text of a base64 `FileDescriptorProto`, which is how the Python and Go clients send a schema;
 * `undefined` for anything else. Map entries stay spelt out, since records name a nested type by its position.
 */
export function textOfDescriptor(base64: string): string | undefined {
  if (!/^[A-Za-z0-9+/]+={0,2}\s*$/.test(base64)) return undefined;
  const type = reflected("FileDescriptorProto");
  let file: Descriptor.FileDescriptor;
  try {
    const decoded = type.decode(Buffer.from(base64, "base64"));
    file = type.toObject(decoded, { enums: String, arrays: true }) as Descriptor.FileDescriptor;
  } catch {
    return undefined;
  }
  const syntax = file.syntax || "proto2";
  const lines = [
    `syntax = ${quoted(syntax)};`,
    ...(file.package ? [`package ${file.package};`] : []),
    ...file.dependency.map(
      (path, index) => `import ${file.publicDependency.includes(index) ? "public " : ""}${quoted(path)};`,
    ),
    ...optionLines(file.options),
    ...file.messageType.flatMap((message) => messageLines(message, syntax)),
    ...file.enumType.flatMap(enumLines),
    ...extendLines(file.extension, syntax),
    ...file.service.flatMap(({ name, method }) => block(`service ${name}`, method.map(methodLine))),
  ];
  return `${lines.join("\n")}\n`;
}

function messageLines(message: Descriptor.MessageDescriptor, syntax: string): string[] {
  const { field, nestedType } = message;
  const groupOf = ({ type, typeName }: Descriptor.FieldDescriptor): Descriptor.MessageDescriptor | undefined =>
    type === "TYPE_GROUP" ? nestedType.find(({ name }) => typeName?.endsWith(`.${name}`)) : undefined;
  const linesOf = (each: Descriptor.FieldDescriptor): string[] => {
    const group = groupOf(each);
    if (!group) return [fieldLine(each, syntax)];
    const members = group.field.map((inner) => fieldLine(inner, syntax));
    return block(`${labelOf(each, syntax)}group ${group.name} = ${each.number}`, members);
  };
  const members = field.flatMap((each) => {
    if (!isInOneof(each)) return linesOf(each);
    const fellows = field.filter(({ oneofIndex }) => oneofIndex === each.oneofIndex);
    const name = message.oneofDecl[each.oneofIndex ?? 0]?.name;
    return fellows[0] === each ? block(`oneof ${name}`, fellows.flatMap(linesOf)) : [];
  });
  const groups = new Set(field.map(groupOf));
  return block(`message ${message.name}`, [
    ...optionLines(message.options),
    ...reservedLines(message, 1),
    ...members,
    ...message.extensionRange.map((range) => `extensions ${rangeText(range, 1)};`),
    ...nestedType.filter((nested) => !groups.has(nested)).flatMap((nested) => messageLines(nested, syntax)),
    ...message.enumType.flatMap(enumLines),
    ...extendLines(message.extension, syntax),
  ]);
}

function isInOneof({ oneofIndex, proto3Optional }: Descriptor.FieldDescriptor): boolean {
  return oneofIndex !== undefined && !proto3Optional;
}

function labelOf(field: Descriptor.FieldDescriptor, syntax: string): string {
  const label = (field.label ?? "LABEL_OPTIONAL").slice("LABEL_".length).toLowerCase();
  const isImplied = isInOneof(field) || (syntax === "proto3" && label === "optional" && !field.proto3Optional);
  return isImplied ? "" : `${label} `;
}

function fieldLine(field: Descriptor.FieldDescriptor, syntax: string): string {
  const { name, number, type = "", typeName, defaultValue, jsonName } = field;
  // The default of a bytes field is escaped already.
  const literal =
    type === "TYPE_STRING" ? quoted(defaultValue ?? "") : type === "TYPE_BYTES" ? `"${defaultValue}"` : defaultValue;
  const options = [
    ...(defaultValue === undefined ? [] : [`default = ${literal}`]),
    ...(jsonName && jsonName !== camelCase(name) ? [`json_name = ${quoted(jsonName)}`] : []),
    ...assignments(field.options),
  ];
  const typeText = typeName || type.slice("TYPE_".length).toLowerCase();
  return `${labelOf(field, syntax)}${typeText} ${name} = ${number}${bracketed(options)};`;
}

function enumLines(descriptor: Descriptor.EnumDescriptor): string[] {
  const constants = descriptor.value.map(
    ({ name, number = 0, options }) => `${name} = ${number}${bracketed(assignments(options))};`,
  );
  return block(`enum ${descriptor.name}`, [
    ...optionLines(descriptor.options),
    ...reservedLines(descriptor, 0),
    ...constants,
  ]);
}

function extendLines(fields: readonly Descriptor.FieldDescriptor[], syntax: string): string[] {
  return fields.flatMap((field) => block(`extend ${field.extendee}`, [fieldLine(field, syntax)]));
}

function methodLine({
  name,
  inputType,
  outputType,
  clientStreaming,
  serverStreaming,
}: Descriptor.MethodDescriptor): string {
  return `rpc ${name}(${clientStreaming ? "stream " : ""}${inputType}) returns (${serverStreaming ? "stream " : ""}${outputType});`;
}

function reservedLines({ reservedRange, reservedName }: Descriptor.Reserving, beyond: 0 | 1): string[] {
  const entries = [...reservedRange.map((range) => rangeText(range, beyond)), ...reservedName.map(quoted)];
  return entries.map((entry) => `reserved ${entry};`);
}

function rangeText({ start, end }: Descriptor.Range, beyond: 0 | 1): string {
  const last = end - beyond;
  return last === start
    ? `${start}`
    : `${start} to ${last >= (beyond ? MAX_FIELD_NUMBER : MAX_CONSTANT) ? "max" : last}`;
}

const ENUM_OPTIONS = ["optimizeFor", "ctype", "jstype", "retention"];

/** Protobuf's own options. A custom one is an extension, whose meaning the descriptor does not carry. */
function assignments(options: Descriptor.Options = {}): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (typeof value === "object") return [];
    const literal = typeof value === "string" && !ENUM_OPTIONS.includes(name) ? quoted(value) : value;
    return `${name.replace(/[A-Z]/g, "_$&").toLowerCase()} = ${literal}`;
  });
}

function optionLines(options: Descriptor.Options | undefined): string[] {
  return assignments(options).map((assignment) => `option ${assignment};`);
}

function bracketed(options: readonly string[]): string {
  return options.length > 0 ? ` [${options.join(", ")}]` : "";
}

function block(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}

function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}
