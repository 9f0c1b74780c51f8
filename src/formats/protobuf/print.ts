import { compareText } from "../../text/wording.js";
import type { Definition, Extend, Field, Group, Message, Option, Payload, ProtoFile, Service, Word } from "./model.js";

/** A file without its comments and layout, and with its members in the order of their numbers. */
export function printFile(file: ProtoFile): string {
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

export function printPayload({ stream, type }: Payload): string {
  return `${stream ? "stream " : ""}${type.text}`;
}

/** The order of messages has meaning on the wire; that of enums has none. */
function typeLines(types: readonly Definition[]): string[] {
  const enums = types.filter((type) => type.kind === "enum").sort((a, b) => compareText(a.path, b.path));
  return [
    ...enums.flatMap(({ name, options, reserved, constants }) =>
      block(`enum ${name.text}`, [
        ...optionLines(options),
        ...listLine("reserved", reserved),
        ...byNumber(constants).map((each) => `${each.name} = ${each.number}${optionList(each.options)};`),
      ]),
    ),
    ...types.filter((type) => type.kind === "message").flatMap(messageLines),
  ];
}

function messageLines(message: Message): string[] {
  const fields = byNumber([...message.fields, ...message.groups]);
  return block(`message ${message.name.text}`, [
    ...optionLines(message.options),
    ...listLine("reserved", message.reserved),
    ...listLine("extensions", message.extensionRanges),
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

function fieldLines(field: Field | Group): string[] {
  const { label, type, name, number, options } = field;
  const head = `${label ? `${label} ` : ""}${type.text} ${name} = ${number}${optionList(options)}`;
  return "fields" in field ? block(head, byNumber(field.fields).flatMap(fieldLines)) : [`${head};`];
}

function extendLines({ target, fields }: Extend): string[] {
  return block(`extend ${target.text}`, byNumber(fields).flatMap(fieldLines));
}

function serviceLines({ name, options, methods }: Service): string[] {
  const methodLines = methods.flatMap((method) => {
    const head = `rpc ${method.name.text}(${printPayload(method.request)}) returns (${printPayload(method.response)})`;
    return method.options.length > 0 ? block(head, optionLines(method.options)) : [`${head};`];
  });
  return block(`service ${name.text}`, [...optionLines(options), ...methodLines]);
}

function block(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), "}"];
}

function listLine(keyword: string, entries: readonly Word[]): string[] {
  return entries.map(({ text }) => `${keyword} ${text};`).sort();
}

function assignments(options: readonly Option[]): string[] {
  return options.toSorted((a, b) => compareText(a.name, b.name)).map(({ name, value }) => `${name} = ${value}`);
}

function optionLines(options: readonly Option[]): string[] {
  return assignments(options).map((assignment) => `option ${assignment};`);
}

function optionList(options: readonly Option[]): string {
  return options.length > 0 ? ` [${assignments(options).join(", ")}]` : "";
}

function byNumber<T extends { readonly number: number }>(members: readonly T[]): T[] {
  return members.toSorted((a, b) => a.number - b.number);
}
