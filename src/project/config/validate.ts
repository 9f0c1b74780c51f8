import type { ErrorObject } from "ajv";
import { constantCase } from "../../compat/level.js";
import { quoteJson } from "../../text/json-print.js";
import { arrayItems, getMember, type JsonNode, memberSpan, toPlainValue } from "../../text/json-tree.js";
import { didYouMean } from "../../text/suggest.js";
import { TextError } from "../../text/text-error.js";
import { joinList } from "../../text/wording.js";
import type { Config } from "./config.js";
import { isPlaceholder, listBlanks, PLACEHOLDERS } from "./subject-template.js";
import { checkConsumers, checkNamingPatterns } from "./validate-policy.js";
import { checkRuleSettings } from "./validate-rules.js";
import { validate } from "./validator.generated.js";

/** Validates a parsed config file and returns its value. Throws a `TextError` at the first mistake. */
export function validateConfig(root: JsonNode): Config {
  checkRuleSettings(root);
  const config = toPlainValue(normaliseSpelling(root, ""));
  if (!validate(config)) {
    const errors = validate.errors ?? [];
    // Report an unknown key first: a misspelt key also causes a "required" error, which is less helpful.
    throw toTextError(errors.find(({ keyword }) => keyword === "additionalProperties") ?? errors[0], root);
  }
  for (const entry of arrayItems(getMember(root, "schemas"))) {
    const subject = getMember(entry, "subject");
    for (const template of subject?.kind === "array" ? subject.items : [subject]) checkPlaceholders(template);
    checkConsumers(entry);
  }
  checkNamingPatterns(root);
  return config;
}

/**
 * Accepts levels, policies and dialects in any letter case, and a `registryVersion` such as `8.3` that was parsed as a number.
 */
function normaliseSpelling(node: JsonNode, key: string): JsonNode {
  if (node.kind === "object" && (key === "metadata" || key === "ruleSet")) return withTextValues(node, key, "");
  if (node.kind === "object") {
    return {
      ...node,
      members: new Map([...node.members].map(([name, value]) => [name, normaliseSpelling(value, name)])),
    };
  }
  if (node.kind === "array") return { ...node, items: node.items.map((item) => normaliseSpelling(item, "")) };
  if (node.kind === "number" && key === "registryVersion") return { ...node, kind: "string", value: node.literal };
  if (node.kind === "string" && key === "dialect") return { ...node, value: node.value.toLowerCase() };
  const isConstant = node.kind === "string" && (key === "compatibility" || key === "policy");
  return isConstant ? { ...node, value: constantCase(node.value) } : node;
}

/** A data contract is the user's own text, but a registry takes a number or a boolean for a property's or a parameter's. */
function withTextValues(node: JsonNode, key: string, parentKey: string): JsonNode {
  if (node.kind === "array") return { ...node, items: node.items.map((item) => withTextValues(item, "", key)) };
  if (node.kind === "object") {
    const members = [...node.members].map(([name, value]) => [name, withTextValues(value, name, key)] as const);
    return { ...node, members: new Map(members) };
  }
  if (parentKey !== "properties" && parentKey !== "params") return node;
  if (node.kind === "number") return { ...node, kind: "string", value: node.literal };
  return node.kind === "boolean" ? { ...node, kind: "string", value: `${node.value}` } : node;
}

const TYPE_WORDS: Record<string, string> = {
  array: "a list",
  object: "an object",
  string: "text",
  boolean: "true or false",
};

function toTextError(error: ErrorObject | undefined, root: JsonNode): TextError {
  const steps = (error?.instancePath.split("/").slice(1) ?? []).map((step) => step.replaceAll("~1", "/"));
  const node = steps.reduce(
    (parent, step) => getMember(parent, step) ?? arrayItems(parent)[Number(step)] ?? parent,
    root,
  );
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
        memberSpan(getMember(node, unknown) ?? node),
        fix,
      );
    }
    case "required":
      return new TextError(`${name} needs "${error.params.missingProperty}".`, node, "Add it.");
    case "enum": {
      const allowed: string[] = error.params.allowedValues.map(String);
      const hint = node.kind === "string" ? didYouMean(node.value, allowed) : "";
      return new TextError(`${name} cannot be ${quoteJson(node)}.${hint}`, node, `Use ${joinList(allowed, "or")}.`);
    }
    case "type": {
      const expected = [error.params.type].flat().map((type: string) => TYPE_WORDS[type] ?? `a ${type}`);
      return new TextError(`${name} must be ${joinList(expected, "or")}, not ${quoteJson(node)}.`, node);
    }
    default:
      return new TextError(`${name} cannot be ${quoteJson(node)}.`, node, error?.parentSchema?.description);
  }
}

function checkPlaceholders(subject: JsonNode | undefined): void {
  if (subject?.kind !== "string") return;
  for (const name of listBlanks(subject.value, "placeholder")) {
    if (isPlaceholder(name)) continue;
    const written = `{${name}}`;
    const known = PLACEHOLDERS.map((each) => `{${each}}`);
    throw new TextError(
      `${written} is not a placeholder.${didYouMean(written, known)}`,
      subject,
      `Use ${joinList(known, "or")}, or \${VARIABLE} for an environment variable.`,
    );
  }
}
