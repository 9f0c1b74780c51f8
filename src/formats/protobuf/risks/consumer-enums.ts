import type { ConsumerProblem } from "../../../compat/consumer-problem.js";
import type { Anchor } from "../../../compat/diagnostic.js";
import { applyRules, type RuleContext } from "../../../compat/rule.js";
import { getOrCompute } from "../../../text/collections.js";
import { joinList } from "../../../text/wording.js";
import type { CodecField } from "../codec/model.js";
import type { ProtoSchema } from "../schema/build.js";
import type { ConstantNode, EnumNode } from "../schema/syntax-tree.js";
import { type ConsumerFields, getSimpleName, type WireContext } from "./consumer-pairs.js";
import { constantRules, findByNumber, isSameConstant } from "./enum-rules.js";

/** What becomes of the numbers in a field that the consumer reads as an enum. */
export function* findEnumProblems(fields: ConsumerFields, context: WireContext): Iterable<ConsumerProblem> {
  const { schemas, writerName } = context;
  const [reader, writer] = [findEnum(fields.reader, schemas.reader), findEnum(fields.writer, schemas.writer)];
  if (!reader) return;
  if (!writer) {
    const isNumber = fields.writer.type.kind === "scalar" && fields.writer.type.integer;
    if (isNumber && reader.isClosed) yield describeUnknown(fields, reader, [], context);
    return;
  }

  const { renumbered, unknown, misnamed } = compareConstants(reader.node, writer.node, context);
  for (const [read, written] of renumbered) {
    const readAs = findByNumber(reader.node, written.number)[0]?.name ?? "an unknown value";
    yield {
      cause: "protobuf/constant-renumbered",
      effect: "misreads",
      reader: read,
      writer: written,
      path: `${reader.node.path}.${read.name}`,
      reason: `${writerName} writes ${written.name} as ${written.number}, which it reads as ${readAs}`,
      readerFix: `use ${read.name} = ${written.number}`,
      writerFix: `use ${written.name} = ${read.number}`,
    };
  }
  if (misnamed && isAnotherEnum(fields, reader.node, writer.node)) {
    const [read, written] = misnamed;
    yield {
      cause: "protobuf/enum-replaced",
      effect: "misreads",
      reader: read,
      writer: written,
      path: fields.path,
      reason: `${writerName} writes ${writer.node.path}, and its ${reader.node.path} reads ${written.name} as ${read.name}`,
      readerFix: `use ${writer.node.path}`,
      writerFix: `write ${reader.node.path} here, and other values in a new field`,
    };
  } else if (unknown.length > 0) yield describeUnknown(fields, reader, unknown, context);
}

interface FoundEnum {
  readonly node: EnumNode;
  /** A proto2 enum. A proto3 one is open: its field keeps a number that it has no constant for. */
  readonly isClosed: boolean;
}

function findEnum({ type }: CodecField, { types }: ProtoSchema): FoundEnum | undefined {
  const found = type.kind === "enum" ? types.findByFullName(type.fullName) : undefined;
  return found?.definition.kind === "enum"
    ? { node: found.definition, isClosed: found.file.syntax === "proto2" }
    : undefined;
}

/** Without `constants`, the writer's field is a plain integer. */
function describeUnknown(
  { reader: field, path, spans, isInMap }: ConsumerFields,
  { node, isClosed }: FoundEnum,
  constants: readonly ConstantNode[],
  { writerName }: WireContext,
): ConsumerProblem {
  const values = constants.length > 0 ? joinList(constants.map(({ name }) => name)) : "any number";
  const isSingle = field.presence === "explicit" && !isInMap;
  // A closed enum's field counts as unset, which is a fallback only if its default says that the value is not known.
  const isFallback = !isClosed || (isSingle && /(^|_)(UNKNOWN|UNSPECIFIED)/i.test(field.default?.text ?? ""));
  const outcome = !isClosed
    ? "so it gets only the number"
    : field.presence === "required"
      ? "so the required field counts as missing"
      : `so it ${isSingle ? `reads ${field.default?.text}` : "drops the value"}`;
  return {
    cause: "protobuf/constant-removed",
    effect: isFallback ? "falls-back" : field.presence === "required" ? "fails" : "misreads",
    reader: spans.reader,
    writer: constants[0] ?? spans.writer,
    path,
    reason: `${writerName} can write ${values}, which its ${isClosed ? "closed " : ""}enum ${node.path} ${constants.length > 0 ? "lacks" : "may lack"}, ${outcome}`,
    readerFix: constants.length > 0 ? `add ${values} to ${node.path}` : "use int32",
    writerFix: constants.length > 0 ? `do not write ${values} yet` : `write ${node.path} here`,
  };
}

/** Other names alone harm nothing. Where the former writer had this very enum, they are just the consumer's own. */
function isAnotherEnum({ former }: ConsumerFields, reader: EnumNode, writer: EnumNode): boolean {
  const formerName = former?.type.kind === "enum" ? getSimpleName(former.type.path) : undefined;
  return writer.name.text !== reader.name.text && writer.name.text !== formerName;
}

type ConstantPair = readonly [read: ConstantNode, written: ConstantNode];

interface ConstantComparison {
  readonly renumbered: readonly ConstantPair[];
  /** The writer's constants that the reader has neither by name nor by number. */
  readonly unknown: readonly ConstantNode[];
  /** The first number that has unrelated names on the two sides. */
  readonly misnamed: ConstantPair | undefined;
}

/** Many fields can share two large enums. */
const comparisons = new WeakMap<EnumNode, WeakMap<EnumNode, ConstantComparison>>();

function compareConstants(reader: EnumNode, writer: EnumNode, context: RuleContext): ConstantComparison {
  const byWriter = getOrCompute(comparisons, reader, () => new WeakMap());
  return getOrCompute(byWriter, writer, () => {
    const readConstants = new Map<Anchor, ConstantNode>(reader.constants.map((constant) => [constant, constant]));
    const moves = applyRules(constantRules, { reader, writer, path: reader.path }, { ...context, direction: "forward" })
      .filter(({ rule }) => rule.id === "protobuf/constant-renumbered")
      .map((move) => [move.writer, readConstants.get(move.reader)] as const);
    const namesakes = new Map(moves);

    const [renumbered, misnamed, unknown]: [ConstantPair[], ConstantPair[], ConstantNode[]] = [[], [], []];
    for (const written of writer.constants) {
      const [namesake, readAs] = [namesakes.get(written), findByNumber(reader, written.number)];
      if (namesake) renumbered.push([namesake, written]);
      else if (!readAs[0]) unknown.push(written);
      else if (!readAs.some((read) => isSameConstant(read, reader, written, writer)))
        misnamed.push([readAs[0], written]);
    }
    return { renumbered, unknown, misnamed: misnamed[0] };
  });
}
