import { randomInt } from "node:crypto";
import type { ProjectOptions } from "../../project/options.js";
import { createOptionReader } from "../arguments/option-reader.js";

export interface SampleOptions extends ProjectOptions {
  /** The file of the schema. */
  readonly schema?: string;
  /** In place of `schema`: `orders-value` for the latest version, or `orders-value@3`. */
  readonly subject?: string;
  /** A Protobuf message type, by its full name or by the end of that. The default is the schema's first. */
  readonly message?: string;
  /** How many values to make. The default is 1. */
  readonly count?: number;
  /** One seed always gives the same values, and `7` is the same seed as `"7"`. The default is a new one for each run. */
  readonly seed?: number | string;
}

export function newSeed(): string {
  return `${randomInt(1e9)}`;
}

export function readCountAndSeed(options: SampleOptions): { count: number; seed: string } {
  const { invalidOption } = createOptionReader("sample");
  if (typeof options !== "object" || options === null)
    throw invalidOption("the options are missing.", 'Call it as sample({ schema: "order.avsc", count: 10 }).');
  const { count = 1, seed = newSeed() } = options;
  if (!Number.isSafeInteger(count) || count < 1)
    throw invalidOption("count must be a whole number, 1 or more.", "Leave it out for one value.");
  if (typeof seed === "string" ? seed === "" : !Number.isFinite(seed))
    throw invalidOption(
      "seed must be a number, or a text that is not empty.",
      "Leave it out for new values each time.",
    );
  for (const name of ["schema", "subject", "message"] as const) {
    if (options[name] !== undefined && typeof options[name] !== "string")
      throw invalidOption(`${name} must be a string.`, "Pass the name of a file, a subject or a message type.");
  }
  return { count, seed: `${seed}` };
}
