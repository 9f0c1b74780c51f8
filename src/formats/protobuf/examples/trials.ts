import { anchorSpan, isBreaking } from "../../../compat/diagnostic.js";
import type { ExampleRequest } from "../../../compat/example.js";
import type { MessageType } from "../codec/model.js";
import { type FieldTarget, getNestedPair, type MessagePair, walkPairs } from "../risks/wire-pairs.js";
import { findConstantAt } from "./message-pairs.js";
import type { PlainMessage, SampleValues } from "./sample-values.js";

/** Samples for one or two fields. They are tried in isolation, so that no other finding gets in the way. */
export interface Trial {
  readonly pair: MessagePair;
  /** The numbers of the fields. The first is the one that the trial is about. */
  readonly numbers: readonly [number, ...number[]];
  readonly samples: readonly PlainMessage[];
}

export function* listTrials(target: FieldTarget, request: ExampleRequest, values: SampleValues): Iterable<Trial> {
  const { id } = request.rule;
  if (id === "protobuf/oneof-joins-fields" || id === "protobuf/field-joins-oneof")
    return yield* oneofTrials(target, values);
  if (request.consumer !== undefined) return yield* consumerTrials(target, request, values);
  yield singleFieldTrial(target, request, values);
  // If the field holds a message, the problem may show only in that message's fields, so try each of those.
  if (id !== "protobuf/type-changed" && isBreaking(request)) return;
  yield* trialsWithin(walkNested(target), request, values);
}

/** A consumer's finding is at the innermost field, unless it is about a map's key or value, or a whole message. */
function* consumerTrials(target: FieldTarget, request: ExampleRequest, values: SampleValues): Iterable<Trial> {
  if (request.rule.id === "protobuf/message-replaced") yield* trialsWithin(walkNested(target), request, values);
  yield singleFieldTrial(target, request, values);
  const entries = getNestedPair(target).filter(({ reader, writer }) => reader.isEntry || writer.isEntry);
  yield* trialsWithin(entries, request, values);
}

function walkNested(target: FieldTarget): MessagePair[] {
  return getNestedPair(target).flatMap((each) => [...walkPairs(each)]);
}

function* trialsWithin(pairs: readonly MessagePair[], request: ExampleRequest, values: SampleValues): Iterable<Trial> {
  for (const pair of pairs) {
    for (const number of new Set([...pair.writer.fields().keys(), ...pair.reader.fields().keys()])) {
      yield singleFieldTrial({ pair, number }, request, values);
      yield* oneofTrials({ pair, number }, values);
    }
  }
}

function singleFieldTrial({ pair, number }: FieldTarget, request: ExampleRequest, values: SampleValues): Trial {
  const field = pair.writer.fields().get(number);
  const set = field ? values.listSamples(field, findConstantAt(field, anchorSpan(request.writer))) : [];
  const unset = field?.presence === "required" || pair.writer.isEntry ? [] : [{}];
  const isAboutAbsence = pair.reader.fields().get(number)?.presence === "required" && /required/.test(request.rule.id);
  return { pair, numbers: [number], samples: isAboutAbsence ? [...unset, ...set] : [...set, ...unset] };
}

/**
 * Sets the field along with another that the writer can set at the same time, but that shares its oneof in the reader.
 */
function* oneofTrials({ pair, number }: FieldTarget, values: SampleValues): Iterable<Trial> {
  const [field, oneof] = [pair.writer.fields().get(number), pair.reader.fields().get(number)?.oneof];
  if (!field || !oneof) return;
  for (const other of pair.writer.fields().values()) {
    const canBeSetTogether = other !== field && (!field.oneof || other.oneof !== field.oneof);
    if (!canBeSetTogether || pair.reader.fields().get(other.number)?.oneof !== oneof) continue;
    const both = { ...values.listSamples(field)[0], ...values.listSamples(other)[0] };
    yield { pair, numbers: [number, other.number], samples: [both] };
  }
}

export function keepOnlyFields(type: MessageType, numbers: readonly number[]): MessageType {
  const fields = new Map(
    [...numbers]
      .sort((a, b) => a - b)
      .flatMap((number) => {
        const field = type.fields().get(number);
        return field ? [[number, field] as const] : [];
      }),
  );
  return { ...type, fields: () => fields };
}
