import { compareText } from "../../../text/wording.js";
import type { Definition, Message, ProtoFile } from "../model.js";
import { fullNameOf } from "../type-table.js";
import { entryName } from "./descriptors.js";

/** A message of a schema's own file, by which a framing can name it. */
export interface ListedMessage {
  readonly fullName: string;
  /** Confluent's message indexes. */
  readonly indexes: readonly number[];
  /** Its place in Glue's list: every message by full name, with the entries that protoc makes for maps. */
  readonly position: number;
}

/** In the order of the text. Enums, groups and map fields take no index. */
export function listMessages(file: ProtoFile): ListedMessage[] {
  const generated: string[] = [];
  const list = (types: readonly Definition[], path: readonly number[]): Omit<ListedMessage, "position">[] =>
    types
      .filter((type): type is Message => type.kind === "message")
      .flatMap((definition, index) => {
        const [fullName, indexes] = [fullNameOf({ definition, file }), [...path, index]];
        for (const { name, type } of definition.fields) if (type.map) generated.push(`${fullName}.${entryName(name)}`);
        for (const { name } of definition.groups) generated.push(`${fullName}.${name}`);
        return [{ fullName, indexes }, ...list(definition.types, indexes)];
      });
  const messages = list(file.types, []);
  const sorted = [...messages.map(({ fullName }) => fullName), ...generated].sort(compareText);
  const positions = new Map(sorted.map((name, position) => [name, position]));
  return messages.map((message) => ({ ...message, position: positions.get(message.fullName) ?? -1 }));
}
