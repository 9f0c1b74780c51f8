import { isMap } from "node:util/types";
import { constantCase } from "../../compat/level.js";
import { describeType } from "../../messages/records/describe-type.js";
import { SchemaproofError } from "../../text/errors.js";
import { didYouMean } from "../../text/suggest.js";
import { joinList, shorten } from "../../text/wording.js";
import type { NamedText } from "./schema-text.js";

/** Checks for the options of one library function, whose name starts each error message. */
export function createOptionReader(functionName: string) {
  /** `usage` shows a correct call. */
  function requireKnownOptions(options: unknown, names: readonly string[], usage: string): void {
    if (typeof options !== "object" || options === null)
      throw invalidOption(`the options must be an object, not ${describeType(options)}.`, usage);
    requireKnownNames(options, names, "");
  }

  /** A misspelt option would otherwise leave its default in force, unnoticed. */
  function requireKnownNames(given: object, names: readonly string[], prefix: string): void {
    for (const [name, value] of Object.entries(given)) {
      if (value === undefined || names.includes(name)) continue;
      const message = `there is no option ${prefix}${name}.${didYouMean(name, names)}`;
      throw invalidOption(message, `The options are ${names.map((each) => prefix + each).join(", ")}.`);
    }
  }

  /** In any letter case, so that a registry's own `schemaType` can be passed on as the format. */
  function readChoice<T extends string>(option: string, given: unknown, choices: readonly T[]): T {
    const choice = choices.find((each) => typeof given === "string" && constantCase(each) === constantCase(given));
    if (choice) return choice;
    const message = given === undefined ? `${option} is missing.` : `${option} cannot be ${shorten(String(given))}.`;
    throw invalidOption(message, `Use ${joinList(choices, "or")}.`);
  }

  function readSchema(name: string, given: unknown): NamedText {
    const input: { text?: unknown; references?: unknown } = typeof given === "string" ? { text: given } : Object(given);
    const { text, references } = input;
    if (typeof text !== "string") {
      throw invalidOption(
        `${name} is ${given === undefined ? "missing" : "not a schema's text"}.`,
        "Pass a string: read a file as UTF-8, or use JSON.stringify on a parsed schema.",
      );
    }
    requireKnownNames(input, ["text", "references"], `${name}.`);
    return { name, text, references: readReferences(name, references ?? {}) };
  }

  function readReferences(name: string, given: unknown): ReadonlyMap<string, string> {
    const entries = listEntries(given);
    if (entries?.every(isNamedText)) return new Map(entries);
    throw invalidOption(`${name}.references must map names to texts.`, 'Write it as { "money.proto": moneyText }.');
  }

  function invalidOption(message: string, fix: string): SchemaproofError {
    return new SchemaproofError(`${functionName}: ${message}`, { code: "invalid-options", fix });
  }

  return { requireKnownOptions, readChoice, readSchema, invalidOption };
}

/** `undefined` for anything but a Map or an ordinary object: a Set or a Promise would otherwise pass as empty. */
function listEntries(given: unknown): [unknown, unknown][] | undefined {
  if (isMap(given)) return [...given];
  const isOrdinaryObject = Object.prototype.toString.call(given) === "[object Object]";
  return isOrdinaryObject ? Object.entries(given as object) : undefined;
}

function isNamedText(entry: [unknown, unknown]): entry is [string, string] {
  return entry.every((each) => typeof each === "string");
}
