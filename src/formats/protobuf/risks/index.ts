import type { Mismatch } from "../../../compat/finding.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import {
  applyRules,
  asSides,
  inDirection,
  inTime,
  type Rule,
  type RuleContext,
  type Sides,
} from "../../../compat/rule.js";
import type { ProtoSchema } from "../build.js";
import type { Enum, Message, ProtoFile } from "../model.js";
import { type Pair, proto3 } from "../pairs.js";
import type { Body, Entry } from "./bodies.js";
import { constantRules, enumFieldRules } from "./enum-rules.js";
import { entryRules } from "./field-rules.js";
import { bodyRules } from "./number-rules.js";
import { enumOf, pairingOf } from "./pairing.js";

export function findRisks(schemas: Sides<ProtoSchema>, context: RuleContext): Mismatch[] {
  const { bodies, enums, parents } = pairingOf(schemas);
  const path = ROOT_PATH;
  return [
    ...bodies.flatMap((pair) => [...applyRules(bodyRules, { ...pair, path }, context), ...inFields(pair, context)]),
    ...enums.filter(differ).flatMap((pair) => applyRules(constantRules, { ...pair, path }, context)),
    ...parents.flatMap((pair) => applyRules([messagesReordered], { ...pair, path }, context)),
  ];
}

const fieldRules = [...entryRules, ...enumFieldRules];

function inFields(bodies: Sides<Body>, context: RuleContext): Mismatch[] {
  return [...bodies.reader.numbers].flatMap(([number, reader]) => {
    const writer = bodies.writer.numbers.get(number);
    if (!writer || isUntouched(reader, writer)) return [];
    const [name, former] = [reader.field.name, writer.field.name];
    // Where either field has gone to another number, these are two fields, and that move is the one cause.
    if (name !== former && (bodies.writer.names.has(name) || bodies.reader.names.has(former))) return [];
    const path = `${bodies.reader.path}.${inDirection(context, name, former)}`;
    return applyRules(fieldRules, { reader, writer, path }, context);
  });
}

function differ({ reader: { constants }, writer: { constants: formers } }: Sides<Enum>): boolean {
  return formers.some(
    ({ name, number }, index) => name !== constants[index]?.name || number !== constants[index].number,
  );
}

/** Most fields are, and this spares them the rules. An enum's field also depends on the enum, for its default. */
function isUntouched({ field, type, syntax }: Entry, former: Entry): boolean {
  const [before, after] = [enumOf(former.type), enumOf(type)];
  return (
    field.name === former.field.name &&
    field.label === former.field.label &&
    field.type.text === former.field.type.text &&
    field.options.length + former.field.options.length === 0 &&
    syntax === former.syntax &&
    type.kind === former.type.kind &&
    before?.path === after?.path &&
    before?.constants[0]?.number === after?.constants[0]?.number
  );
}

const messagesReordered: Rule<Pair<ProtoFile | Message>> = {
  id: "protobuf/messages-reordered",
  severity: "info",
  summary: "Messages stand in another order. A Kafka record names its type by position in the writer's schema.",
  example: { writer: proto3("message Order {} message Line {}"), reader: proto3("message Line {} message Order {}") },
  *check(pair, context) {
    const { before, after } = inTime(context, pair);
    const [old = [], current = []] = [before, after].map(({ types }) => types.filter(({ kind }) => kind === "message"));
    const positions = new Map(old.map(({ path }, index) => [path, index]));
    // A removal also moves the others up, but is refused in its own right.
    const kept = current.filter(({ path }) => positions.has(path));
    const moved =
      kept.length === old.length && current.find(({ path }, index) => (positions.get(path) ?? index) !== index);
    const former = moved && old[positions.get(moved.path) ?? -1];
    if (!moved || !former) return;
    yield {
      ...asSides(context, former.name, moved.name),
      path: moved.path,
      message: `${moved.path} moved from position ${old.indexOf(former) + 1} to ${current.indexOf(moved) + 1}. That is safe for consumers that fetch the writer's schema by its id, and for no others.`,
      fix: "Keep the order, and add new messages at the end.",
    };
  },
};

export const riskRules = [...bodyRules, ...fieldRules, ...constantRules, messagesReordered];
