import { appendFileSync, closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Slice, toBuffer, toSlice } from "../../formats/shared/wire/reader.js";
import { NEWLINE } from "../../formats/shared/wire/writer.js";
import type { ProjectOptions } from "../../project/options.js";
import { requireNamedInside } from "../../project/workspace.js";
import { SchemaproofError } from "../../text/errors.js";
import type { FailureEvent, Position } from "../records/events.js";
import { type Damage, damage, type Entry, type MessageRecord, type NamedSchema } from "../records/record.js";
import { asList, asObject, base64Bytes, buildRecord, DumpError, latin1ToUtf8, parseDump } from "./dumps/dumps.js";
import type { Source } from "./sources.js";

/** Each line starts with the version of its format. Members may be added without a new version. */
const VERSION = 1;
const START = '{"deadLetter":';

/** Formats a failed message as one JSON line, with everything that the input had of it. Bytes are in base64. */
export function toDeadLetter(entry: MessageRecord | Damage, { position, path, reason }: FailureEvent): string {
  const base64 = (slice: Slice | null | undefined) => slice && toBuffer(slice).toString("base64");
  const content =
    entry.kind === "damage"
      ? { damaged: base64(toSlice(entry.bytes)) }
      : {
          topic: entry.topic,
          timestamp: entry.timestamp,
          headers: entry.headers?.map(({ key, value }) => ({ key, value: base64(value) })),
          key: base64(entry.key),
          value: base64(entry.value),
          schema: entry.schema,
          isJson: entry.isJson,
          isKeyJson: entry.isKeyJson,
          valueSchema: entry.valueSchema,
          keySchema: entry.keySchema,
          loss: entry.loss,
        };
  return `${JSON.stringify({ deadLetter: VERSION, ...position, path, reason, ...content })}\n`;
}

/**
 * Restores the message of a dead-letter line. Bytes that were damaged in their input fail again, for the same reason.
 */
export function parseDeadLetter(line: string, position: Position): Entry {
  return parseDump(line, position, (json) => {
    if (typeof json.deadLetter === "number" && json.deadLetter > VERSION) {
      const message = `${position.file} has dead letters of version ${json.deadLetter}, and this release reads version ${VERSION}.`;
      throw new SchemaproofError(message, { fix: "Upgrade schemaproof." });
    }
    const damaged = base64Bytes(json.damaged, "content");
    if (json.deadLetter !== VERSION || !(damaged || "value" in json))
      throw new DumpError("This line is not a dead letter.");
    if (damaged) return damage(position, latin1ToUtf8(json.reason), toBuffer(damaged));
    const headers = asList(json.headers).map(asObject);
    return buildRecord(json, position, {
      headers:
        "headers" in json
          ? headers.map(({ key, value }) => ({ key: latin1ToUtf8(key), value: base64Bytes(value, "header") }))
          : undefined,
      key: "key" in json ? base64Bytes(json.key, "key") : undefined,
      value: base64Bytes(json.value, "value"),
      schema: typeof json.schema === "string" ? latin1ToUtf8(json.schema) : undefined,
      isJson: json.isJson === true || undefined,
      isKeyJson: json.isKeyJson === true || undefined,
      valueSchema: parseNamedSchema(json.valueSchema),
      keySchema: parseNamedSchema(json.keySchema),
      loss: typeof json.loss === "string" ? latin1ToUtf8(json.loss) : undefined,
    });
  });
}

function parseNamedSchema(json: unknown): NamedSchema | undefined {
  if (json === undefined) return undefined;
  const { framing, id } = asObject(json);
  if ((framing === "confluent" || framing === "glue") && (typeof id === "number" || typeof id === "string"))
    return { framing, id };
  throw new DumpError("This dead letter names a schema without a framing or an id.");
}

/** A dead-letter file, opened for appending only, so that a second run cannot lose what the first one kept. */
export class DeadLetterFile {
  private readonly file: number;

  constructor(
    private readonly name: string,
    options: Pick<ProjectOptions, "cwd" | "env">,
    sources: readonly Source[],
  ) {
    requireNamedInside(options, name);
    this.file = this.attempt(() => openSync(resolve(options.cwd ?? "", name), "a+", 0o600));
    try {
      this.attempt(() => this.prepare(sources));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  add(line: string): void {
    this.attempt(() => appendFileSync(this.file, line));
  }

  close(): void {
    closeSync(this.file);
  }

  private prepare(sources: readonly Source[]): void {
    const stats = fstatSync(this.file, { bigint: true });
    if (!stats.isFile()) return;
    const fix = "Give --dead-letter another file.";
    const inputs = sources.map(({ path }) =>
      path ? statSync(path, { bigint: true }) : fstatSync(0, { bigint: true }),
    );
    if (inputs.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino)) {
      throw new SchemaproofError(`${this.name} is an input, and cannot also take the dead letters.`, { fix });
    }
    const read = (at: bigint, length: number): Buffer => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(this.file, bytes, 0, length, at));
    };
    if (!START.startsWith(read(0n, START.length).toString())) {
      throw new SchemaproofError(`${this.name} exists, and is not a dead-letter file.`, { fix });
    }
    // A run that was killed may have left half a line.
    if (stats.size > 0n && read(stats.size - 1n, 1)[0] !== NEWLINE) this.add("\n");
  }

  private attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof SchemaproofError || !(error instanceof Error)) throw error;
      throw new SchemaproofError(`The dead-letter file ${this.name} cannot be written: ${error.message}.`);
    }
  }
}
