import { LEVELS, POLICIES } from "../../compat/level.js";
import type { FormatName } from "../../formats/index.js";
import type { Rules, SchemaText } from "../registry.js";
import { flag, isObject, listOfShape, oneOf, type Shape, shape, text, whole } from "../shapes.js";

/* The JSON of Confluent's REST API. */

const SCHEMA_TYPES: Record<FormatName, string> = { avro: "AVRO", protobuf: "PROTOBUF", json: "JSON" };
const FORMATS = new Map(Object.entries(SCHEMA_TYPES).map(([format, type]) => [type, format as FormatName]));

/** Some servers write `null` for a member that others leave out. */
function nullable<T>(isPresent: Shape<T>): Shape<T | null | undefined> {
  return (value): value is T | null | undefined => value === undefined || value === null || isPresent(value);
}

const SCHEMA_MEMBERS = {
  schema: text,
  schemaType: nullable(oneOf(Object.values(SCHEMA_TYPES))),
  references: nullable(listOfShape(shape({ name: text, subject: text, version: whole }))),
  metadata: nullable(isObject),
};

export const SCHEMA = shape(SCHEMA_MEMBERS);
export const VERSION = shape({
  ...SCHEMA_MEMBERS,
  subject: nullable(text),
  version: whole,
  id: whole,
  guid: nullable(text),
});
export const USES = listOfShape(shape({ subject: text, version: whole }));
export const REGISTERED = shape({ id: whole, version: nullable(whole) });
export const VERDICT = shape({ is_compatible: flag, messages: nullable(listOfShape(text)) });
export const CONFIG = shape({
  compatibilityLevel: nullable(oneOf(LEVELS)),
  compatibilityPolicy: nullable(text),
  compatibilityGroup: nullable(text),
  normalize: nullable(flag),
});
export const WHOLE_CONFIG: Shape<Shaped<typeof CONFIG>> = (value): value is Shaped<typeof CONFIG> =>
  CONFIG(value) && Boolean(value.compatibilityLevel);

export type Shaped<S> = S extends Shape<infer T> ? T : never;

export function schemaFrom({ schema, schemaType, references, metadata }: Shaped<typeof SCHEMA>): SchemaText {
  return {
    format: FORMATS.get(schemaType ?? "AVRO") ?? "avro",
    text: schema,
    references: (references ?? []).map(({ name, subject, version }) => ({ name, subject, version })),
    ...(metadata && { metadata }),
  };
}

export function payloadOf({ format, text: schema, references, metadata }: SchemaText): object {
  return {
    ...(format !== "avro" && { schemaType: SCHEMA_TYPES[format] }),
    schema,
    ...(references.length > 0 && { references }),
    ...(metadata && { metadata }),
  };
}

export function rulesFrom(config: Shaped<typeof CONFIG>): Partial<Rules> {
  const { compatibilityLevel: level, compatibilityGroup: group, normalize } = config;
  const policy = POLICIES.find((known) => known === config.compatibilityPolicy);
  return {
    ...(level && { level }),
    ...(policy && { policy }),
    ...(group && { group }),
    ...(flag(normalize) && { normalize }),
  };
}

/** Without the trailers that repeat the old schema and the settings. */
export function reasonsAmong(messages: readonly string[]): string[] {
  return messages.filter((message) => !/^\{(oldSchema|validateFields):/.test(message));
}
