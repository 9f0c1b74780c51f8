import { isBreaking } from "../../../compat/diagnostic.js";
import type { Dialect } from "../../../compat/dialect.js";
import type { BuildResult, Validation } from "../../../compat/format.js";
import type { PartialUnit } from "../../../compat/opaque-imports.js";
import { once } from "../../../text/collections.js";
import { findDuplicateNumbers } from "./duplicate-numbers.js";
import { MissingImports } from "./missing-imports.js";
import { checkGrammar } from "./narrow-grammar.js";
import { protobufQuirks } from "./quirks.js";
import { SuffixNames } from "./suffix-names.js";
import type { ProtoFile } from "./syntax-tree.js";
import { TypeTable } from "./type-table.js";
import { Validator } from "./validate.js";

export interface ProtoSchema {
  readonly root: ProtoFile;
  readonly types: TypeTable;
  readonly unit: PartialUnit<ProtoFile>;
}

/** Checks the type names of the root file only. Of an imported file, the registry requires only that it parses. */
export function buildSchema(
  unit: PartialUnit<ProtoFile>,
  validation: Validation = "decoding",
  dialect?: Dialect,
): BuildResult<ProtoSchema> {
  const { root, documents, opaque } = unit;
  const types = opaque
    ? new TypeTable([...opaque.standIns, ...documents], [...opaque.imports])
    : new TypeTable(documents);
  const missingImports = once(() => new MissingImports(unit, types, validation));
  // A dialect's extra checks apply only to a new version: if an earlier one were skipped, any break would pass.
  const isNew = validation === "new";
  const suffixes = dialect?.has(protobufQuirks.matchesNamesBySuffix)
    ? new SuffixNames(unit, dialect, isNew)
    : undefined;
  const diagnostics = new Validator(root, types, missingImports, suffixes).validate();
  if (dialect && isNew) diagnostics.push(...checkGrammar(root, dialect));
  if (diagnostics.some(isBreaking)) return { diagnostics };
  const clashes = validation === "decoding" ? [] : findDuplicateNumbers(root, documents, types);
  if (opaque) diagnostics.push(...missingImports().describeAssumption());
  return { schema: { root, types, unit }, diagnostics: [...diagnostics, ...clashes] };
}
