// What a named consumer makes of a writer's messages. Only numbers are on the wire, so this works on the codec's model,
// and wire-pairs.ts pairs the messages whatever their names. consumer-messages.ts then looks at which fields arrive,
// consumer-fields.ts at their values, and consumer-enums.ts at their constants.
import type { ConsumerContext, ConsumerProblem, ConsumerSchemas } from "../../../compat/consumer-problem.js";
import { groupBy } from "../../../text/collections.js";
import { fileStart } from "../../../text/source.js";
import type { ProtoSchema } from "../schema/build.js";
import { findMessageProblems } from "./consumer-messages.js";
import { listMessageNodes, listPairs, listRecordTypes, pairForConsumer } from "./wire-pairs.js";

export function findConsumerProblems(
  schemas: ConsumerSchemas<ProtoSchema>,
  context: ConsumerContext,
): ConsumerProblem[] {
  const reader = listRecordTypes(schemas.reader);
  if (reader.size === 0) return reportNoMessage(schemas, context);
  const pairWith = (writer: ProtoSchema) => listPairs(pairForConsumer({ reader, writer: listRecordTypes(writer) }));
  const formerByReader = groupBy(schemas.formerWriter ? pairWith(schemas.formerWriter) : [], (pair) => pair.reader);

  return pairWith(schemas.writer).flatMap((pair) => {
    const candidates = (formerByReader.get(pair.reader) ?? []).map(({ writer }) => writer);
    const former = candidates.find(({ path }) => path === pair.writer.path) ?? candidates[0];
    return [...findMessageProblems({ ...pair, former }, { ...context, schemas })];
  });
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
