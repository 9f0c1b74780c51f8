// The logical types of the specification, and what it demands of each. The table in ../../shared is looser, since it
// says what a value is meant to be, whether or not a library agrees.
import { distance } from "fastest-levenshtein";
import { spellingKey } from "../../../compat/renames/words.js";
import { printJson, quoteJson } from "../../../text/json-print.js";
import { isInteger, type JsonNode } from "../../../text/json-tree.js";
import { joinList } from "../../../text/wording.js";
import { LOGICAL_TYPES } from "../../shared/logical-types.js";
import { maxDecimalDigits } from "../schema/java-attributes.js";
import type { AvroType } from "../schema/model.js";

/** The types that can carry each logical type. */
const CARRIERS = new Map([...LOGICAL_TYPES].map(([name, { on }]) => [name, on]))
  .set("time-millis", ["int"])
  .set("time-micros", ["long"]);
CARRIERS.delete("time-nanos");

const FIXED_SIZES = new Map([
  ["uuid", 16],
  ["duration", 12],
]);

export function isStandard(name: string): boolean {
  return CARRIERS.has(name);
}

export interface Flaw {
  /** The attribute at fault. */
  readonly key: string;
  /** A clause: "its scale is above its precision". */
  readonly reason: string;
  readonly fix: string;
}

/** Why a type cannot have a standard logical type with these attributes, or `undefined` if it can. */
export function findFlaw(name: string, type: AvroType, attributes: ReadonlyMap<string, JsonNode>): Flaw | undefined {
  const [carriers = [], size] = [CARRIERS.get(name), FIXED_SIZES.get(name)];
  if (!carriers.includes(type.kind)) {
    const wanted = joinList(carriers, "or");
    const inner = type.kind === "array" ? "items" : type.kind === "map" ? "values" : undefined;
    const fix = inner ? `Move it to the type of the ${inner}.` : `Make the type ${wanted}, or remove the logical type.`;
    return { key: "logicalType", reason: `it needs the type ${wanted}, not ${type.kind}`, fix };
  }
  if (type.kind === "fixed" && size !== undefined && type.size !== size) {
    return { key: "size", reason: `it needs ${size} bytes, not ${type.size}`, fix: `Make the size ${size}.` };
  }
  return name === "decimal" ? findDecimalFlaw(type, attributes) : undefined;
}

function findDecimalFlaw(type: AvroType, attributes: ReadonlyMap<string, JsonNode>): Flaw | undefined {
  const [precision, scale] = [attributes.get("precision"), attributes.get("scale")];
  if (!precision) {
    return {
      key: "logicalType",
      reason: "it has no precision",
      fix: "Add a precision: the most digits that a value has.",
    };
  }
  if (!isCount(precision, 1)) return refuseCount("precision", precision, 1);
  if (scale && !isCount(scale, 0)) return refuseCount("scale", scale, 0);
  const [digits, decimals] = [Number(printJson(precision)), scale ? Number(printJson(scale)) : 0];
  if (decimals > digits) {
    const fix = "Raise the precision: it counts the digits on both sides of the point.";
    return { key: "scale", reason: `its scale, ${decimals}, is above its precision, ${digits}`, fix };
  }
  if (type.kind !== "fixed" || digits <= maxDecimalDigits(type.size)) return undefined;
  const reason = `a size of ${type.size} holds ${Math.max(0, maxDecimalDigits(type.size))} digits, and its precision is ${digits}`;
  const fix = `Lower the precision, or make the size ${Math.ceil((digits * Math.log2(10) + 1) / 8)}.`;
  return { key: "precision", reason, fix };
}

function isCount(node: JsonNode, least: number): boolean {
  return isInteger(node, 32) && Number(node.literal) >= least;
}

function refuseCount(key: string, node: JsonNode, least: number): Flaw {
  const fix =
    node.kind === "string"
      ? "Write it as a number, without quotes."
      : `Give a whole number from ${least} to 2147483647.`;
  return { key, reason: `its ${key}, ${quoteJson(node)}, is not an int of at least ${least}`, fix };
}

/** The standard logical type that is spelt like this, apart from letter case and separators. */
export function findRespelling(name: string): string | undefined {
  return [...CARRIERS.keys()].find((standard) => spellingKey(standard) === spellingKey(name));
}

/** The standard logical types that a name may be meant as, on these types. There is none for a deliberate custom one. */
export function listLookAlikes(name: string, types: readonly AvroType[]): string[] {
  const respelt = findRespelling(name);
  if (respelt) return [respelt];
  const key = spellingKey(name)
    .replace(/(?<=time|stamp)(ms|milli(sec(ond)?s?)?)$/, "millis")
    .replace(/(?<=time|stamp)(us|micro(sec(ond)?s?)?)$/, "micros")
    .replace(/(?<=time|stamp)(ns|nano(sec(ond)?s?)?)$/, "nanos");
  const possible = [...CARRIERS]
    .filter(([, kinds]) => types.some(({ kind }) => kinds.includes(kind)))
    .map(([each]) => each);
  const typos = possible.filter((standard) => isTypo(key, spellingKey(standard)));
  const [closest] = typos.sort((a, b) => distance(key, spellingKey(a)) - distance(key, spellingKey(b)));
  if (closest) return [closest];
  // Without a unit, or with one that this type does not come in.
  const stem = key.replace(/(millis|micros|nanos)$/, "");
  return possible.filter((standard) => spellingKey(standard.replace(/-(millis|micros|nanos)$/, "")) === stem);
}

/** `ulid` and `decimal64` are other words. So a short word must keep its letters, and a long one may gain only one. */
export function isTypo(written: string, meant: string): boolean {
  const letters = (word: string): string => [...new Set(word)].sort().join("");
  if (distance(written, meant) > (written.length > meant.length + 1 ? 0 : 2)) return false;
  return meant.length > 4 || letters(written) === letters(meant);
}
