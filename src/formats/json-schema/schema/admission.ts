import { type Diagnostic, isBreaking } from "../../../compat/diagnostic.js";
import type { Dialect } from "../../../compat/dialect.js";
import type { Unit } from "../../../compat/format.js";
import { schemaRules } from "../../../compat/schema-rules.js";
import type { JsonString } from "../../../text/json-tree.js";
import { dataSyntax, JSON_SYNTAX } from "../../../text/syntax.js";
import type { JsonSchemaDocument } from "./document.js";
import { diagnoseTarget } from "./load-context.js";
import { checkMetaSchema } from "./meta-schema.js";
import { jsonQuirks } from "./quirks.js";
import { resolveRef } from "./references.js";
import { findDocument } from "./unit-index.js";

/** Why a registry that checks the text, and not what it loads, refuses a schema. `unresolved` comes from inlining.ts. */
export function checkNewVersion(
  unit: Unit<JsonSchemaDocument>,
  unresolved: readonly JsonString[],
  dialect: Dialect,
): Diagnostic[] {
  return [...checkText(unit, dialect), ...checkImports(unit, dialect), ...checkTargets(unit, unresolved)];
}

/**
 * An earlier version may be a file that this registry never held, and a change to it must still be compared. So it may
 * refer to other files, and its text passes if it `isValidElsewhere`. It may also have a `$ref` that leads nowhere,
 * which the registry takes in a first version.
 */
export function checkEarlierVersion(
  unit: Unit<JsonSchemaDocument>,
  unresolved: readonly JsonString[],
  dialect: Dialect,
  isValidElsewhere: () => boolean,
): Diagnostic[] {
  const refusals = checkText(unit, dialect);
  const obstacles = checkTargets(unit, unresolved).filter((each) => !isBreaking(each));
  return refusals.length > 0 && !isValidElsewhere() ? refusals : obstacles;
}

function checkText(unit: Unit<JsonSchemaDocument>, dialect: Dialect): Diagnostic[] {
  if (!dialect.has(jsonQuirks.checksMetaSchema)) return [];
  return [...checkMetaSchema(unit.root.root), ...findTrailingText(unit.root, dialect)];
}

/** A "$ref" in an example or a default is no reference, although the registry follows it. */
function checkTargets(unit: Unit<JsonSchemaDocument>, unresolved: readonly JsonString[]): Diagnostic[] {
  return unresolved
    .filter((ref) => findDocument(ref, unit).addresses.has(ref))
    .flatMap((ref) => diagnoseTarget(ref, resolveRef(ref, unit)) ?? []);
}

/** One diagnostic for each file that the schema refers to, where the registry takes no references. */
function checkImports(unit: Unit<JsonSchemaDocument>, dialect: Dialect): Diagnostic[] {
  if (!dialect.has(jsonQuirks.refusesReferences)) return [];
  return unit.root.imports
    .filter(({ name }) => unit.imported(unit.root, name))
    .map(({ name, span }) => ({
      rule: schemaRules.invalid,
      span,
      message: `${name} is another file, and ${dialect.title} takes no references in a JSON Schema.`,
      fix: 'Put the definition under "definitions" in this file, and refer to it there.',
    }));
}

/** A payload and a YAML file are sent as printed JSON, which has nothing after its end. */
function findTrailingText({ source, root, whole }: JsonSchemaDocument, dialect: Dialect): Diagnostic[] {
  const offset = whole || dataSyntax(source) !== JSON_SYNTAX ? -1 : source.text.slice(root.end).search(/\S/);
  if (offset === -1) return [];
  const span = { source, start: root.end + offset, end: root.end + offset + 1 };
  const message = `Text follows the end of the schema, which ${dialect.title} refuses.`;
  return [{ rule: schemaRules.invalid, span, message, fix: "Remove it, and check that the brackets pair up." }];
}
