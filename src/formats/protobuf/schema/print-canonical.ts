import { compareText } from "../../../text/wording.js";
import type {
  DefinitionNode,
  ExtendNode,
  FieldNode,
  MessageNode,
  OptionNode,
  ProtoFile,
  RpcTypeNode,
  ServiceNode,
  Token,
} from "./syntax-tree.js";
import { isGroup } from "./syntax-tree.js";

/**
 * Prints a file without comments or layout and with members in number order, so that equivalent files print the same.
 */
export function printCanonical(file: ProtoFile): string {
  return [
    `syntax = "${file.syntax}";`,
    ...(file.package ? [`package ${file.package.text};`] : []),
    ...file.imports.map(({ name }) => `import ${JSON.stringify(name)};`).sort(),
    ...optionLines(file.options),
    ...typeLines(file.types),
    ...file.extends.flatMap(extendLines),
    ...file.services.flatMap(serviceLines),
  ].join("\n");
}

export function printRpcType({ stream, type }: RpcTypeNode): string {
  return `${stream ? "stream " : ""}${type.text}`;
}

/** Enums are sorted. Messages keep their order, since a record names its type by position. */
function typeLines(types: readonly DefinitionNode[]): string[] {
  const enums = types.filter((type) => type.kind === "enum").sort((a, b) => compareText(a.path, b.path));
  return [
    ...enums.flatMap(({ name, options, reserved, constants }) =>
      block(`enum ${name.text}`, [
        ...optionLines(options),
        ...listLines("reserved", reserved),
        ...sortByNumber(constants).map((each) => `${each.name} = ${each.number}${printOptionList(each.options)};`),
      ]),
    ),
    ...types.filter((type) => type.kind === "message").flatMap(messageLines),
  ];
}

function messageLines(message: MessageNode): string[] {
  const fields = sortByNumber([...message.fields, ...message.groups]);
  return block(`message ${message.name.text}`, [
    ...optionLines(message.options),
    ...listLines("reserved", message.reserved),
    ...listLines("extensions", message.extensionRanges),
    ...fields.filter(({ oneof }) => !oneof).flatMap(fieldLines),
    ...message.oneofs.flatMap((oneof) =>
      block(`oneof ${oneof.name.text}`, [
        ...optionLines(oneof.options),
        ...fields.filter((field) => field.oneof === oneof).flatMap(fieldLines),
      ]),
    ),
    ...typeLines(message.types),
    ...message.extends.flatMap(extendLines),
  ]);
}

function fieldLines(field: FieldNode): string[] {
  const { label, type, name, number, options } = field;
  const head = `${label ? `${label} ` : ""}${type.text} ${name} = ${number}${printOptionList(options)}`;
  return isGroup(field) ? block(head, sortByNumber(field.fields).flatMap(fieldLines)) : [`${head};`];
}

function extendLines({ target, fields }: ExtendNode): string[] {
  return block(`extend ${target.text}`, sortByNumber(fields).flatMap(fieldLines));
}

function serviceLines({ name, options, methods }: ServiceNode): string[] {
  const methodLines = methods.flatMap((method) => {
    const head = `rpc ${method.name.text}(${printRpcType(method.request)}) returns (${printRpcType(method.response)})`;
    return method.options.length > 0 ? block(head, optionLines(method.options)) : [`${head};`];
  });
  return block(`service ${name.text}`, [...optionLines(options), ...methodLines]);
}

function block(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}

function listLines(keyword: string, entries: readonly Token[]): string[] {
  return entries.map(({ text }) => `${keyword} ${text};`).sort();
}

function printAssignments(options: readonly OptionNode[]): string[] {
  return options.toSorted((a, b) => compareText(a.name, b.name)).map(({ name, value }) => `${name} = ${value}`);
}

function optionLines(options: readonly OptionNode[]): string[] {
  return printAssignments(options).map((assignment) => `option ${assignment};`);
}

function printOptionList(options: readonly OptionNode[]): string {
  return options.length > 0 ? ` [${printAssignments(options).join(", ")}]` : "";
}

function sortByNumber<T extends { readonly number: number }>(members: readonly T[]): T[] {
  return members.toSorted((a, b) => a.number - b.number);
}
