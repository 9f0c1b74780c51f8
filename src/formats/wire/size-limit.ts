import { SchemaproofError } from "../../errors.js";

const VARIABLE = "SCHEMAS_MAX_MESSAGE_MIB";
/** Past this, a line of hex would be longer than the longest string that V8 holds. */
const HIGHEST = 256;

/** It is read once, from the environment, so that every thread and every run of the library has the same. */
export const MAX_MESSAGE_MIB = mebibytesIn(process.env[VARIABLE] || "64");

export function limitOf(mebibytes: number): string {
  return `the limit of ${mebibytes} MiB (${VARIABLE} moves it)`;
}

function mebibytesIn(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= HIGHEST) return Number(text);
  throw new SchemaproofError(`${VARIABLE} is ${text}.`, { fix: `Set it to a whole number from 1 to ${HIGHEST}.` });
}
