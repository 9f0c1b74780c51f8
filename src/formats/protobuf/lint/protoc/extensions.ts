import { joinList } from "../../../../text/wording.js";
import { camelCase, getOptionValue } from "../../schema/field-semantics.js";
import { findReservation, MAX_FIELD_NUMBER } from "../../schema/reserved.js";
import { SCALAR_TYPES } from "../../schema/scalar-types.js";
import { isGroup } from "../../schema/syntax-tree.js";
import type { Compilation } from "./compilation.js";
import { isLite } from "./imports.js";
import { findRepeats, isOptionOn, type Refusal, refuse } from "./refusal.js";
import type { FieldSymbol, MessageSymbol } from "./symbols.js";

/** The fields of `extend` blocks. */
export function* checkExtensions(compilation: Compilation): Iterable<Refusal> {
  const fields = compilation.list("field").filter(({ extendee }) => extendee);
  for (const field of fields) yield* checkDeclaration(field);
  const extensions = fields.flatMap((field) => {
    const target = compilation.findExtendee(field);
    return target ? { field, target } : [];
  });
  for (const { field, target } of extensions) yield* checkTarget(field, target, compilation);
  const repeats = findRepeats(extensions, ({ field, target }) => `${target.fullName} ${field.node.number}`);
  for (const [{ field }, first] of repeats) {
    const message = `protoc refuses ${field.path}, since the extension ${first.field.name} has the same number, ${field.node.number}.`;
    yield refuse(field, message, "Give it a number of its own.");
  }
}

function* checkDeclaration(field: FieldSymbol): Iterable<Refusal> {
  const { path, name, node } = field;
  if (node.label === "required") {
    yield refuse(field, `${path} is an extension, which protoc does not allow to be required.`, "Make it optional.");
  }
  const hasJsonName = (getOptionValue(node, "json_name") ?? camelCase(name)) !== camelCase(name);
  const option = hasJsonName ? "json_name" : isOptionOn(field, "unverified_lazy") ? "unverified_lazy" : undefined;
  if (option)
    yield refuse(field, `${path} is an extension, on which protoc does not allow ${option}.`, "Remove the option.");
}

function* checkTarget(field: FieldSymbol, target: MessageSymbol, compilation: Compilation): Iterable<Refusal> {
  const { path, node, file } = field;
  const { fullName, extensionRanges } = target;
  if (file.syntax === "proto3" && !/^google\.protobuf\.\w+Options$/.test(fullName)) {
    const message = `${path} extends ${fullName}, but in proto3 protoc allows extensions only to define options.`;
    yield refuse(field, message, `Add the field to ${target.name} itself, or move the block to a proto2 file.`);
    return;
  }
  const isMessageSet = isOptionOn(target, "message_set_wire_format");
  if (!findReservation(extensionRanges, node.number) || (node.number > MAX_FIELD_NUMBER && !isMessageSet)) {
    const ranges = joinList(
      extensionRanges.map(({ text }) => text),
      "or",
    );
    const message = `protoc refuses ${path}, since ${fullName} does not keep ${node.number} for extensions.`;
    yield refuse(
      field,
      message,
      ranges ? `Give it a number from ${ranges}.` : `Add an extensions statement to ${target.name}.`,
    );
  }
  const isOtherType = isGroup(node) || SCALAR_TYPES.has(node.type.text) || compilation.findType(field)?.kind === "enum";
  if (isMessageSet && (isOtherType || node.label === "repeated")) {
    const message = `${fullName} has message_set_wire_format, so protoc requires ${path} to be an optional message.`;
    yield refuse(field, message, "Wrap it in a message.");
  }
  if (isLite(file) && !isLite(target.file)) {
    const message = `protoc lets a file with optimize_for = LITE_RUNTIME extend only another such file, and ${fullName} is not in one.`;
    yield refuse(field, message, "Move the block to a file without that option.");
  }
}
