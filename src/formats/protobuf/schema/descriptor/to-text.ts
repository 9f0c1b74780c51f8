import { Buffer } from "node:buffer";
import { camelCase } from "../field-semantics.js";
import { MAX_ENUM_NUMBER, MAX_FIELD_NUMBER } from "../reserved.js";
import type * as Descriptor from "./descriptor-proto.js";
import { reflected } from "./descriptor-proto.js";

/**
 * Converts a base64 `FileDescriptorProto`, which is how the Python and Go clients send a schema, to `.proto` text.
 * Returns `undefined` for any other input. Map entries stay explicit messages, since records name a nested type by its
 * position.
 */
export function descriptorToText(base64: string): string | undefined {
  if (!/^[A-Za-z0-9+/]+={0,2}\s*$/.test(base64)) return undefined;
  const type = reflected("FileDescriptorProto");
  let file: Descriptor.FileDescriptorProto;
  try {
    const decoded = type.decode(Buffer.from(base64, "base64"));
    file = type.toObject(decoded, { enums: String, arrays: true }) as Descriptor.FileDescriptorProto;
  } catch {
    return undefined;
  }
  const syntax = file.syntax || "proto2";
  const lines = [
    `syntax = ${quote(syntax)};`,
    ...(file.package ? [`package ${file.package};`] : []),
    ...file.dependency.map(
      (path, index) => `import ${file.publicDependency.includes(index) ? "public " : ""}${quote(path)};`,
    ),
    ...optionLines(file.options),
    ...file.messageType.flatMap((message) => messageLines(message, syntax)),
    ...file.enumType.flatMap(enumLines),
    ...extendLines(file.extension, syntax),
    ...file.service.flatMap(({ name, method }) => block(`service ${name}`, method.map(methodLine))),
  ];
  return `${lines.join("\n")}\n`;
}

function messageLines(message: Descriptor.DescriptorProto, syntax: string): string[] {
  const { field, nestedType } = message;
  const findGroup = ({ type, typeName }: Descriptor.FieldDescriptorProto): Descriptor.DescriptorProto | undefined =>
    type === "TYPE_GROUP" ? nestedType.find(({ name }) => typeName?.endsWith(`.${name}`)) : undefined;
  const memberLines = (each: Descriptor.FieldDescriptorProto): string[] => {
    const group = findGroup(each);
    if (!group) return [fieldLine(each, syntax)];
    const members = group.field.map((inner) => fieldLine(inner, syntax));
    return block(`${printLabel(each, syntax)}group ${group.name} = ${each.number}`, members);
  };
  const members = field.flatMap((each) => {
    if (!isInOneof(each)) return memberLines(each);
    const oneofMembers = field.filter(({ oneofIndex }) => oneofIndex === each.oneofIndex);
    const name = message.oneofDecl[each.oneofIndex ?? 0]?.name;
    return oneofMembers[0] === each ? block(`oneof ${name}`, oneofMembers.flatMap(memberLines)) : [];
  });
  const groups = new Set(field.map(findGroup));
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

function isInOneof({ oneofIndex, proto3Optional }: Descriptor.FieldDescriptorProto): boolean {
  return oneofIndex !== undefined && !proto3Optional;
}

function printLabel(field: Descriptor.FieldDescriptorProto, syntax: string): string {
  const label = (field.label ?? "LABEL_OPTIONAL").slice("LABEL_".length).toLowerCase();
  const isImplied = isInOneof(field) || (syntax === "proto3" && label === "optional" && !field.proto3Optional);
  return isImplied ? "" : `${label} `;
}

function fieldLine(field: Descriptor.FieldDescriptorProto, syntax: string): string {
  const { name, number, type = "", typeName, defaultValue, jsonName } = field;
  // The default of a bytes field is escaped already.
  const literal =
    type === "TYPE_STRING" ? quote(defaultValue ?? "") : type === "TYPE_BYTES" ? `"${defaultValue}"` : defaultValue;
  const options = [
    ...(defaultValue === undefined ? [] : [`default = ${literal}`]),
    ...(jsonName && jsonName !== camelCase(name) ? [`json_name = ${quote(jsonName)}`] : []),
    ...assignments(field.options),
  ];
  const typeText = typeName || type.slice("TYPE_".length).toLowerCase();
  return `${printLabel(field, syntax)}${typeText} ${name} = ${number}${bracketed(options)};`;
}

function enumLines(descriptor: Descriptor.EnumDescriptorProto): string[] {
  const constants = descriptor.value.map(
    ({ name, number = 0, options }) => `${name} = ${number}${bracketed(assignments(options))};`,
  );
  return block(`enum ${descriptor.name}`, [
    ...optionLines(descriptor.options),
    ...reservedLines(descriptor, 0),
    ...constants,
  ]);
}

function extendLines(fields: readonly Descriptor.FieldDescriptorProto[], syntax: string): string[] {
  return fields.flatMap((field) => block(`extend ${field.extendee}`, [fieldLine(field, syntax)]));
}

function methodLine({
  name,
  inputType,
  outputType,
  clientStreaming,
  serverStreaming,
}: Descriptor.MethodDescriptorProto): string {
  return `rpc ${name}(${clientStreaming ? "stream " : ""}${inputType}) returns (${serverStreaming ? "stream " : ""}${outputType});`;
}

function reservedLines({ reservedRange, reservedName }: Descriptor.Reservations, endOffset: 0 | 1): string[] {
  const entries = [...reservedRange.map((range) => rangeText(range, endOffset)), ...reservedName.map(quote)];
  return entries.map((entry) => `reserved ${entry};`);
}

/** `endOffset` is 1 for a message, whose ranges exclude their end, and 0 for an enum. */
function rangeText({ start, end }: Descriptor.Range, endOffset: 0 | 1): string {
  const last = end - endOffset;
  return last === start
    ? `${start}`
    : `${start} to ${last >= (endOffset ? MAX_FIELD_NUMBER : MAX_ENUM_NUMBER) ? "max" : last}`;
}

const ENUM_OPTIONS = ["optimizeFor", "ctype", "jstype", "retention"];

/**
 * Prints the built-in options. A custom option is an extension, which the descriptor does not define, so it is lost.
 */
function assignments(options: Descriptor.Options = {}): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (typeof value === "object") return [];
    const literal = typeof value === "string" && !ENUM_OPTIONS.includes(name) ? quote(value) : value;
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

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}
