// When two schemas are the same, by a registry's rules: it parses a schema, prints it again, and hashes that text.

import { createHash } from "node:crypto";
import { type Bundle, parseBundle } from "../compat/bundle.js";
import { type Diagnostic, isBreaking } from "../compat/diagnostic.js";
import { type Dialect, registryQuirks } from "../compat/dialect.js";
import type { Format, Validation } from "../compat/format.js";
import { diagnoseTextError } from "../compat/schema-rules.js";
import { TextError } from "../text/text-error.js";
import { formatUuid } from "../text/uuid.js";
import { compareText } from "../text/wording.js";
import { type Metadata, normalizeRule, RULE_LISTS, type RuleSet } from "./contracts/contract.js";
import type { Reference, SchemaText } from "./registry.js";

export type BuildOutcome = BuiltSchema | { readonly diagnostics: readonly Diagnostic[] };

export interface BuiltSchema {
  readonly model: unknown;
  reprint(normalize?: boolean): string;
  /** The text with its imports defined in place, where the registry takes that for the same schema. */
  inline(): string | undefined;
}

export function buildBundle(format: Format, bundle: Bundle, validation: Validation, dialect?: Dialect): BuildOutcome {
  try {
    const unit = parseBundle(format, bundle);
    const { schema: model, diagnostics } = format.build(unit, validation, dialect);
    if (model) {
      return {
        model,
        reprint: (normalize = false) => format.reprint(model, unit, normalize, dialect),
        // A registry that compares the JSON as it was sent does not look through references.
        inline: () => (dialect?.has(registryQuirks.sortsKeys) ? undefined : format.inlined?.(model)),
      };
    }
    return { diagnostics: diagnostics.some(isBreaking) ? diagnostics.filter(isBreaking) : diagnostics };
  } catch (error) {
    if (error instanceof TextError) return { diagnostics: [diagnoseTextError(error)] };
    throw error;
  }
}

/** The MD5 by which Confluent knows a schema. `text` must be the reprinted one. */
export function computeGuid({ text, references, metadata, ruleSet }: Omit<SchemaText, "format">): string {
  const hash = createHash("md5").update(text);
  for (const { name, subject, version } of references) {
    const number = Buffer.alloc(4);
    number.writeInt32BE(version);
    hash.update(name).update(subject).update(number);
  }
  // The byte 1 tells an empty part from an absent one.
  for (const words of [metadata && flattenMetadata(metadata), ruleSet && flattenRuleSet(ruleSet)])
    if (words) hash.update(`\x01${words.join("")}`);
  return formatUuid(hash.digest());
}

/** Equal for two schemas that one subject takes for the same, whatever their contracts. */
export function computeTextKey(built: BuiltSchema, references: readonly Reference[], normalize: boolean): string {
  const inlined = built.inline();
  return computeGuid(
    inlined === undefined
      ? { text: built.reprint(normalize), references: normalize ? normalizedReferences(references) : references }
      : { text: inlined, references: [] },
  );
}

function flattenMetadata({ tags, properties, sensitive }: Metadata): string[] {
  return [tags, properties, sensitive].flatMap(flatten);
}

function flattenRuleSet(ruleSet: RuleSet): string[] {
  return RULE_LISTS.flatMap((list) => ruleSet[list] ?? []).flatMap((rule) => {
    const { name, doc, kind, mode, type, tags, params, expr, onSuccess, onFailure, disabled } = normalizeRule(rule);
    return [name, doc, kind, mode, type, tags, params, expr, onSuccess, onFailure, disabled && "\x01"].flatMap(flatten);
  });
}

function flatten(value: unknown): string[] {
  if (value === undefined || value === null) return [];
  if (typeof value !== "object") return [String(value)];
  if (Array.isArray(value)) return value.map(String).sort();
  return Object.entries(value)
    .sort(([a], [b]) => compareText(a, b))
    .flatMap(([key, inner]) => [key, ...flatten(inner)]);
}

export function normalizedReferences(references: readonly Reference[]): Reference[] {
  const distinct = new Map(references.map((each) => [JSON.stringify([each.name, each.subject, each.version]), each]));
  return [...distinct.values()].sort((a, b) => compareText(a.subject, b.subject) || a.version - b.version);
}
