// What a named consumer makes of a writer's messages. Only numbers are on the wire, so this works on the codec's model,
// and wire-pairs.ts pairs the messages whatever their names. consumer-messages.ts then looks at which fields arrive,
// and consumer-fields.ts at their values. Oneofs, enums and unrelated messages have a file each.
import type { ConsumerContext, ConsumerProblem, ConsumerSchemas } from "../../../compat/consumer-problem.js";
import { groupBy, PairSet } from "../../../text/collections.js";
import { fileStart } from "../../../text/source.js";
import type { MessageType } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import { findMessageProblems } from "./consumer-messages.js";
import type { ConsumerMessages } from "./consumer-pairs.js";
import { listMessageNodes, listPairs, listRecordTypes, pairForConsumer } from "./wire-pairs.js";

export function findConsumerProblems(
  schemas: ConsumerSchemas<ProtoSchema>,
  context: ConsumerContext,
): ConsumerProblem[] {
  const reader = listRecordTypes(schemas.reader);
  if (reader.size === 0) return reportNoMessage(schemas, context);
  const pairWith = (writer: ProtoSchema) => pairForConsumer({ reader, writer: listRecordTypes(writer) });
  const formerRoots = schemas.formerWriter ? pairWith(schemas.formerWriter) : [];
  const formerByReader = groupBy(listPairs(formerRoots), (pair) => pair.reader);
  // A message is compared once, perhaps through a field that is new, so its former self is looked for by name first.
  const withFormer = (pair: ConsumerMessages): ConsumerMessages => {
    const namesake = formerByReader.get(pair.reader)?.find(({ writer }) => writer.path === pair.writer.path);
    return { ...pair, former: namesake?.writer ?? pair.former };
  };

  const formerRootOf = new Map(formerRoots.map((pair) => [pair.reader, pair.writer]));
  const queue: ConsumerMessages[] = pairWith(schemas.writer).map((pair) => ({
    ...pair,
    former: formerRootOf.get(pair.reader),
  }));
  const visited = new PairSet<MessageType>();
  const problems: ConsumerProblem[] = [];
  // The queue grows while it is walked, so a long chain of messages needs no recursion.
  for (const pair of queue) {
    if (!visited.visit(pair.reader, pair.writer)) continue;
    const enter = (nested: ConsumerMessages): void => void queue.push(nested);
    for (const problem of findMessageProblems(withFormer(pair), { ...context, schemas }, enter)) problems.push(problem);
  }
  return problems;
}

function reportNoMessage(
  { reader, writer }: ConsumerSchemas<ProtoSchema>,
  { writerName }: ConsumerContext,
): ConsumerProblem[] {
  return listMessageNodes(writer.root)
    .slice(0, 1)
    .map(({ name, path }) => ({
      cause: "protobuf/message-missing",
      effect: "fails",
      reader: { missingFrom: fileStart(reader.root.source) },
      writer: name,
      path,
      reason: `${writerName} writes that message, and its own file defines none`,
      readerFix: `define ${path}`,
      writerFix: "name the file that has its messages as its schema",
    }));
}
