// Changes that the registry accepts but that lose or misread data. pairing.ts matches the messages and enums of two
// versions, using the model in model.ts, and this file hands each pair to the rules of its kind (the *-rules.ts files).
// history.ts looks further back, for numbers that are used again. A new rule goes in the list at the end of its file.
import type { Mismatch } from "../../../compat/diagnostic.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { applyRules, inDirection, type ReaderWriter, type RuleContext } from "../../../compat/rule.js";
import type { ProtoSchema } from "../schema/build.js";
import type { EnumNode } from "../schema/syntax-tree.js";
import type { ResolvedType } from "../schema/type-table.js";
import { constantRules, enumFieldRules } from "./enum-rules.js";
import { fieldRules } from "./field-rules.js";
import { messageReplaced } from "./message-replaced.js";
import { messageRules } from "./message-rules.js";
import type { RiskField, RiskMessage } from "./model.js";
import { getEnum } from "./model.js";
import { parentRules } from "./order-rules.js";
import { pairSchemas } from "./pairing.js";

const allFieldRules = [...fieldRules, ...enumFieldRules, messageReplaced];

export const riskRules = [...messageRules, ...allFieldRules, ...constantRules, ...parentRules];

export function findRisks(schemas: ReaderWriter<ProtoSchema>, context: RuleContext): Mismatch[] {
  const { messages, enums, parents } = pairSchemas(schemas);
  const path = ROOT_PATH;
  const { exhaustive } = context;
  const found: Mismatch[][] = [];
  for (const pair of messages) {
    found.push(applyRules(messageRules, { reader: pair.reader, writer: pair.writer, path }, context));
    for (const fields of pair.matched) {
      // Fast path: most fields are unchanged, and an unchanged field cannot trigger a risk rule.
      if (exhaustive || !isUnchanged(fields)) found.push(checkFields(fields, pair, context));
    }
  }
  for (const { reader, writer } of enums) {
    // Fast path: an enum that keeps its constants cannot trigger a risk rule either.
    if (!exhaustive && haveSameConstants(reader, writer)) continue;
    found.push(applyRules(constantRules, { reader, writer, path }, context));
  }
  for (const { reader, writer } of parents) {
    // Fast path: most messages have no nested types, and these rules look only at those.
    if (exhaustive || writer.types.length > 0) found.push(applyRules(parentRules, { reader, writer, path }, context));
  }
  return found.flat();
}

function checkFields(
  { reader, writer }: ReaderWriter<RiskField>,
  messages: ReaderWriter<RiskMessage>,
  context: RuleContext,
): Mismatch[] {
  const [name, writtenName] = [reader.field.name, writer.field.name];
  // If either name has moved to another number, these are two different fields. `field-renumbered` reports the move.
  if (name !== writtenName && (messages.writer.byName.has(name) || messages.reader.byName.has(writtenName))) return [];
  const path = `${messages.reader.path}.${inDirection(context, name, writtenName)}`;
  return applyRules(allFieldRules, { reader, writer, path }, context);
}

function haveSameConstants({ constants: read }: EnumNode, { constants: written }: EnumNode): boolean {
  return (
    read.length === written.length &&
    read.every(({ name, number }, index) => name === written[index]?.name && number === written[index]?.number)
  );
}

/** A field rule that reads anything else must be covered here too. Tests with `context.exhaustive` reveal a gap. */
function isUnchanged({ reader, writer }: ReaderWriter<RiskField>): boolean {
  return (
    reader.field.name === writer.field.name &&
    reader.field.label === writer.field.label &&
    reader.field.type.text === writer.field.type.text &&
    reader.field.oneof?.name.text === writer.field.oneof?.name.text &&
    reader.field.options.length + writer.field.options.length === 0 &&
    reader.syntax === writer.syntax &&
    reader.uncheckedIn === writer.uncheckedIn &&
    isSameType(reader.type, writer.type)
  );
}

/** One spelling can resolve to different types in two versions. An enum's first constant is its field's default. */
function isSameType(reader: ResolvedType, writer: ResolvedType): boolean {
  if (reader === writer) return true;
  if (reader.kind === "map" && writer.kind === "map") {
    return isSameType(reader.key, writer.key) && isSameType(reader.value, writer.value);
  }
  if (reader.kind === "map" || reader.kind !== writer.kind || reader.name !== writer.name) return false;
  return getEnum(reader)?.constants[0]?.number === getEnum(writer)?.constants[0]?.number;
}
