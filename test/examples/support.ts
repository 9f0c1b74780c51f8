import { check } from "../support/schemas.js";

/** The findings that are owed an example. */
export async function findingsOf(format, versions, options = {}) {
  const { findings } = await check(format, versions, options);
  return findings.filter(({ severity }) => severity !== "info");
}

/** Each finding's example as JSON text, or its reason for having none. */
export async function shown(format, versions, options = {}) {
  return (await findingsOf(format, versions, options)).map(({ example, noExample }) => example?.json ?? noExample);
}

export const HARMLESS = /^no value is harmed; the registry refuses this because /;
