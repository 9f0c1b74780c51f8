import { compareText } from "../../../text/wording.js";
import { makeEntryName } from "../schema/map-entries.js";
import type { DefinitionNode, MessageNode, ProtoFile } from "../schema/syntax-tree.js";
import { listTypes, qualifyName } from "../schema/type-table.js";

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
  const list = (types: readonly DefinitionNode[], path: readonly number[]): Omit<ListedMessage, "position">[] =>
    types
      .filter((type): type is MessageNode => type.kind === "message" && !type.isGroupBody)
      .flatMap((definition, index) => {
        const [fullName, indexes] = [qualifyName({ definition, file }), [...path, index]];
        return [{ fullName, indexes }, ...list(definition.types, indexes)];
      });
  const names = listTypes(file).flatMap(([fullName, { definition }]) => {
    if (definition.kind === "enum") return [];
    const entries = definition.fields.flatMap(({ name, type }) => (type.map ? makeEntryName(name) : []));
    return [
      fullName,
      ...[...entries, ...definition.groups.map(({ name }) => name)].map((name) => `${fullName}.${name}`),
    ];
  });
  const positions = new Map(names.sort(compareText).map((name, position) => [name, position]));
  return list(file.types, []).map((message) => ({ ...message, position: positions.get(message.fullName) ?? -1 }));
}
