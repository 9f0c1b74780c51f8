import { FORMAT_NAMES, type FormatName } from "../../formats/index.js";
import { type DecodeSettings, FRAMINGS } from "../../messages/records/options.js";
import { isConcurrency } from "../../registry/options.js";
import { createOptionReader } from "../arguments/option-reader.js";
import type { NamedText } from "../arguments/schema-text.js";
import type { DecoderOptions } from "./types.js";

export interface CheckedOptions {
  readonly settings: DecodeSettings;
  /** Absent if the schemas come from a registry. */
  readonly writer?: { readonly format: FormatName; readonly schema: NamedText };
  readonly reader?: NamedText;
}

const { requireKnownOptions, readChoice, readSchema, invalidOption } = createOptionReader("createDecoder");

/** Checks every value, since a caller in plain JavaScript would otherwise learn of a mistake only in production. */
export function readOptions(options: DecoderOptions): CheckedOptions {
  const fix = 'Give { registry: "http://localhost:8081" }, or { schema: text, format: "avro" }.';
  requireKnownOptions(options, Object.keys(OPTION_TYPES), fix);
  for (const [name, value] of Object.entries(options)) if (value !== undefined) checkType(name, value);

  const { registry, schema, format, readerSchema, message, protoNames, connectTypes, trustBytes } = options;
  if (registry === undefined && schema === undefined) throw invalidOption("neither registry nor schema is given.", fix);
  if (registry !== undefined && schema !== undefined) throw invalidOption("both registry and schema are given.", fix);
  if (registry !== undefined && format !== undefined)
    throw invalidOption("format goes with schema.", "Leave it out: the registry knows the format of each schema.");

  const framing = readChoice("framing", options.framing ?? "auto", ["auto", ...FRAMINGS] as const);
  if (registry !== undefined && !["auto", "confluent", "apicurio"].includes(framing))
    throw invalidOption(`the framing ${framing} has no id that a registry knows.`, "Give schema and format instead.");
  return {
    settings: {
      framing,
      message,
      protoNames,
      connectTypes,
      trustBytes,
      json: readChoice("json", options.json ?? "plain", ["plain", "avro"]),
    },
    writer:
      schema === undefined
        ? undefined
        : { schema: readSchema("schema", schema), format: readChoice("format", format, FORMAT_NAMES) },
    reader: readerSchema === undefined ? undefined : readSchema("readerSchema", readerSchema),
  };
}

type TypeTest = readonly [expected: string, test: (value: unknown) => boolean];

const STRING: TypeTest = ["a string", (value) => typeof value === "string"];
const BOOLEAN: TypeTest = ["true or false", (value) => typeof value === "boolean"];
const FUNCTION: TypeTest = ["a function", (value) => typeof value === "function"];
const CHECKED_ABOVE: TypeTest = ["anything", () => true];

const OPTION_TYPES: Record<keyof DecoderOptions, TypeTest> = {
  registry: STRING,
  context: STRING,
  user: STRING,
  password: STRING,
  token: STRING,
  caCert: STRING,
  clientCert: STRING,
  clientKey: STRING,
  clientConfig: STRING,
  headers: ['a list of "Name: value" strings', (value) => Array.isArray(value) && value.every(STRING[1])],
  timeout: ["a positive number of seconds", (value) => Number.isFinite(value) && Number(value) > 0],
  concurrency: ["a whole number, 1 or more", isConcurrency],
  trace: FUNCTION,
  cwd: STRING,
  env: ["an object", (value) => typeof value === "object" && value !== null],
  message: STRING,
  protoNames: BOOLEAN,
  connectTypes: BOOLEAN,
  trustBytes: BOOLEAN,
  onNote: FUNCTION,
  schema: CHECKED_ABOVE,
  readerSchema: CHECKED_ABOVE,
  format: CHECKED_ABOVE,
  framing: CHECKED_ABOVE,
  json: CHECKED_ABOVE,
};

function checkType(name: string, value: unknown): void {
  const [expected, test] = OPTION_TYPES[name as keyof DecoderOptions];
  if (!test(value)) throw invalidOption(`${name} must be ${expected}.`, "Correct it, or leave it out.");
}
