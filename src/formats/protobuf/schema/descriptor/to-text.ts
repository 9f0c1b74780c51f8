import { Buffer } from "node:buffer";
import { camelCase } from "../field-semantics.js";
import { MAX_ENUM_NUMBER, MAX_FIELD_NUMBER } from "../reserved.js";
import type * as Descriptor from "./descriptor-proto.js";
import { reflected } from "./descriptor-proto.js";
import { assignments, bracketed, optionLines, quote } from "./print-options.js";

/**
 * Converts a base64 `FileDescriptorProto`, which is how the Python and Go clients send a schema, to `.proto` text.
 * Returns `undefined` for any other input.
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
  return fileToText(file);
}

/** Map entries stay explicit messages, since records name a nested type by its position. */
export function fileToText(file: Descriptor.FileDescriptorProto): string {
  const syntax = file.syntax || "proto2";
  const scope = { syntax, types: file.messageType };
  const lines = [
    syntax === "editions"
      ? `edition = ${quote(`${file.edition}`.replace("EDITION_", ""))};`
      : `syntax = ${quote(syntax)};`,
    ...(file.package ? [`package ${file.package};`] : []),
    ...file.dependency.map(
      (path, index) => `import ${file.publicDependency.includes(index) ? "public " : ""}${quote(path)};`,
    ),
    ...optionLines(file.options),
    ...messageLines(scope, file.extension),
    ...file.enumType.flatMap(enumLines),
    ...extendLines(file.extension, scope),
    ...file.service.flatMap(({ name, method }) => block(`service ${name}`, method.map(methodLine))),
  ];
  return `${lines.join("\n")}\n`;
}

/** The messages that a file or a message declares, among which are the bodies of its groups. */
interface Scope {
  readonly syntax: string;
  readonly types: readonly Descriptor.DescriptorProto[];
}

function messageBody(message: Descriptor.DescriptorProto, syntax: string): string[] {
  const { field, extension } = message;
  const scope = { syntax, types: message.nestedType };
  const members = field.flatMap((each) => {
    if (!isInOneof(each)) return fieldLines(each, scope);
    const oneofMembers = field.filter(({ oneofIndex }) => oneofIndex === each.oneofIndex);
    const name = message.oneofDecl[each.oneofIndex ?? 0]?.name;
    return oneofMembers[0] === each
      ? block(
          `oneof ${name}`,
          oneofMembers.flatMap((member) => fieldLines(member, scope)),
        )
      : [];
  });
  return [
    ...optionLines(message.options),
    ...reservedLines(message, 1),
    ...members,
    ...message.extensionRange.map((range) => `extensions ${rangeText(range, 1)};`),
    ...messageLines(scope, [...field, ...extension]),
    ...message.enumType.flatMap(enumLines),
    ...extendLines(extension, scope),
  ];
}

/** The scope's messages, except those that one of `fields` prints as its group. */
function messageLines(scope: Scope, fields: readonly Descriptor.FieldDescriptorProto[]): string[] {
  const groups = new Set(fields.map((field) => findGroup(field, scope)));
  return scope.types.flatMap((type) =>
    groups.has(type) ? [] : block(`message ${type.name}`, messageBody(type, scope.syntax)),
  );
}

function findGroup(
  { type, typeName }: Descriptor.FieldDescriptorProto,
  { types }: Scope,
): Descriptor.DescriptorProto | undefined {
  return type === "TYPE_GROUP" ? types.find(({ name }) => typeName?.endsWith(`.${name}`)) : undefined;
}

function isInOneof({ oneofIndex, proto3Optional }: Descriptor.FieldDescriptorProto): boolean {
  return oneofIndex !== undefined && !proto3Optional;
}

function printLabel(field: Descriptor.FieldDescriptorProto, syntax: string): string {
  const label = (field.label ?? "LABEL_OPTIONAL").slice("LABEL_".length).toLowerCase();
  const isImplied = isInOneof(field) || (syntax !== "proto2" && label === "optional" && !field.proto3Optional);
  return isImplied ? "" : `${label} `;
}

function fieldLines(field: Descriptor.FieldDescriptorProto, scope: Scope): string[] {
  const [label, group] = [printLabel(field, scope.syntax), findGroup(field, scope)];
  if (group) return block(`${label}group ${group.name} = ${field.number}`, messageBody(group, scope.syntax));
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
  return [`${label}${typeText} ${name} = ${number}${bracketed(options)};`];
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

function extendLines(fields: readonly Descriptor.FieldDescriptorProto[], scope: Scope): string[] {
  return fields.flatMap((field) => block(`extend ${field.extendee}`, fieldLines(field, scope)));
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

function block(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}
