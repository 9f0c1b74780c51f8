// In an edition, what a field means is set by features, which each declaration inherits from the one around it. proto2
// and proto3 are each a fixed set of them.
import { TextError } from "../../../text/text-error.js";
import { joinList } from "../../../text/wording.js";
import { readOptionSettings } from "./option-settings.js";
import type { DefinitionNode, FieldNode, OptionNode, ProtoFile, SyntaxVersion } from "./syntax-tree.js";

/** The features that bear on messages. The others are for compilers and code generators. */
const VALUES = {
  field_presence: ["EXPLICIT", "IMPLICIT", "LEGACY_REQUIRED"],
  enum_type: ["OPEN", "CLOSED"],
  repeated_field_encoding: ["PACKED", "EXPANDED"],
  utf8_validation: ["VERIFY", "NONE"],
  message_encoding: ["LENGTH_PREFIXED", "DELIMITED"],
} as const;

export type Features = { readonly [Name in keyof typeof VALUES]: (typeof VALUES)[Name][number] };

/** They share their defaults for these features. An edition that is added here may not. */
export const EDITIONS = ["2023", "2024"];

const EDITION_DEFAULTS: Features = {
  field_presence: "EXPLICIT",
  enum_type: "OPEN",
  repeated_field_encoding: "PACKED",
  utf8_validation: "VERIFY",
  message_encoding: "LENGTH_PREFIXED",
};

export const DEFAULT_FEATURES: Readonly<Record<SyntaxVersion, Features>> = {
  proto2: { ...EDITION_DEFAULTS, enum_type: "CLOSED", repeated_field_encoding: "EXPANDED", utf8_validation: "NONE" },
  proto3: { ...EDITION_DEFAULTS, field_presence: "IMPLICIT" },
  editions: EDITION_DEFAULTS,
};

/** The features of a file's package, or of one of its types. `scope` is the full name of either. */
export function resolveScopeFeatures(file: ProtoFile, scope: string): Features {
  if (file.syntax !== "editions") return DEFAULT_FEATURES[file.syntax];
  let features = { ...EDITION_DEFAULTS, ...readFeatures(file.options) };
  let types: readonly DefinitionNode[] = file.types;
  for (const step of scope.slice(file.package ? file.package.text.length + 1 : 0).split(".")) {
    const type = types.find(({ name }) => name.text === step);
    features = { ...features, ...readFeatures(type?.options ?? []) };
    types = type?.kind === "message" ? type.types : [];
  }
  return features;
}

/** `inherited` are the features of the scope in which the field is declared. */
export function resolveFieldFeatures({ oneof, options }: FieldNode, file: ProtoFile, inherited: Features): Features {
  if (file.syntax !== "editions") return inherited;
  return { ...inherited, ...readFeatures(oneof?.options ?? []), ...readFeatures(options) };
}

/** What the options set. Throws a `TextError` for a value that a feature cannot have. */
export function readFeatures(options: readonly OptionNode[]): Partial<Features> {
  const settings = readOptionSettings(options, "features").filter(({ path }) => Object.hasOwn(VALUES, path));
  for (const { path, value, option } of settings) {
    const values: readonly string[] = VALUES[path as keyof Features];
    if (!values.includes(value))
      throw new TextError(`The feature ${path} cannot be ${value}.`, option, `Write ${joinList(values, "or")}.`);
  }
  return Object.fromEntries(settings.map(({ path, value }) => [path, value]));
}
