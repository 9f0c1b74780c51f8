import { SchemaproofError } from "../../../text/errors.js";

const VARIABLE = "SCHEMAS_MAX_MESSAGE_MIB";
/** Above this, a message as a line of hex would exceed the longest string that V8 allows. */
const MAX_ALLOWED_MIB = 256;

/** Read once from the environment, so that every thread and every call of the library has the same limit. */
export const MAX_MESSAGE_MIB = parseMebibytes(process.env[VARIABLE] || "64");

export function describeSizeLimit(mebibytes: number): string {
  return `the limit of ${mebibytes} MiB (${VARIABLE} moves it)`;
}

function parseMebibytes(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_ALLOWED_MIB) return Number(text);
  throw new SchemaproofError(`${VARIABLE} is ${text}.`, {
    fix: `Set it to a whole number from 1 to ${MAX_ALLOWED_MIB}.`,
  });
}
