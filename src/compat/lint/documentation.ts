import { didYouMean } from "../../text/suggest.js";
import type { Declaration } from "../declaration.js";
import type { LintRule } from "../lint-rule.js";
import type { Element } from "../outline.js";

export const missingDoc: LintRule<readonly Declaration[]> = {
  id: "lint/missing-doc",
  severity: "info",
  preset: "strict",
  summary: "A type or a field has no documentation.",
  flawedSchema: `{ "type": "record", "name": "Order", "doc": "A purchase.", "fields": [{ "name": "ref", "type": "long" }] }`,
  *check(declarations) {
    for (const declaration of declarations) {
      if (declaration.kind === "symbols" || declaration.hasDoc()) continue;
      const { noun, name, path, span, advice } = declaration;
      const message = `The ${noun}${name && ` ${path}`} has no documentation.`;
      yield { span, path, message, fix: `Add ${advice.doc} that says what it means.` };
    }
  },
};

export const missingMetadata: LintRule<Element> = {
  id: "lint/missing-metadata",
  severity: "risky",
  preset: "strict",
  summary: "The schema's metadata lacks a property that the config requires, such as its owner.",
  flawedSchema: `{ "type": "record", "name": "Ping", "doc": "A sign of life.", "fields": [] }`,
  *check({ span }, { requiredMetadata, metadata }) {
    const properties = new Map(Object.entries(metadata.properties ?? {}));
    for (const key of new Set(requiredMetadata)) {
      if (`${properties.get(key) ?? ""}`.trim()) continue;
      const [lookAlike] = [...properties.keys()].filter(
        (other) => !requiredMetadata.includes(other) && didYouMean(other, [key]),
      );
      const flaw = properties.has(key) ? `has an empty "${key}"` : `has no "${key}"`;
      yield {
        span,
        path: `metadata.properties.${key}`,
        message: `The schema's metadata ${flaw}, which the config requires.${lookAlike ? ` Is "${lookAlike}" misspelt?` : ""}`,
        fix: `Set "metadata": { "properties": { "${key}": "…" } } in the schema's entry in the config.`,
      };
    }
  },
};
