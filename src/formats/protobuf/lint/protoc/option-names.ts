import { didYouMean } from "../../../../text/suggest.js";
import { SCALAR_TYPES } from "../../schema/scalar-types.js";
import type { Compilation } from "./compilation.js";
import { describeUnknownField } from "./option-values.js";
import { type FieldSymbol, isRepeated, type MessageSymbol } from "./symbols.js";

/** An option sets a field of one of these messages in descriptor.proto, or an extension of it. */
const OPTION_MESSAGES = new Map([
  ["file", "FileOptions"],
  ["message", "MessageOptions"],
  ["field", "FieldOptions"],
  ["oneof", "OneofOptions"],
  ["extension range", "ExtensionRangeOptions"],
  ["enum", "EnumOptions"],
  ["constant", "EnumValueOptions"],
  ["service", "ServiceOptions"],
  ["method", "MethodOptions"],
]);

/** Written like options of a field, although they are no fields of `FieldOptions`. */
export const PSEUDO_OPTIONS = ["default", "json_name"];

/** All are absent if the name leads into a type that is not at hand. */
export interface ResolvedName {
  /** The field for each part of the name. */
  readonly fields?: readonly FieldSymbol[];
  readonly problem?: string;
  /** The name of an extension that is not found. */
  readonly notFound?: string;
}

/** One part of an option's name: `(an.extension)` or `field`. */
const NAME_PART = /\(\.?[\w.]+\)|\w+/g;

/** `kind` is that of the declaration which has the option. */
export function resolveName(name: string, kind: string, scope: string, compilation: Compilation): ResolvedName {
  const options = compilation.everything().get(`google.protobuf.${OPTION_MESSAGES.get(kind)}`);
  if (options?.kind !== "message") return {};
  const parts: string[] = name.match(NAME_PART) ?? [];
  const problem =
    parts.join(".") === name ? checkBuiltInName(parts[0] ?? "", kind, options) : "it cannot read that name.";
  if (problem) return { problem };

  const fields: FieldSymbol[] = [];
  let owner = options;
  for (const part of parts) {
    const extension = part.startsWith("(") ? part.slice(1, -1) : undefined;
    const field = extension
      ? compilation.visible.lookUp(extension, scope, "anything").found
      : owner.fields.find((each) => each.name === part);
    if (!field) return extension ? { notFound: extension } : { problem: describeUnknownField(part, owner) };
    if (field.kind !== "field" || !compilation.isFieldOf(field, owner)) {
      return { problem: `${part} names the ${field.kind} ${field.fullName}, which does not extend ${owner.name}.` };
    }
    if (fields.push(field) === parts.length) break;
    if (isRepeated(field)) return { problem: `${part} is repeated, so each of its values must be given whole.` };
    const held = compilation.findType(field) ?? SCALAR_TYPES.get(field.node.type.text);
    if (held?.kind !== "message") return held ? { problem: `${part} is not a message.` } : {};
    owner = held;
  }
  return { fields };
}

function checkBuiltInName(name: string, kind: string, { fields }: MessageSymbol): string | undefined {
  if (name === "features") return "features are only for editions.";
  const known = fields.map((field) => field.name).filter((each) => each !== "uninterpreted_option");
  if (name.startsWith("(") || known.includes(name)) return undefined;
  const suggestion = didYouMean(name, kind === "field" ? [...known, ...PSEUDO_OPTIONS] : known);
  return `no ${kind} option has that name.${suggestion || " A custom option's name is written in parentheses."}`;
}
