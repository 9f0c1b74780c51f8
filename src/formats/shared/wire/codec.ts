import type { Bundle } from "../../../compat/bundle.js";
import { isBreaking } from "../../../compat/diagnostic.js";
import type { BuildResult } from "../../../compat/format.js";
import type { JsonNode } from "../../../text/json-tree.js";
import { TextError } from "../../../text/text-error.js";
import type { BodyType } from "./body.js";
import type { ValueError } from "./errors.js";
import type { Framing, Payload } from "./framing.js";
import type { Audit, ReadProblem } from "./read-problem.js";

/** What each format's `codec/index.ts` exports. Throws a `TextError` for a schema that cannot be compiled. */
export type CodecFactory = (bundle: Bundle, options: CodecOptions) => Promise<Codec>;

export interface CodecOptions {
  /** `avro` is the JSON encoding of Avro's specification. */
  readonly json?: "plain" | "avro";
  /** Prints Protobuf fields under their declared names, not in camel case. */
  readonly protoNames?: boolean;
  /** Prints and takes the decimals and times of Connect, Debezium and Confluent in the form of Avro's logical types. */
  readonly connectTypes?: boolean;
  /** The codec will also encode, so it needs its `validator` if the format has one. */
  readonly encoding?: boolean;
  /** The caller parses JSON bodies itself, so the codec neither checks nor copies them. */
  readonly skipsJsonBodies?: boolean;
}

/**
 * One compiled schema: everything that the commands on messages know about a format. An optional member is a
 * capability that only some formats have.
 */
export interface Codec {
  /** For error messages: "Avro". */
  readonly formatTitle: string;
  /** A body is itself JSON text, so it reads the same whichever schema wrote it. */
  readonly hasJsonBodies: boolean;
  /** A body shows where it ends. If not, it runs to the end of the message, and may be empty. */
  readonly isSelfDelimiting: boolean;
  /** The ids of the rules about what a value means, of which recorded bytes may show nothing. */
  readonly unobservableRules: readonly string[];
  /** What the schema says and its `validator` does not check, for whoever checks or writes values with it. */
  readonly warnings?: readonly string[];
  /** Present if a schema defines several message types, of which each message has one. */
  readonly messageTypes?: MessageTypes;
  /** Present if the schema only constrains JSON values, and the option `encoding` is set. */
  readonly validator?: ValueValidator;

  /** The type of a bare body. `message` picks one of `messageTypes`; a wrong one throws a `SchemaproofError`. */
  bodyType(message?: string): BodyType;
  /** For decoding. `message` overrides the type that a framing names; a wrong one throws a `DecodeError`. */
  bodyLocator(message?: string): BodyLocator;
  /** For encoding. Throws a `SchemaproofError` if the framing cannot name the type. */
  bodyLayout(framing: Framing, message?: string): BodyLayout;
  /** Whether this schema has a type that goes by the name of `type`, which is one of `writer`'s. */
  hasCounterpart(writer: Codec, type: BodyType): boolean;

  /** Schema resolution: reads `writer`'s bodies as this schema. `undefined` if `writer` has another format. */
  resolveFrom?(writer: Codec): BodyLocator | undefined;
  /** The fingerprint that single-object framing carries, in hex. */
  fingerprint?(): string;
  /** Whether these bytes may follow a body without being an error. */
  isPadding?(bytes: Uint8Array): boolean;
  /** Loads the code that finds what a consumer with this schema would lose of another schema's bodies. */
  loadAuditor?(): Promise<Auditor>;
}

export interface MessageTypes {
  /** The types of the schema's own file, which a framing can name. */
  readonly listed: readonly { readonly fullName: string }[];
  /** The full name for a name or the end of one. Throws a `SchemaproofError` unless exactly one type has it. */
  resolveName(name: string): string;
  find(fullName: string): BodyType | undefined;
}

export interface ValueValidator {
  /** The fast check, for what `JSON.parse` made of `text`. It also says no if only the exact numbers can tell. */
  accepts(value: unknown, text: string): boolean;
  /** Everything that is wrong with a value. */
  findErrors(value: JsonNode): ValueError[];
}

/** Reads a payload's type prefix, if it has one. Throws a `DecodeError` if that names no type. */
export type BodyLocator = (payload: Payload) => LocatedBody;

export interface LocatedBody {
  readonly type: BodyType;
  /** Where the body starts in the payload's bytes. */
  readonly start: number;
  /** The type that the message itself names, which `--message` may have overridden. */
  readonly declaredName?: string;
  /** A warning about how the type was chosen. */
  readonly note?: string;
  /** The body's own bytes had a part in this, so another message with the same prefix may have another type or start. */
  readonly dependsOnBody?: boolean;
}

export interface BodyLayout {
  readonly type: BodyType;
  /** The bytes between the schema id and the body, such as Protobuf's message indexes. */
  readonly typePrefix?: Uint8Array;
}

/**
 * Compiles the audit for bodies of `type`, which is one of `writer`'s. Returns a `ReadProblem` instead if every such
 * body has it, and `undefined` if `writer` has another format.
 */
export type Auditor = (writer: Codec, type: BodyType) => Audit | ReadProblem | undefined;

/** The schema that was built. Throws the main diagnostic as a `TextError` if there is none. */
export function requireSchema<Schema>({ schema, diagnostics }: BuildResult<Schema>): Schema {
  if (schema) return schema;
  const diagnostic = diagnostics.find(isBreaking) ?? diagnostics[0];
  if (!diagnostic) throw new Error("A schema was refused without a reason.");
  throw new TextError(diagnostic.message, diagnostic.span, diagnostic.fix);
}
