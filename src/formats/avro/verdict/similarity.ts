import { memberShare } from "../../../compat/renames/by-contents.js";
import { type AvroType, isNamed } from "../schema/model.js";
import { namesMatch } from "../schema/resolution.js";

/**
 * Scores how likely a reader's type is an edited version of the writer's type of the same kind; 0 means unrelated.
 * Equal names score highest. Otherwise the two must share half their members, and the reader's type must not match
 * another branch of the writer's union, `writerWhole`.
 */
export function similarity(reader: AvroType, writer: AvroType, writerWhole: AvroType): number {
  if (!isNamed(reader) || !isNamed(writer)) return 1;
  if (reader.fullName === writer.fullName) return 3;
  if (namesMatch(reader, writer) || namesMatch(writer, reader)) return 2;
  const [readerMembers, writerMembers] = [new Set(memberNames(reader)), memberNames(writer)];
  const shared = writerMembers.filter((name) => readerMembers.has(name)).length;
  const share = memberShare(shared, readerMembers.size, writerMembers.length);
  const siblings = writerWhole.kind === "union" ? writerWhole.branches : [];
  return share === 0 || siblings.some(({ type }) => isNamed(type) && namesMatch(type, reader)) ? 0 : share;
}

export function memberNames(type: AvroType): string[] {
  if (type.kind === "record") return type.fields.map(({ name }) => name);
  if (type.kind === "enum") return [...type.symbols.keys()];
  return type.kind === "fixed" ? [`${type.size}`] : [];
}
