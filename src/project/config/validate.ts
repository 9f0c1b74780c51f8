import type { ErrorObject } from "ajv";
import { constantCase } from "../../compat/level.js";
import { quoteJson } from "../../text/json-print.js";
import { itemsOf, type JsonNode, memberOf, memberSpan, plainValueOf } from "../../text/json-tree.js";
import { didYouMean } from "../../text/suggest.js";
import { TextError } from "../../text/text-error.js";
import { listOf } from "../../text/wording.js";
import { type Config, PLACEHOLDER, PLACEHOLDERS } from "./config.js";
import { checkRuleSettings } from "./validate-rules.js";
import { validate } from "./validator.generated.js";

/** The config in a parsed file. Throws a `TextError` at the first mistake. */
export function validConfig(root: JsonNode): Config {
  checkRuleSettings(root);
  const config = plainValueOf(withUsualSpelling(root, ""));
  if (!validate(config)) {
    const errors = validate.errors ?? [];
    // A misspelt key also makes a required one go missing, and is the better thing to say.
    throw describe(errors.find(({ keyword }) => keyword === "additionalProperties") ?? errors[0], root);
  }
  for (const entry of itemsOf(memberOf(root, "schemas"))) checkPlaceholders(memberOf(entry, "subject"));
  return config;
}

/** Levels may be in any letter case, and YAML makes a number of `8.3`. */
function withUsualSpelling(node: JsonNode, key: string): JsonNode {
  if (node.kind === "object") {
    return {
      ...node,
      members: new Map([...node.members].map(([name, value]) => [name, withUsualSpelling(value, name)])),
    };
  }
  if (node.kind === "array") return { ...node, items: node.items.map((item) => withUsualSpelling(item, "")) };
  if (node.kind === "number" && key === "registryVersion") return { ...node, kind: "string", value: node.literal };
  const isConstant = node.kind === "string" && (key === "compatibility" || key === "policy");
  return isConstant ? { ...node, value: constantCase(node.value) } : node;
}

const TYPE_WORDS: Record<string, string> = {
  array: "a list",
  object: "an object",
  string: "text",
  boolean: "true or false",
};

function describe(error: ErrorObject | undefined, root: JsonNode): TextError {
  const steps = (error?.instancePath.split("/").slice(1) ?? []).map((step) => step.replaceAll("~1", "/"));
  const node = steps.reduce((parent, step) => memberOf(parent, step) ?? itemsOf(parent)[Number(step)] ?? parent, root);
  const key = steps.findLast((step) => !/^\d+$/.test(step));
  const name = key === undefined ? "The config" : key === steps.at(-1) ? `"${key}"` : `An item of "${key}"`;

  switch (error?.keyword) {
    case "additionalProperties": {
      const unknown: string = error.params.additionalProperty;
      const known = Object.keys(error.parentSchema?.properties ?? {}).filter((each) => each !== "$schema");
      const hint = didYouMean(unknown, known);
      const fix = hint ? undefined : `The keys here are ${known.join(", ")}.`;
      return new TextError(
        `The config has no key "${unknown}".${hint}`,
        memberSpan(memberOf(node, unknown) ?? node),
        fix,
      );
    }
    case "required":
      return new TextError(`${name} needs "${error.params.missingProperty}".`, node, "Add it.");
    case "enum": {
      const allowed: string[] = error.params.allowedValues;
      const hint = node.kind === "string" ? didYouMean(node.value, allowed) : "";
      return new TextError(`${name} cannot be ${quoteJson(node)}.${hint}`, node, `Use ${listOf(allowed, "or")}.`);
    }
    case "type": {
      const expected = [error.params.type].flat().map((type: string) => TYPE_WORDS[type] ?? `a ${type}`);
      return new TextError(`${name} must be ${listOf(expected, "or")}, not ${quoteJson(node)}.`, node);
    }
    default:
      return new TextError(`${name} cannot be ${quoteJson(node)}.`, node, error?.parentSchema?.description);
  }
}

function checkPlaceholders(subject: JsonNode | undefined): void {
  if (subject?.kind !== "string") return;
  for (const [written, name = ""] of subject.value.matchAll(PLACEHOLDER)) {
    if (PLACEHOLDERS.some((known) => known === name)) continue;
    const known = PLACEHOLDERS.map((each) => `{${each}}`);
    throw new TextError(
      `${written} is not a placeholder.${didYouMean(written, known)}`,
      subject,
      `Use ${listOf(known, "or")}.`,
    );
  }
}
