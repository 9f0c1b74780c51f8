import { getOptionValue } from "../../schema/field-semantics.js";
import { SCALAR_TYPES } from "../../schema/scalar-types.js";
import { isGroup } from "../../schema/syntax-tree.js";
import type { Compilation } from "./compilation.js";
import { describeExpected } from "./literals.js";
import { findOption, isOptionOn, type Refusal, refuse } from "./refusal.js";
import { remove } from "./repairs.js";
import { type EnumSymbol, type FieldSymbol, isRepeated, type MessageSymbol } from "./symbols.js";

/** Absent for a scalar, and for a type that is not known. */
type Held = MessageSymbol | EnumSymbol | undefined;

export function* checkFields(compilation: Compilation): Iterable<Refusal> {
  for (const field of compilation.list("field")) {
    const { path, node, file } = field;
    const held = compilation.findType(field);
    if (file.syntax === "proto3" && isGroup(node)) {
      yield refuse(field, `${path} is a group, which protoc does not allow in proto3.`, "Use a nested message.");
    }
    if (file.syntax === "proto3" && held?.kind === "enum" && held.file.syntax === "proto2") {
      const message = `${path} holds the proto2 enum ${held.fullName}, which protoc does not allow in proto3.`;
      yield refuse(field, message, "Define the enum in a proto3 file, or wrap it in a proto2 message.");
    }
    yield* checkMap(field, held);
    yield* checkDefault(field, held);
    yield* checkOptionsFit(field, held);
  }
}

function* checkMap(field: FieldSymbol, held: Held): Iterable<Refusal> {
  const { path, node, extendee } = field;
  if (!node.type.map) return;
  const { key, value } = node.type.map;
  const place = node.oneof ? "a oneof" : extendee ? "an extension" : value.map ? "a map" : undefined;
  if (place) yield refuse(field, `${path} has a map in ${place}, which protoc refuses.`, "Wrap the map in a message.");
  if (!SCALAR_TYPES.get(key.text)?.integer && key.text !== "string" && key.text !== "bool") {
    yield refuse(
      { path, span: key },
      `protoc does not allow ${key.text} as the key of the map ${path}.`,
      "Use a string or an integer.",
    );
  }
  // For a proto3 enum, that is reported at the enum.
  if (held?.kind === "enum" && held.file.syntax === "proto2" && held.node.constants[0]?.number) {
    const message = `The map ${path} holds ${held.path}, so protoc requires that enum's first constant to be 0.`;
    yield refuse(field, message, `Start ${held.path} with a constant numbered 0.`);
  }
}

function* checkDefault(field: FieldSymbol, held: Held): Iterable<Refusal> {
  const { path, node, file } = field;
  const span = findOption(field, "default");
  if (!span) return;
  const place = { path, span };
  if (file.syntax === "proto3") {
    const fix = "Remove it, since readers ignore it. To tell an unset field from zero, make the field optional.";
    yield refuse(place, `${path} has a default, which protoc does not allow in proto3.`, fix);
  } else if (isRepeated(field) || held?.kind === "message") {
    const what = node.type.map ? "a map" : node.label === "repeated" ? "a list" : "a message";
    yield refuse(place, `${path} has a default, which protoc does not allow for ${what}.`, "Remove it.");
  } else {
    const expected = describeExpected(span.value, held ?? SCALAR_TYPES.get(node.type.text), "default");
    if (expected)
      yield refuse(place, `protoc refuses the default of ${path}, which must be ${expected}.`, "Correct it.");
  }
}

/** An option on a field that it is not made for has no effect, so it can go. */
function* checkOptionsFit(field: FieldSymbol, held: Held): Iterable<Refusal> {
  const { path, node } = field;
  const scalar = SCALAR_TYPES.get(node.type.text);
  const isMessage = held?.kind === "message" || node.type.map !== undefined;
  const isLazy = (name: string): boolean =>
    isOptionOn(field, name) && (isGroup(node) || (!isMessage && (scalar ?? held) !== undefined));
  const isPackable = node.label === "repeated" && !isMessage && scalar?.encoding !== "bytes";
  const jsType = getOptionValue(node, "jstype") ?? "JS_NORMAL";
  const misfits: [name: string, isMisfit: boolean, fitting: string][] = [
    ["packed", isOptionOn(field, "packed") && !isPackable, "a repeated number, bool or enum"],
    ["lazy", isLazy("lazy"), "a message field"],
    ["unverified_lazy", isLazy("unverified_lazy"), "a message field"],
    ["jstype", jsType !== "JS_NORMAL" && scalar?.integer?.bits !== 64, "a 64-bit integer"],
  ];
  for (const [name, isMisfit, fitting] of misfits) {
    const span = findOption(field, name);
    if (!span || !isMisfit) continue;
    yield refuse(
      { path, span },
      `${path} has ${name}, which protoc allows only on ${fitting}.`,
      "Remove it.",
      remove(span),
    );
  }
}
