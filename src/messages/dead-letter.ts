import { appendFileSync, closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { SchemaproofError } from "../errors.js";
import { bufferOf, type Slice, sliceOf } from "../formats/wire/reader.js";
import { NEWLINE } from "../formats/wire/writer.js";
import type { FailureEvent, Position } from "./events.js";
import { BadDump, base64Bytes, listOf, membersOf, parseDump, recordOf, utf8Of } from "./inputs/dumps.js";
import type { Source } from "./inputs/sources.js";
import { type Damage, damage, type Entry, type MessageRecord } from "./record.js";

/** Each line starts with the version of its format. Members may be added without a new version. */
const VERSION = 1;
const START = '{"deadLetter":';

/** One line, with all that the input had of the message. Bytes are in base64. */
export function deadLetterOf(entry: MessageRecord | Damage, { position, path, reason }: FailureEvent): string {
  const base64 = (slice: Slice | null | undefined) => slice && bufferOf(slice).toString("base64");
  const content =
    entry.kind === "damage"
      ? { damaged: base64(sliceOf(entry.bytes)) }
      : {
          topic: entry.topic,
          timestamp: entry.timestamp,
          headers: entry.headers?.map(({ key, value }) => ({ key, value: base64(value) })),
          key: base64(entry.key),
          value: base64(entry.value),
          schema: entry.schema,
        };
  return `${JSON.stringify({ deadLetter: VERSION, ...position, path, reason, ...content })}\n`;
}

/** The message of a line, as it was. What was damaged in its input fails again, for the same reason. */
export function deadLetterEntry(line: string, position: Position): Entry {
  return parseDump(line, position, (json) => {
    if (typeof json.deadLetter === "number" && json.deadLetter > VERSION) {
      const message = `${position.file} has dead letters of version ${json.deadLetter}, and this release reads version ${VERSION}.`;
      throw new SchemaproofError(message, { fix: "Upgrade schemaproof." });
    }
    const damaged = base64Bytes(json.damaged, "content");
    if (json.deadLetter !== VERSION || !(damaged || "value" in json))
      throw new BadDump("This line is not a dead letter.");
    if (damaged) return damage(position, utf8Of(json.reason), bufferOf(damaged));
    const headers = listOf(json.headers).map(membersOf);
    return recordOf(json, position, {
      headers:
        "headers" in json
          ? headers.map(({ key, value }) => ({ key: utf8Of(key), value: base64Bytes(value, "header") }))
          : undefined,
      key: "key" in json ? base64Bytes(json.key, "key") : undefined,
      value: base64Bytes(json.value, "value"),
      schema: typeof json.schema === "string" ? utf8Of(json.schema) : undefined,
    });
  });
}

/** It is only ever added to, so that a second run cannot lose what the first one kept. */
export class DeadLetterFile {
  private readonly file: number;

  constructor(
    private readonly name: string,
    cwd: string,
    sources: readonly Source[],
  ) {
    this.file = this.attempt(() => openSync(resolve(cwd, name), "a+", 0o600));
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
