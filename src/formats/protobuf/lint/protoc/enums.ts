import { splitWords } from "../../../../compat/renames/words.js";
import { camelCase } from "../../schema/field-semantics.js";
import type { Compilation } from "./compilation.js";
import { findOption, findRepeats, isOptionOn, type Refusal, refuse } from "./refusal.js";
import { remove } from "./repairs.js";
import type { EnumSymbol } from "./symbols.js";

export function* checkEnums(compilation: Compilation): Iterable<Refusal> {
  for (const symbol of compilation.list("enum")) {
    const { path, node, file } = symbol;
    const [first] = node.constants;
    if (!first) {
      yield refuse(symbol, `The enum ${path} has no constant, which protoc refuses.`, "Add one that is numbered 0.");
    } else if (first.number !== 0 && file.syntax === "proto3") {
      const zero = node.constants.find(({ number }) => number === 0);
      const fix = zero ? `Move ${zero.name} to the top.` : `Start it with ${nameUnspecified(symbol)} = 0;`;
      yield refuse({ path, span: first }, `protoc requires the first constant of ${path} to be 0 in proto3.`, fix);
    }
    yield* checkAliases(symbol);
    yield* checkGeneratedNames(symbol);
  }
}

/** The name that Protobuf's style guide gives an enum's zero: `ORDER_STATUS_UNSPECIFIED`. */
export function nameUnspecified({ name }: EnumSymbol): string {
  return [...splitWords(name), "unspecified"].join("_").toUpperCase();
}

function* checkAliases(symbol: EnumSymbol): Iterable<Refusal> {
  const { path, node } = symbol;
  const aliases = [...findRepeats(node.constants, ({ number }) => number)];
  const span = findOption(symbol, "allow_alias");
  if (span && aliases.length === 0) {
    const message = `protoc refuses allow_alias in ${path}, since no two constants share a number.`;
    yield refuse({ path, span }, message, "Remove the option.", remove(span));
  }
  if (span?.value === "true") return;
  for (const [alias, first] of aliases) {
    const place = { path: `${path}.${alias.name}`, span: alias };
    const message = `protoc refuses ${place.path}, since ${first.name} has the same number, ${first.number}.`;
    yield refuse(place, message, "Give it a number of its own, or set option allow_alias = true;");
  }
}

/** Some languages drop the enum's name from its constants, and write the rest in PascalCase. */
function* checkGeneratedNames(symbol: EnumSymbol): Iterable<Refusal> {
  const { name, path, node, file } = symbol;
  if (file.syntax === "proto2" && isOptionOn(symbol, "deprecated_legacy_json_field_conflicts")) return;
  const prefix = name.replaceAll("_", "").toLowerCase();
  const generate = (constant: { readonly name: string }): string => toPascalCase(dropPrefix(constant.name, prefix));
  for (const [constant, first] of findRepeats(node.constants, generate)) {
    if (constant.name === first.name || constant.number === first.number) continue;
    const place = { path: `${path}.${constant.name}`, span: constant };
    const message = `protoc refuses ${place.path}, since both it and ${first.name} become ${generate(first)} in some languages.`;
    yield refuse(place, message, "Rename one.");
  }
}

/** The prefix is matched without regard to case and underscores. It stays if nothing else would. */
function dropPrefix(name: string, prefix: string): string {
  let at = 0;
  for (const letter of prefix) {
    while (name[at] === "_") at++;
    if (name[at++]?.toLowerCase() !== letter) return name;
  }
  return name.slice(at).replace(/^_+/, "") || name;
}

function toPascalCase(name: string): string {
  return camelCase(`_${name.toLowerCase()}`);
}
