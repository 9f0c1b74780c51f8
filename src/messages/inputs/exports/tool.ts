import { toSlice } from "../../../formats/shared/wire/reader.js";
import { asString, type JsonNode, type JsonObject } from "../../../text/json-tree.js";
import type { MessageRecord, NamedSchema } from "../../records/record.js";

/** One tool's way of writing a Kafka record as a JSON object. */
export interface ExportTool {
  /** The member that holds the record's value. */
  readonly valueMember: string;
  /** `certain`: the object has members that only this tool writes. `possible`: an ordinary value could look the same. */
  match(object: JsonObject): "certain" | "possible" | undefined;
  /** Throws a `DumpError` if a member has the wrong shape. */
  read(object: JsonObject, context: ExportContext): ExportedRecord;
}

export interface ExportSettings {
  /** The command takes only decoded values, so those are preferred where an export has the bytes too. */
  readonly needsJson: boolean;
  /** The command prints or sends keys, so a doubt about a key is worth a warning. */
  readonly usesKeys: boolean;
}

export interface ExportContext extends ExportSettings {
  warn(text: string): void;
}

export interface ExportedRecord extends Omit<MessageRecord, "kind" | "position"> {
  readonly partition?: number;
  readonly offset?: number;
}

/** A value as it is written, with all its digits and any repeated keys. */
export function sourceText({ source, start, end }: JsonNode): string {
  return source.text.slice(start, end);
}

export function textSlice(text: string): NonNullable<MessageRecord["value"]> {
  return toSlice(Buffer.from(text));
}

export function readNumber(node: JsonNode | undefined): number | undefined {
  const number = node?.kind === "number" ? Number(node.literal) : Number.NaN;
  return Number.isFinite(number) ? number : undefined;
}

/** A registry's id, as a number or in digits, or a GUID. */
export function readSchemaId(node: JsonNode | undefined): NamedSchema | undefined {
  const text = asString(node);
  const id = text !== undefined && /^\d{1,15}$/.test(text) ? Number(text) : (text ?? readNumber(node));
  return id === undefined ? undefined : { framing: "confluent", id };
}

/** Whether an object has these members, in this order. Some tools differ in nothing else. */
export function hasOrder({ members }: JsonObject, ...names: readonly string[]): boolean {
  const starts = names.map((name) => members.get(name)?.start ?? Number.NaN);
  return starts.every((start, index) => start > (starts[index - 1] ?? -1));
}
