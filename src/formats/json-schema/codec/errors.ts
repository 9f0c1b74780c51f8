import { quoteJson } from "../../../text/json-print.js";
import { arrayItems, getMember, type JsonNode } from "../../../text/json-tree.js";
import { joinList, shorten } from "../../../text/wording.js";
import { type PathStep, ValueError } from "../../shared/wire/errors.js";
import { unexpectedValue } from "../../shared/wire/json-values.js";
import { isUnknownKey } from "../schema/validation/closest-branch.js";
import type { Violation } from "../schema/validation/test.js";

/** `declared` holds the names of all the schema's properties. Any other key is data, as in a map. */
export function toValueError(violation: Violation, root: JsonNode, declared: ReadonlySet<string>): ValueError {
  const { keyword, path, name } = violation;
  const value = path.reduce<JsonNode>(
    (parent, key) => (typeof key === "number" ? arrayItems(parent)[key] : getMember(parent, key)) ?? parent,
    root,
  );
  const error = describeViolation(violation, value);
  error.steps.push(...path.map((key): PathStep => (typeof key === "number" || declared.has(key) ? key : { key })));
  if (name !== undefined && (keyword === "required" || keyword === "dependentRequired")) error.steps.push(name);
  return error;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  null: "null",
  array: "a list",
  object: "an object",
  integer: "an integer",
};

function describeViolation(violation: Violation, value: JsonNode): ValueError {
  const { keyword, requirement, allowed = [], name = "" } = violation;
  const keyStart = getMember(value, name)?.keyStart ?? value.start;
  if (isUnknownKey(violation)) {
    return ValueError.ofKey(name, `The schema allows no property ${shorten(name)}.`, keyStart);
  }
  switch (keyword) {
    case "required":
      return new ValueError(`This property ${requirement}.`, value.start);
    case "dependentRequired":
      return new ValueError(`With this property, ${requirement}.`, value.start);
    case "propertyNames": {
      const message = `The name ${shorten(JSON.stringify(name))} ${requirement}.`;
      return new ValueError(message, keyStart, `Each property's name ${requirement}.`);
    }
    case "type": {
      const types = allowed.map((type) => TYPE_WORDS[`${type}`] ?? `a ${type}`);
      return unexpectedValue(joinList(types, "or") || "no value", value);
    }
    default:
      return new ValueError(`${quoteJson(value)} ${requirement}.`, value.start, `The value ${requirement}.`);
  }
}
