import type { LintRule, LintViolation } from "../../../compat/lint-rule.js";
import { splitWords } from "../../../compat/renames/words.js";
import { groupBy } from "../../../text/collections.js";
import { findDefaultOption } from "../schema/field-semantics.js";
import type { ConstantNode } from "../schema/syntax-tree.js";
import { getBuiltInPath } from "../schema/type-table.js";
import type { Compilation } from "./protoc/compilation.js";
import { nameUnspecified } from "./protoc/enums.js";
import { type EnumSymbol, type FieldSymbol, isRepeated } from "./protoc/symbols.js";

export const enumZeroHasMeaning: LintRule<Compilation> = {
  id: "lint/enum-zero-has-meaning",
  severity: "risky",
  preset: "recommended",
  summary:
    "An enum's zero, or in proto2 its first constant, is a real value, so a field that was never set reads as that.",
  flawedSchema: 'syntax = "proto3"; message Order { Status status = 1; } enum Status { PAID = 0; REFUNDED = 1; }',
  check: (compilation) => (compilation.root.syntax === "proto3" ? checkProto3(compilation) : checkProto2(compilation)),
};

/** No proto3 field can choose another default. An enum that its own file does not use is there for other files. */
function* checkProto3(compilation: Compilation): Iterable<LintViolation> {
  const uses = groupBy(compilation.list("field"), (field) => compilation.findType(field));
  for (const type of compilation.list("enum")) {
    // An unset list is empty, and reads as no constant.
    if (uses.get(type)?.every(isRepeated)) continue;
    const zero = findMeaningfulDefault(type);
    if (zero?.number !== 0) continue;
    yield {
      span: zero,
      path: type.path,
      message: `${zero.name} is the zero of ${type.path}, so a field that was never set reads as ${zero.name}.`,
      fix: `Before it has consumers, start the enum with ${nameUnspecified(type)} = 0, and give ${zero.name} another number.`,
    };
  }
}

/** The first constant matters only to a field that may be unset and declares no default. */
function* checkProto2(compilation: Compilation): Iterable<LintViolation> {
  const relying = compilation
    .list("field")
    .filter(({ node }) => node.label === "optional" && !findDefaultOption(node, "proto2"));
  for (const [type, fields] of groupBy(relying, (field) => compilation.findType(field))) {
    // A proto3 enum is reported in its own file.
    if (type?.kind !== "enum" || type.file.syntax === "proto3" || getBuiltInPath(type.file)) continue;
    const first = findMeaningfulDefault(type);
    if (!first) continue;
    const describe = ({ path, span }: FieldSymbol): LintViolation => ({
      span,
      path,
      message: `${path} has no default, so where it was never set it reads as ${first.name}, the first constant of ${type.path}.`,
      fix: `Start the enum with ${nameUnspecified(type)}. If ${first.name} is meant, write [default = ${first.name}].`,
    });
    if (type.file !== compilation.root) yield* fields.map(describe);
    else if (fields[0]) yield { ...describe(fields[0]), span: first, path: type.path };
  }
}

function findMeaningfulDefault({ name, node }: EnumSymbol): ConstantNode | undefined {
  const [first] = node.constants;
  const aliases = node.constants.filter(({ number }) => number === first?.number);
  return aliases.some((constant) => meansNoValue(constant.name, name)) ? undefined : first;
}

/** These are long enough to be recognised in a name without word breaks, such as `STATUSUNKNOWN`. */
const NO_VALUE_STEM =
  /un(specified|known|defined|recogni[sz]ed|initiali[sz]ed|determined)|not(set|specified|defined|known|applicable|provided)|placeholder|donotuse/;
const NO_VALUE_WORD =
  /\b(invalid|none|unset|default|null|nil|unused|unassigned|unspec|undef|unk|reserved|empty|missing|absent|nothing|void|illegal|dummy|sentinel|na|n a|no value|not (used|available|assigned|selected))\b/;

function meansNoValue(constant: string, enumName: string): boolean {
  const [words, prefix] = [splitWords(constant), splitWords(enumName)];
  // The enum's own name says nothing: `DEFAULT_ACTION_DENY` of `DefaultAction` is a real value.
  const hasPrefix = words.length > prefix.length && prefix.every((word, index) => words[index] === word);
  const own = hasPrefix ? words.slice(prefix.length) : words;
  if (own.length === 0 || NO_VALUE_STEM.test(own.join("")) || NO_VALUE_WORD.test(own.join(" "))) return true;
  // `NO_COMPRESSION` is another way to write `COMPRESSION_NONE`.
  return own.length > 1 && own[0] === "no" && own.slice(1).every((word) => prefix.includes(word));
}
