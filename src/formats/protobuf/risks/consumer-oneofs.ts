import type { ConsumerProblem } from "../../../compat/consumer-problem.js";
import { groupBy } from "../../../text/collections.js";
import { joinList } from "../../../text/wording.js";
import type { CodecField, MessageType } from "../codec/model.js";
import type { WireContext } from "./consumer-pairs.js";
import type { MessagePair } from "./wire-pairs.js";

/** A consumer that declares a oneof relies on it: to hold at most one of the writer's fields, and to say which. */
export function* findOneofProblems(
  { reader, writer }: MessagePair,
  { writerName }: WireContext,
): Iterable<ConsumerProblem> {
  const writerOneofs = groupByOneof(writer);
  for (const [oneof, members] of groupByOneof(reader)) {
    const written = members.flatMap(({ number }) => writer.fields().get(number) ?? []);
    const origins = new Set(written.map((field) => field.oneof ?? field));
    const newcomer = written.find((field) => field.oneof !== oneof);
    const counterpart = newcomer && reader.fields().get(newcomer.number)?.node;
    if (origins.size > 1 && newcomer?.node && counterpart) {
      const names = joinList(written.map(({ name }) => name));
      yield {
        cause: "protobuf/oneof-joins-fields",
        effect: "misreads",
        reader: counterpart,
        writer: newcomer.node,
        path: `${reader.path}.${oneof}`,
        reason: `${writerName} can set ${names} together, and its oneof keeps only one of them`,
        readerFix: `take ${names} out of the oneof`,
        writerFix: `put ${names} in one oneof`,
      };
    }

    const declaration = members[0]?.node?.oneof?.name;
    const siblings = [...origins].flatMap((origin) => (typeof origin === "string" && writerOneofs.get(origin)) || []);
    for (const { name, number, node } of siblings) {
      if (reader.fields().has(number) || !node || !declaration) continue;
      yield {
        cause: "protobuf/oneof-member-missing",
        effect: "misreads",
        reader: { missingFrom: declaration },
        writer: node,
        path: `${reader.path}.${name}`,
        reason: `its oneof ${oneof} lacks that member, and seems unset where ${writerName} chooses it`,
        readerFix: `add ${name} = ${number} to the oneof ${oneof}`,
        writerFix: `put ${name} outside the oneof`,
      };
    }
  }
}

function groupByOneof(message: MessageType): Map<string | undefined, CodecField[]> {
  const groups = groupBy(message.fields().values(), ({ oneof }) => oneof);
  groups.delete(undefined);
  return groups;
}
