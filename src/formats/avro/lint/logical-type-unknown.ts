import type { Repair } from "../../../compat/diagnostic.js";
import type { LintRule, LintViolation } from "../../../compat/lint-rule.js";
import { spellingKey } from "../../../compat/renames/words.js";
import { getMember, type JsonNode, memberSpan, objectMembers } from "../../../text/json-tree.js";
import { contains, type Span } from "../../../text/source.js";
import { joinList } from "../../../text/wording.js";
import type { AvroType } from "../schema/model.js";
import { listValueTypes, type Sites, type TypeSite } from "./sites.js";
import { findRespelling, isStandard, isTypo, listLookAlikes } from "./standard-types.js";

export const logicalTypeUnknown: LintRule<Sites> = {
  id: "lint/logical-type-unknown",
  severity: "risky",
  preset: "recommended",
  summary: "A logical type, or the key `logicalType`, is misspelt, so Avro ignores it.",
  flawedSchema: `{ "type": "long", "logicalType": "timestamp_millis" }`,
  *check({ types, fields }) {
    for (const site of types) {
      const violation = checkName(site) ?? checkKey(site.type.node, [site.type], site.path);
      if (violation) yield violation;
    }
    for (const { field, path } of fields) {
      const violation = checkKey(field.node, listValueTypes(field.slot), path);
      const fix = "Spell it logicalType, and move it from the field to its type.";
      if (violation) yield { ...violation, fix, repair: undefined };
    }
  },
};

function checkName({ type, path }: TypeSite): LintViolation | undefined {
  const written = getMember(type.node, "logicalType");
  if (written?.kind !== "string" || isStandard(written.value)) return undefined;
  const meant = listLookAlikes(written.value, [type]);
  if (meant.length === 0) return undefined;
  const certain = findRespelling(written.value);
  return {
    span: memberSpan(written),
    path,
    message: `Avro has no logical type ${written.value}, so it ignores that of ${path}, and consumers get the plain ${type.kind}.`,
    fix: `Write ${joinList(meant, "or")}.`,
    repair: certain === undefined ? undefined : respell(type.node, written, written.value, certain),
  };
}

/** A key counts as misspelt only if its value is like a standard logical type, and none is declared properly. */
function checkKey(owner: JsonNode, types: readonly AvroType[], path: string): LintViolation | undefined {
  if ([owner, ...types.map(({ node }) => node)].some((node) => getMember(node, "logicalType"))) return undefined;
  for (const [key, value] of objectMembers(owner)) {
    if (value.kind !== "string" || !isTypo(spellingKey(key), "logicaltype")) continue;
    if (listLookAlikes(value.value, types).length === 0) continue;
    const span = memberSpan(value);
    return {
      span,
      path,
      message: `Avro does not know the key ${key}, so it ignores the logical type ${value.value} of ${path}.`,
      fix: "Spell it logicalType.",
      repair: isStandard(value.value) ? respell(owner, span, key, "logicalType") : undefined,
    };
  }
  return undefined;
}

/** Replaces a word and keeps the marks around it, which serves every syntax. A YAML anchor's text is left alone. */
function respell(owner: JsonNode, within: Span, word: string, replacement: string): Repair {
  return () => {
    const { source } = within;
    const at = source.text.slice(within.start, within.end).indexOf(word);
    if (at === -1 || !contains(owner, within)) return [];
    return [{ span: { source, start: within.start + at, end: within.start + at + word.length }, text: replacement }];
  };
}
