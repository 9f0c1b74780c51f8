import { camelCase, getOptionValue } from "../../schema/field-semantics.js";
import type { Compilation } from "./compilation.js";
import { findOption, findRepeats, isOptionOn, type Refusal, refuse } from "./refusal.js";
import type { FieldSymbol, MessageSymbol } from "./symbols.js";

const MAX_DEPTH = 31;

export function* checkMessages(compilation: Compilation): Iterable<Refusal> {
  const { root } = compilation;
  const topDepth = root.package?.text.split(".").length ?? 0;
  for (const message of compilation.list("message")) {
    const { path, fullName, extensionRanges } = message;
    if (fullName.split(".").length - topDepth === MAX_DEPTH + 1) {
      yield refuse(message, `protoc nests messages at most ${MAX_DEPTH} deep.`, "Move this one to the top level.");
    }
    const [span] = extensionRanges;
    if (span && root.syntax === "proto3") {
      const fix = "Remove it. A google.protobuf.Any field can hold what others define.";
      yield refuse({ path, span }, `${path} has an extension range, which protoc does not allow in proto3.`, fix);
    }
    const mapEntry = findOption(message, "map_entry");
    if (mapEntry) {
      const text = `${path} has the option map_entry, which only protoc itself may set.`;
      yield refuse({ path, span: mapEntry }, text, "Write a map<…> field in place of this message.");
    }
    if (isOptionOn(message, "message_set_wire_format") && (root.syntax === "proto3" || message.fields.length > 0)) {
      const text = `${path} has message_set_wire_format, which protoc allows only on a proto2 message without fields.`;
      yield refuse(message, text, "Remove the option.");
    }
    if (!isOptionOn(message, "deprecated_legacy_json_field_conflicts")) yield* checkJsonNames(message);
  }
  for (const oneof of compilation.list("oneof")) {
    if (oneof.isEmpty)
      yield refuse(oneof, `The oneof ${oneof.path} has no field, which protoc refuses.`, "Add one, or remove it.");
  }
}

/** In proto2, a clash is only a warning unless both names are given with `json_name`. */
function* checkJsonNames({ fields, file }: MessageSymbol): Iterable<Refusal> {
  const isProto3 = file.syntax === "proto3";
  const getDefaultName = ({ name }: FieldSymbol): string => camelCase(name);
  const getName = (field: FieldSymbol): string => getOptionValue(field.node, "json_name") ?? getDefaultName(field);
  const isCustom = (field: FieldSymbol): boolean => getName(field) !== getDefaultName(field);

  for (const [field, first] of isProto3 ? findRepeats(fields, getDefaultName) : []) {
    if (field.name === first.name) continue;
    const message = `protoc refuses ${field.path}, since it and ${first.name} are both ${getDefaultName(field)} in camel case, the default for JSON.`;
    yield refuse(field, message, "Rename one. A json_name is not enough.");
  }
  for (const [field, first] of findRepeats(fields, getName)) {
    if (isProto3 ? !isCustom(field) && !isCustom(first) : !isCustom(field) || !isCustom(first)) continue;
    const message = `protoc refuses ${field.path}, since ${first.name} has the same JSON name, ${getName(field)}.`;
    yield refuse(field, message, "Give one another json_name.");
  }
  for (const field of fields.filter((each) => /^\[.*\]$/s.test(getName(each)))) {
    const message = `The JSON name of ${field.path} is in brackets, which protoc keeps for extensions.`;
    yield refuse(field, message, "Remove the brackets.");
  }
}
