import type { Repair } from "../../../compat/diagnostic.js";
import type { LintRule } from "../../../compat/lint-rule.js";
import { spellingKey } from "../../../compat/renames/words.js";
import { branchesOf, type EnumType, isNullable } from "../schema/model.js";
import { member } from "../schema/spans.js";
import { detectSyntax, isIdl } from "../schema/syntax.js";
import { makeOptional, spellingFor } from "../verdict/repairs.js";
import type { Sites } from "./sites.js";

export const enumWithoutDefault: LintRule<Sites> = {
  id: "lint/enum-without-default",
  severity: "risky",
  preset: "recommended",
  summary: "An enum has no default, so consumers of this version fail on any symbol that is added later.",
  flawedSchema: `{ "type": "enum", "name": "Status", "symbols": ["OPEN", "HELD"] }`,
  *check({ types }) {
    for (const { type, field, path } of types) {
      if (type.kind !== "enum" || type.default !== undefined) continue;
      const fallback = findFallbackSymbol(type);
      const symbol = fallback ?? "UNKNOWN";
      const written = isIdl(type.node.source)
        ? `= ${symbol}; after the enum's closing brace`
        : `"default": "${symbol}" to the enum`;
      const note =
        field?.default?.kind === "string" ? " The field's default serves only where the field is missing." : "";
      yield {
        span: member(type),
        path,
        message: `Enum ${type.name} has no default, so consumers of this version fail on any symbol that is added later.${note}`,
        fix: fallback ? `Add ${written}.` : `Add a symbol such as UNKNOWN, and add ${written}.`,
        repair: fallback === undefined ? undefined : addDefault(type, fallback),
      };
    }
  },
};

export const nullableWithoutDefault: LintRule<Sites> = {
  id: "lint/nullable-without-default",
  severity: "risky",
  preset: "recommended",
  summary: "A field allows null but has no default, so it is not optional: a reader fails on a message that lacks it.",
  flawedSchema: `{ "type": "record", "name": "Order", "fields": [{ "name": "note", "type": ["null", "string"] }] }`,
  *check({ fields }) {
    for (const { field, path } of fields) {
      if (field.default || !isNullable(field.slot.type)) continue;
      const isNullFirst = branchesOf(field.slot)[0]?.type.kind === "null";
      const written = spellingFor(field).members({ default: "null" });
      yield {
        span: member(field),
        path,
        message: `${path} allows null but has no default, so consumers of this version fail if the field is ever removed.`,
        fix: isNullFirst
          ? `Add ${written}.`
          : `Put null first in the union and add ${written}, or give a default of the first type.`,
        // Another order changes the bytes, which matters to a key and to a consumer without the writer's schema.
        repair: isNullFirst ? makeOptional(field) : undefined,
      };
    }
  },
};

/** The one symbol that stands for no value in particular. With any other as the default, new symbols would be misread. */
function findFallbackSymbol({ name, symbols }: EnumType): string | undefined {
  const prefix = spellingKey(name);
  const found = [...symbols.keys()].filter((symbol) => {
    const [, before] = /^(.*)(?:unknown|unspecified|unrecogni[sz]ed)$/.exec(spellingKey(symbol)) ?? [];
    return before === "" || before === prefix;
  });
  return found.length === 1 ? found[0] : undefined;
}

function addDefault({ node }: EnumType, symbol: string): Repair {
  return () => {
    const symbols = node.members.get("symbols");
    if (!symbols || node.members.has("default")) return [];
    return detectSyntax(node.source).editor.addMember(node, symbols, "default", JSON.stringify(symbol));
  };
}
