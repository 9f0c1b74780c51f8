import { findMeanings } from "../../shared/sample/meanings.js";
import type { Site } from "../../shared/sample/site.js";
import { allowsKind, KINDS, type Kind, type NormalSchema } from "../schema/semantics/normal-schema.js";

/** The keywords that show what a schema without `type` is meant for. */
const TELLING_KEYWORDS: readonly (readonly [Kind, RegExp])[] = [
  ["object", /^(required|propertyNames|(.*P|p)roperties|isMetaSchema)$/],
  ["array", /^(contains|(.*I|i)tems)$/],
  ["string", /^(pattern|format|.*Length)$/],
  ["number", /^(multipleOf|.*imum)$/],
];

/** The kinds of value that all the schemas allow, in the order in which to try them. */
export function orderKinds(schemas: readonly NormalSchema[], site: Site): Kind[] {
  const allowed = KINDS.filter((kind) => schemas.every((schema) => allowsKind(schema, kind)));
  if (allowed.length <= 1) return allowed;
  // A list of nearly all types, as negation makes them, says as little as no list.
  const isDeclared = allowed.length < KINDS.length - 2;
  const likely = isDeclared
    ? site.random.shuffle(allowed.filter((kind) => kind !== "null"))
    : guessKinds(schemas, site);
  const isEmpty = isDeclared && allowed.includes("null") && !site.wantsOptional();
  const order = new Set<Kind>([...(isEmpty ? ["null" as const] : []), ...likely, ...allowed]);
  return [...order].filter((kind) => allowed.includes(kind));
}

function guessKinds(schemas: readonly NormalSchema[], site: Site): Kind[] {
  const keywords = schemas.flatMap((schema) => Object.keys(schema));
  const told = TELLING_KEYWORDS.filter(([, names]) => keywords.some((keyword) => names.test(keyword)));
  const [meaning] = findMeanings(site);
  const byName = meaning && !meaning.text ? "number" : "string";
  return [...told.map(([kind]) => kind), site.path.length === 0 ? "object" : byName];
}
