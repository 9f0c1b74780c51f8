// Finds a message that shows a finding. A few rules are special cases, and every other, including a new one, gets this:
// 1. message-pairs.ts maps the finding's spans to a field number in a pair of messages.
// 2. trials.ts lists what to try there, with values from sample-values.ts.
// 3. reference-codec.ts writes each sample with the writer's schema and reads it with the reader's. It uses protobufjs,
//    so the example does not rest on our own decoder. outcome.ts describes any difference.
// 4. A sample that shows a difference is wrapped in the smallest whole record, and checked again.
// If no sample shows one, the answer is that there is no example.
import { anchorSpan, isBreaking } from "../../../compat/diagnostic.js";
import {
  describeReaders,
  type ExampleFinder,
  type ExampleRequest,
  type ExampleResult,
  HIDDEN_BY_OTHER_FINDING,
  NONE_FOUND,
  noHarmedValue,
  type StepBudget,
} from "../../../compat/example.js";
import { getOrCompute, once } from "../../../text/collections.js";
import type { Span } from "../../../text/source.js";
import { readBody } from "../../shared/wire/body.js";
import { ProtobufBodies } from "../codec/bodies.js";
import { Descriptors, type MessageType } from "../codec/model.js";
import { listMessageNodes, listRecordTypes, pairByName, pairForConsumer } from "../risks/wire-pairs.js";
import type { ProtoSchema } from "../schema/build.js";
import { type Located, qualifyName } from "../schema/type-table.js";
import { doNamesMatter, hasSameMeaning } from "./meaning.js";
import { getRoot, MessagePairIndex } from "./message-pairs.js";
import { describeFailure, describeMisread, describeUnread, narrowToPair, type RoundTrip } from "./outcome.js";
import { ReferenceCodec } from "./reference-codec.js";
import { type PlainMessage, SampleValues } from "./sample-values.js";
import { keepOnlyFields, listTrials, type Trial } from "./trials.js";

const NEVER_HARMFUL = new Map([
  ["protobuf/package-changed", "it compares the names of packages, which the bytes do not carry"],
  ["protobuf/map-entry-missing", "it takes a map's entry for a message that a record could hold"],
]);

export const findExamples: ExampleFinder<ProtoSchema> = (schemas, budget) => {
  const searches = new Map<boolean, ExampleSearch>();
  return (request) => {
    const isForConsumer = request.consumer !== undefined;
    const search = () =>
      getOrCompute(
        searches,
        isForConsumer,
        () => new ExampleSearch(schemas.writer, schemas.reader, budget, isForConsumer),
      );
    const reason = NEVER_HARMFUL.get(request.rule.id);
    return reason ? noHarmedValue(reason) : search().findExample(request);
  };
};

class ExampleSearch {
  private readonly writerTypes: Descriptors;
  private readonly pairs: MessagePairIndex;
  private readonly values: SampleValues;
  private readonly writerCodec: ReferenceCodec;
  private readonly readerCodec: ReferenceCodec;
  private readonly bodies: ProtobufBodies;

  constructor(
    private readonly writer: ProtoSchema,
    reader: ProtoSchema,
    budget: StepBudget,
    isForConsumer: boolean,
  ) {
    this.writerTypes = new Descriptors(writer, [writer.root]);
    const types = { writer: listRecordTypes(writer, this.writerTypes), reader: listRecordTypes(reader) };
    this.pairs = new MessagePairIndex(isForConsumer ? pairForConsumer(types) : pairByName(types));
    this.values = new SampleValues(budget);
    [this.writerCodec, this.readerCodec] = [new ReferenceCodec(writer, budget), new ReferenceCodec(reader, budget)];
    this.bodies = new ProtobufBodies(writer, { protoNames: true });
  }

  findExample(request: ExampleRequest): ExampleResult {
    const { id } = request.rule;
    if (id === "protobuf/message-missing" || id === "protobuf/message-now-enum")
      return this.findMissingMessageExample(request);
    const target = this.pairs.locate(request);
    if (!target) return NONE_FOUND;
    let isHarmless = isBreaking(request);
    for (const trial of listTrials(target, request, this.values)) {
      for (const [sample, problem] of this.findFailingSamples(trial, request)) {
        const result = this.confirmInRecord(trial, sample, problem, request);
        if (result) return result;
        isHarmless = false;
      }
      isHarmless &&= hasSameMeaning(trial, request);
    }
    return isHarmless
      ? noHarmedValue("it compares names, labels and oneofs, which the bytes do not carry")
      : NONE_FOUND;
  }

  /**
   * The samples that are misread or refused when both messages have only the trial's fields, each with what happens.
   */
  private *findFailingSamples(trial: Trial, request: ExampleRequest): Iterable<[PlainMessage, string]> {
    const { pair, numbers } = trial;
    const [writer, reader] = [keepOnlyFields(pair.writer, numbers), keepOnlyFields(pair.reader, numbers)];
    for (const sample of trial.samples) {
      const bytes = this.writerCodec.write(writer, sample);
      const [written, read] = [this.writerCodec.read(writer, bytes), this.readerCodec.read(reader, bytes)];
      if (written instanceof Error) continue;
      const problem =
        read instanceof Error
          ? describeFailure(pair, numbers[0], read)
          : describeFirstMisread(trial, { written, read }, request);
      if (problem) yield [sample, problem];
    }
  }

  /** Checks that the problem also shows in a whole record, read with the whole schema. */
  private confirmInRecord(
    trial: Trial,
    sample: PlainMessage,
    problem: string,
    request: ExampleRequest,
  ): ExampleResult | undefined {
    const root = getRoot(trial.pair);
    const record = this.encodeRecord(root.writer, this.values.wrapInRecord(trial.pair, sample));
    if (!record) return undefined;
    const read = this.readerCodec.read(root.reader, record.bytes);
    const isRefused = read instanceof Error;
    const roundTrip = isRefused ? undefined : narrowToPair(trial.pair, { written: record.written, read });
    if (roundTrip && !describeFirstMisread(trial, roundTrip, request)) return undefined;
    const caveat = isRefused && !problem.startsWith("fail") ? ` ${HIDDEN_BY_OTHER_FINDING}` : "";
    const outcome = `${describeReaders(request)} ${problem}.${caveat}`;
    return { example: { ...record.example, outcome } };
  }

  private findMissingMessageExample(request: ExampleRequest): ExampleResult {
    const located = this.messagesByNameSpan().get(anchorSpan(request.writer));
    const type = located && this.writerTypes.message(qualifyName(located));
    const record = type && this.encodeRecord(type, this.values.smallest(type));
    if (!record) return NONE_FOUND;
    return {
      example: {
        ...record.example,
        outcome: `${describeReaders(request)} have no message ${located.definition.path} to read it as.`,
      },
    };
  }

  /** The messages of the root file and of the imports that it uses, by the span of their name. */
  private readonly messagesByNameSpan = once(() => {
    const { root, types } = this.writer;
    const files = new Set([
      root,
      ...this.pairs.all.flatMap((pair) => types.findByFullName(pair.writer.fullName)?.file ?? []),
    ]);
    const all = [...files].flatMap((file) => listMessageNodes(file).map((definition) => ({ definition, file })));
    return new Map<Span, Located>(all.map((located) => [located.definition.name, located]));
  });

  /** Returns `undefined` unless both protobufjs and our decoder read the bytes back with the writer's schema. */
  private encodeRecord(type: MessageType, fields: PlainMessage) {
    const bytes = this.writerCodec.write(type, fields);
    const written = this.writerCodec.read(type, bytes);
    const body = this.bodies.of(type.fullName);
    const printed = body && readBody(body, bytes);
    if (written instanceof Error || !printed || "fault" in printed) return undefined;
    return { bytes, written, example: { json: printed.json, hex: bytes.toString("hex"), type: type.fullName } };
  }
}

function describeFirstMisread(trial: Trial, roundTrip: RoundTrip, request: ExampleRequest): string | undefined {
  if (request.consumer !== undefined) {
    const { pair, numbers } = trial;
    const unread = describeUnread({ pair, number: numbers[0] }, roundTrip, request.rule.id);
    if (unread) return unread;
  }
  const namesMatter = doNamesMatter(trial, request);
  return trial.numbers.map((number) => describeMisread(trial.pair, number, roundTrip, namesMatter)).find(Boolean);
}
