import { DIALECT_NAMES, type Dialect } from "../../compat/dialect.js";
import { LEVELS, type Level, POLICIES, type Policy } from "../../compat/level.js";
import { CONSUMERS, type Consumer } from "../../compat/sinks.js";
import { type DialectOptions, findDialect, isRegistryVersion } from "../../formats/dialects/index.js";
import { FORMAT_NAMES, type FormatName } from "../../formats/index.js";
import { createOptionReader } from "../arguments/option-reader.js";
import type { NamedText, SchemaInput } from "../arguments/schema-text.js";

export interface CompareOptions extends DialectOptions {
  readonly format: FormatName;
  /** The earlier version, or a history with the oldest version first. */
  readonly before: SchemaInput | readonly SchemaInput[];
  readonly after: SchemaInput;
  /** The default is `BACKWARD`. Only a transitive level checks against more than the last version of a history. */
  readonly level?: Level;
  /** For JSON Schema. The default is `STRICT`. */
  readonly policy?: Policy;
  /** Adds the rules for these kinds of consumer. */
  readonly consumers?: readonly Consumer[];
  /** The schema's subject. One that ends in `-key` adds the rules for keys. */
  readonly subject?: string;
  /** `false` skips the search for a message that shows each finding. */
  readonly examples?: boolean;
}

export interface TextComparison {
  readonly format: FormatName;
  readonly after: NamedText;
  /** Newest first. */
  readonly history: readonly NamedText[];
  readonly level: Level;
  readonly policy: Policy;
  readonly dialect: Dialect;
  readonly consumers: readonly Consumer[];
  readonly subject: string | undefined;
}

const OPTION_NAMES: readonly (keyof CompareOptions)[] = [
  "format",
  "before",
  "after",
  "level",
  "policy",
  "dialect",
  "registryVersion",
  "consumers",
  "subject",
  "examples",
];

const { requireKnownOptions, readChoice, readSchema, invalidOption } = createOptionReader("compareSchemas");

/** Checks every value, since a caller in plain JavaScript could otherwise get a verdict for a misspelt level. */
export function readOptions(options: CompareOptions): TextComparison {
  requireKnownOptions(options, OPTION_NAMES, 'Give { format: "avro", before: oldText, after: newText }.');
  const { format, before, after, level = "BACKWARD", policy = "STRICT", registryVersion, consumers = [] } = options;
  if (typeof (options.examples ?? true) !== "boolean")
    throw invalidOption("examples must be true or false.", "Correct it, or leave it out.");
  if (typeof (options.subject ?? "") !== "string")
    throw invalidOption("subject must be a string.", 'Write it as "orders-key", or leave it out.');
  if (registryVersion !== undefined && !(typeof registryVersion === "string" && isRegistryVersion(registryVersion)))
    throw invalidOption("registryVersion is not a release of Confluent's registry.", 'Write it as "8.3" or "8.3.1".');
  const history: readonly NamedText[] = Array.isArray(before)
    ? Array.from(before, (each, index) => readSchema(`before[${index}]`, each))
    : [readSchema("before", before)];
  const dialect = findDialect({
    dialect: readChoice("dialect", options.dialect ?? "confluent", DIALECT_NAMES),
    registryVersion,
  });
  return {
    format: readChoice("format", format, FORMAT_NAMES),
    after: readSchema("after", after),
    history: history.toReversed(),
    level: readChoice("level", level, LEVELS),
    policy: readChoice("policy", policy, POLICIES),
    dialect,
    consumers: [consumers].flat().map((consumer) => readChoice("consumers", consumer, CONSUMERS)),
    subject: options.subject,
  };
}
