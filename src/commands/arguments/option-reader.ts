import { constantCase } from "../../compat/level.js";
import { SchemaproofError } from "../../text/errors.js";
import { didYouMean } from "../../text/suggest.js";
import { joinList, shorten } from "../../text/wording.js";
import type { NamedText } from "./schema-text.js";

/** Checks for the options of one library function, whose name starts each error message. */
export function createOptionReader(functionName: string) {
  /** A misspelt option would otherwise leave its default in force, unnoticed. */
  function requireKnownName(name: string, names: readonly string[]): void {
    if (names.includes(name)) return;
    throw invalidOption(
      `there is no option ${name}.${didYouMean(name, names)}`,
      `The options are ${names.join(", ")}.`,
    );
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
    const { text, references = {} } = input;
    if (typeof text !== "string") {
      throw invalidOption(
        `${name} is ${given === undefined ? "missing" : "not a schema's text"}.`,
        "Pass a string: read a file as UTF-8, or use JSON.stringify on a parsed schema.",
      );
    }
    const entries = Object.entries(references ?? {});
    if (
      typeof references !== "object" ||
      Array.isArray(references) ||
      entries.some(([, each]) => typeof each !== "string")
    )
      throw invalidOption(`${name}.references must map names to texts.`, 'Write it as { "money.proto": moneyText }.');
    return { name, text, references: new Map(entries) };
  }

  function invalidOption(message: string, fix: string): SchemaproofError {
    return new SchemaproofError(`${functionName}: ${message}`, { code: "invalid-options", fix });
  }

  return { requireKnownName, readChoice, readSchema, invalidOption };
}
