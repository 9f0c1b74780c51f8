import { SchemaproofError } from "../../errors.js";
import type { BundledSchema, CodecOptions } from "../../formats/codecs.js";
import { unreadable } from "../../formats/wire/body.js";
import type { Routine } from "../../formats/wire/program.js";
import { Reader } from "../../formats/wire/reader.js";
import { Writer } from "../../formats/wire/writer.js";
import { remember } from "../../text/collections.js";
import { frameOf, framingByMagic, isStartOfPrefix } from "../framing/frame.js";
import { messageNamed } from "../framing/message-types.js";
import type { Measure } from "../inputs/raw.js";
import type { SchemaHelp } from "../inputs/read.js";
import type { DecodeOptions } from "../options.js";
import { outcomeOf, Rejection } from "../rejection.js";
import { SchemaSource } from "../schema-source.js";
import { INLINE, type LocalSchemas, type SchemaKey, SchemaNeeded, Schemas } from "../schemas.js";
import { Bodies } from "./bodies.js";

/** The schemas of one run: the local ones, and those of the registry, each of which is fetched once. */
export class Session implements SchemaHelp {
  readonly allowsEmpty: boolean;
  /** The keys that the registry does not have, and that the fallback stands in for. */
  readonly guessed = new Set<SchemaKey>();
  private readonly fetches = new Map<SchemaKey, Promise<void>>();
  private readonly bodies: Bodies;
  private readonly from = new Reader();
  private readonly scratch = new Writer();

  private constructor(
    private readonly source: SchemaSource,
    private readonly options: DecodeOptions,
    readonly local: LocalSchemas,
    readonly schemas: Schemas,
  ) {
    this.bodies = new Bodies(schemas, "value", options.message);
    this.allowsEmpty = options.framing === "none" && schemas.writer?.format === "protobuf";
  }

  /** `fallback` reads the messages whose schema neither `options` nor the registry has. */
  static async open(
    options: DecodeOptions & Pick<CodecOptions, "leavesJson">,
    source = new SchemaSource(options),
    fallback?: BundledSchema,
  ): Promise<Session> {
    const { schema, readerSchema, message, json, protoNames, leavesJson } = options;
    const writer = schema === undefined ? fallback : await source.file(schema);
    const reader = readerSchema === undefined ? undefined : await source.file(readerSchema);
    if (reader && [reader, writer ?? reader].some(({ format }) => format !== "avro")) {
      throw new SchemaproofError("--reader-schema works with Avro only.", {
        fix: "To read Protobuf with another schema, give that as --schema.",
      });
    }
    const local = { writer, reader, isFallback: writer !== undefined && writer === fallback };
    const schemas = await source.compiling(Schemas.with(local, { json, protoNames, leavesJson }));
    const codec = schemas.writer;
    if (message !== undefined && codec) {
      if (codec.format !== "protobuf")
        throw new SchemaproofError(`--message names a Protobuf type, but ${schema ?? "the schema"} is not Protobuf.`);
      const named = outcomeOf(() => messageNamed(codec, message));
      if (named instanceof Rejection) throw new SchemaproofError(named.reason);
    }
    return new Session(source, options, local, schemas);
  }

  fetch(key: SchemaKey): Promise<void> {
    return remember(this.fetches, key, async () => {
      const definition = await this.source.definitionOf(key);
      const fallback = "missing" in definition && this.local.isFallback ? this.local.writer : undefined;
      if (fallback) this.guessed.add(key);
      await this.schemas.add(key, fallback ?? definition);
    });
  }

  close(): Promise<void> {
    return this.source.close();
  }

  async skipperOf(schema: string, file: string): Promise<Routine> {
    const key = INLINE + schema;
    await this.fetch(key);
    const codec = outcomeOf(() => this.schemas.get(key));
    if (codec instanceof Rejection) throw new SchemaproofError(`${file}: ${codec.reason}`);
    const skip = codec.format === "avro" && codec.body({}).skipper?.();
    if (!skip) throw new Error("A container's schema is Avro, whose bodies show where they end.");
    return skip;
  }

  measure(bytes: Buffer, start: number, isBare: boolean): Measure | Promise<void> {
    const { bodies, from, scratch } = this;
    const message = { bytes, start, end: bytes.length };
    const { framing: given = "auto" } = this.options;
    const announced = given === "auto" ? (isBare ? "none" : framingByMagic(message)) : given;
    const isOpen = given === "auto" ? announced === undefined : given !== "none";
    if (isOpen && isStartOfPrefix(message, given === "apicurio")) return { end: "truncated", prefix: 0, isText: false };
    let [prefix, isText] = [0, false];
    try {
      const frame = frameOf(message, announced ?? "none");
      prefix = frame.prefix;
      const codec = bodies.codecOf(frame);
      isText = prefix === 0 && codec.format === "json";
      const isWhole = codec.format === "protobuf" || (frame.framing === "glue" && bytes[start + 1] !== 0);
      const skip = isWhole ? undefined : bodies.locate(codec, frame).type.skipper?.();
      if (!skip) return { end: "unknown", prefix, isText };
      scratch.at = 0;
      skip(from.open(bytes, frame.start), scratch, 0);
      return { end: from.at, prefix, isText };
    } catch (error) {
      if (error instanceof SchemaNeeded) return this.fetch(error.key);
      const isCut = !(error instanceof Rejection) && unreadable(error).kind === "truncated";
      return { end: isCut ? "truncated" : "unreadable", prefix, isText };
    }
  }
}
