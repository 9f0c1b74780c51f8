// Finds out which fields a schema of any format has, by asking whether it accepts variants of an object.
import type { JsonObject } from "../../../text/json-tree.js";
import { sourceText } from "./tool.js";

export type Fits = (json: string) => boolean;

/** The JSON text of each member of an object. */
type Members = ReadonlyMap<string, string>;

const VALUES_OF_EACH_KIND = ["null", "true", "1", '"a"', "[]", "{}"];
const UNKNOWN_NAME = "no such field";

export function toMembers({ members }: JsonObject): Members {
  return new Map(Array.from(members, ([name, node]) => [name, sourceText(node)]));
}

/** The object itself if the schema accepts it, or else one that it accepts and that differs in one member's value. */
export function findRepaired(members: Members, fits: Fits): Members | undefined {
  const variants = [...members.keys()].flatMap((name) => vary(members, name));
  return [members, ...variants].find((each) => fits(print(each)));
}

/** Whether the schema has a field of this name: it then accepts the object with some values there, and not with all. */
export function hasField(members: Members, name: string, fits: Fits): boolean {
  const variants = [...(members.has(name) ? [members] : []), ...vary(members, name)];
  const outcomes = variants.map((each) => fits(print(each)));
  return outcomes.includes(true) && outcomes.includes(false);
}

/** Whether the schema accepts the object because it has those fields. The member `except` may be one of any type. */
export function describesMembers(members: Members, except: string, fits: Fits): boolean {
  if (!fits(print(members))) return false;
  const isClosed = !vary(members, UNKNOWN_NAME).some((each) => fits(print(each)));
  const names = [...members.keys()].filter((name) => name !== except);
  return isClosed || (names.length > 0 && names.every((name) => hasField(members, name, fits)));
}

function vary(members: Members, name: string): Members[] {
  return VALUES_OF_EACH_KIND.map((value) => new Map(members).set(name, value));
}

function print(members: Members): string {
  return `{${Array.from(members, ([name, value]) => `${JSON.stringify(name)}:${value}`).join(",")}}`;
}
