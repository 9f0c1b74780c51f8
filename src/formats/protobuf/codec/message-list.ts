import { compareText } from "../../../text/wording.js";
import { makeEntryName } from "../schema/map-entries.js";
import type { DefinitionNode, MessageNode, ProtoFile } from "../schema/syntax-tree.js";
import { qualifyName } from "../schema/type-table.js";

/** A message of the schema's root file, with the ways in which a framing can name it. */
export interface ListedMessage {
  readonly fullName: string;
  /** Confluent's message indexes. */
  readonly indexes: readonly number[];
  /** Its index in AWS Glue's list, which has every message sorted by full name, including map entries and groups. */
  readonly position: number;
}

/** Lists a file's messages in source order. Enums, groups and map fields take up no Confluent index. */
export function listMessages(file: ProtoFile): ListedMessage[] {
  const generated: string[] = [];
  const list = (types: readonly DefinitionNode[], path: readonly number[]): Omit<ListedMessage, "position">[] =>
    types
      .filter((type): type is MessageNode => type.kind === "message")
      .flatMap((definition, index) => {
        const [fullName, indexes] = [qualifyName({ definition, file }), [...path, index]];
        for (const { name, type } of definition.fields)
          if (type.map) generated.push(`${fullName}.${makeEntryName(name)}`);
        for (const { name } of definition.groups) generated.push(`${fullName}.${name}`);
        return [{ fullName, indexes }, ...list(definition.types, indexes)];
      });
  const messages = list(file.types, []);
  const sorted = [...messages.map(({ fullName }) => fullName), ...generated].sort(compareText);
  const positions = new Map(sorted.map((name, position) => [name, position]));
  return messages.map((message) => ({ ...message, position: positions.get(message.fullName) ?? -1 }));
}
