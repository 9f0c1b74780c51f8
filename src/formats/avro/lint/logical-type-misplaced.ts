import type { Repair } from "../../../compat/diagnostic.js";
import type { LintRule, LintViolation } from "../../../compat/lint-rule.js";
import { printJson } from "../../../text/json-print.js";
import { asString, getMember, type JsonNode, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { contains, spanKey } from "../../../text/source.js";
import { joinList } from "../../../text/wording.js";
import { LOGICAL_ATTRIBUTES } from "../schema/attributes.js";
import { type AvroType, type Field, isNamed } from "../schema/model.js";
import { detectSyntax, isIdl } from "../schema/syntax.js";
import { type FieldSite, listValueTypes, type Sites } from "./sites.js";
import { findFlaw, isStandard, listLookAlikes } from "./standard-types.js";

export const logicalTypeMisplaced: LintRule<Sites> = {
  id: "lint/logical-type-misplaced",
  severity: "risky",
  preset: "recommended",
  summary:
    "A logical type, or a decimal's precision or scale, is on the field and not on its type, so Avro ignores it.",
  flawedSchema: `{ "type": "record", "name": "Order", "fields": [{ "name": "placed", "type": "long", "logicalType": "timestamp-millis" }] }`,
  *check({ fields }) {
    for (const site of fields) {
      const violation = checkLogicalType(site) ?? checkParameters(site) ?? checkIdlUnion(site);
      if (violation) yield violation;
    }
  },
};

type Member = readonly [key: string, value: JsonNode];

/** The precision and the scale that a field has, and that its decimal type lacks. */
export function listStrayParameters(field: Field, type: AvroType): Member[] {
  return readLogicalName(type) === "decimal" ? listStrayMembers(field, type, ["precision", "scale"]) : [];
}

function checkLogicalType({ field, path }: FieldSite): LintViolation | undefined {
  const written = field.node.members.get("logicalType");
  if (written?.kind !== "string") return undefined;
  const types = listValueTypes(field.slot);
  // Some generators repeat the logical type on the field, and a custom one may be read there by its owner's tools.
  const meant = listLookAlikes(written.value, types);
  if (meant.length === 0 || types.some((type) => meant.includes(readLogicalName(type) ?? ""))) return undefined;

  const [only] = types.length === 1 ? types : [];
  const keys = written.value === "decimal" ? LOGICAL_ATTRIBUTES : ["logicalType"];
  const moved = only && isStandard(written.value) && !readLogicalName(only) ? listStrayMembers(field, only, keys) : [];
  const flaw =
    only && moved.length > 0 && findFlaw(written.value, only, new Map([...objectMembers(only.node), ...moved]));
  const spelling = isStandard(written.value) ? "" : ` Avro spells it ${joinList(meant, "or")}.`;
  return {
    span: memberSpan(written),
    path,
    message: `The logical type ${written.value} is on the field ${path}, and not on its type, so Avro ignores it.`,
    ...(only && moved.length > 0 && !flaw
      ? proposeMove(field, only, moved)
      : { fix: `Move it to the type.${flaw ? ` It is invalid there too: ${flaw.reason}.` : spelling}` }),
  };
}

function checkParameters({ field, path }: FieldSite): LintViolation | undefined {
  for (const type of listValueTypes(field.slot)) {
    const stray = listStrayParameters(field, type);
    const [first] = stray;
    if (!first || stray.every(([key, value]) => key === "scale" && printJson(value) === "0")) continue;
    const keys = stray.map(([key]) => key);
    const effect = keys.includes("precision") ? "Avro ignores the decimal" : "Avro takes the scale to be 0";
    const message = `The field ${path} has the ${joinList(keys)} that its type needs, so ${effect}.`;
    return { span: memberSpan(first[1]), path, message, ...proposeMove(field, type, stray) };
  }
  return undefined;
}

/** A union has no attributes, so an annotation before one is in the text alone. */
function checkIdlUnion({ field: { node, slot }, path }: FieldSite): LintViolation | undefined {
  const { source, start } = node;
  if (!isIdl(source) || slot.type.kind !== "union") return undefined;
  const annotation = /@logicalType\s*\([^)]*\)/.exec(source.text.slice(start, slot.span.start));
  if (!annotation) return undefined;
  return {
    span: { source, start: start + annotation.index, end: start + annotation.index + annotation[0].length },
    path,
    message: `The logical type of ${path} is on its union, and not on a branch, so Avro ignores it.`,
    fix: "Move it into the braces, before the type that it is for.",
  };
}

/** A named type may have other users, which the move would change too. */
function proposeMove(field: Field, type: AvroType, moved: readonly Member[]): { fix: string; repair?: Repair } {
  const keys = moved.map(([key]) => key);
  if (isNamed(type)) return { fix: `Move ${joinList(keys)} to the definition of ${type.name}.` };
  const { editor, spell } = detectSyntax(field.node.source);
  const members = spell.members(Object.fromEntries(moved.map(([key, value]) => [key, printJson(value)])));
  const place = isIdl(field.node.source) ? `before ${type.kind}` : `into the type: { "type": "${type.kind}", … }`;
  return {
    fix: `Move ${members} ${place}. If the field is in use already, consumers will then get another kind of value.`,
    repair: () => editor.moveToType(field.node, keys, asWritten(type.node)),
  };
}

/** Java's tools mark strings, which turns the name of a type into a definition with the same span. */
function asWritten(node: JsonNode): JsonNode {
  const name = getMember(node, "type");
  return name && contains(name, node) ? name : node;
}

function listStrayMembers(field: Field, { node }: AvroType, keys: readonly string[]): Member[] {
  // Java's tools also add a scale of 0, which has the precision's span.
  const isScaleImplied = spanKey(getMember(node, "scale")) === spanKey(getMember(node, "precision"));
  const isOnType = (key: string): boolean => getMember(node, key) !== undefined && !(key === "scale" && isScaleImplied);
  return [...field.node.members].filter(([key]) => keys.includes(key) && !isOnType(key));
}

function readLogicalName({ node }: AvroType): string | undefined {
  return asString(getMember(node, "logicalType"));
}
