// What protoc refuses although a registry accepts it. The registry's parser checks little more than that type names
// exist, so it takes schemas from which no code can be generated. The checks follow parser.cc and descriptor.cc of
// protoc 35, on a model of their own: symbols.ts, symbol-table.ts and compilation.ts.
import type { LintRule } from "../../../../compat/lint-rule.js";
import { groupBy } from "../../../../text/collections.js";
import { counted } from "../../../../text/wording.js";
import type { Compilation } from "./compilation.js";
import { checkEnums } from "./enums.js";
import { checkExtensions } from "./extensions.js";
import { checkFields } from "./fields.js";
import { checkGrammar } from "./grammar.js";
import { checkImports } from "./imports.js";
import { checkMessages } from "./messages.js";
import { checkNames } from "./names.js";
import { checkNumbers } from "./numbers.js";
import { checkOptions } from "./options.js";
import { checkReferences } from "./references.js";
import type { Refusal } from "./refusal.js";

const CHECKS = [
  checkGrammar,
  checkImports,
  checkNames,
  checkNumbers,
  checkReferences,
  checkMessages,
  checkFields,
  checkEnums,
  checkExtensions,
  checkOptions,
];

const MAX_CAUSES_SHOWN = 3;

export const refusedByProtoc: LintRule<Compilation> = {
  id: "lint/refused-by-protoc",
  severity: "risky",
  preset: "recommended",
  summary: "The registry accepts the schema, but protoc does not, so no code can be generated from it.",
  flawedSchema: 'syntax = "proto3"; message Order { reserved 2; string id = 1; string note = 2; }',
  check(compilation) {
    const refusals = CHECKS.flatMap((check) => [...check(compilation)]).sort((a, b) => a.span.start - b.span.start);
    return [...groupBy(refusals, ({ path }) => path).values()].flatMap(merge);
  },
};

/** A waiver names a finding by its path, so the causes at one path make one finding. */
function merge(refusals: readonly Refusal[]): Refusal[] {
  const [first, second] = refusals;
  if (!first || !second) return [...refusals];
  const causes = [...new Map(refusals.map(({ message, fix }) => [message, fix]))];
  const shown = causes.slice(0, MAX_CAUSES_SHOWN);
  const rest =
    causes.length > shown.length ? ` It has ${counted(causes.length - shown.length, "more cause")} here.` : "";
  const message = shown.map(([each]) => each).join(" ") + rest;
  const fix = [...new Set(shown.map(([, each]) => each))].join(" ");
  const repairs = refusals.flatMap(({ repair }) => repair ?? []);
  const repair = repairs.length === refusals.length ? () => repairs.flatMap((each) => each()) : undefined;
  return [{ ...first, message, fix, repair }];
}
