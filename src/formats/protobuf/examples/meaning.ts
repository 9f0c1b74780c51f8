// Names are not on the wire, so values can arrive intact and still be misunderstood. This file says when that counts.
import { isBreaking } from "../../../compat/diagnostic.js";
import type { ExampleRequest } from "../../../compat/example.js";
import type { CodecField } from "../codec/model.js";
import { isSameConstant } from "../risks/enum-rules.js";
import type { Trial } from "./trials.js";

/** A named consumer may call a field what it likes, so for it a name shows only these causes. */
const ABOUT_MEANING = new Set([
  "protobuf/field-renumbered",
  "protobuf/number-reused",
  "protobuf/constant-renumbered",
  "protobuf/enum-replaced",
  "protobuf/message-replaced",
  "protobuf/default-changed",
]);

/** Whether a value that is read under another name shows the finding. */
export function doNamesMatter(trial: Trial, request: ExampleRequest): boolean {
  const { id } = request.rule;
  if (request.consumer !== undefined) return ABOUT_MEANING.has(id);
  const isReplaced = id === "protobuf/message-replaced";
  if (!isReplaced && id !== "protobuf/type-name-changed")
    return id === "protobuf/field-number-changed" || !isBreaking(request);
  const [field, counterpart] = getFields(trial);
  if (!field || !counterpart) return false;
  if (!haveSameConstants(field, counterpart)) return true;
  // Another message has other names as a matter of course. One counts only where it has moved to another number.
  const hasMoved = [...trial.pair.reader.fields().values()].some(
    (each) => each !== counterpart && each.name === field.name,
  );
  return isReplaced && (hasMoved || !haveSameDefault(field, counterpart));
}

/** Whether a field means the same on both sides, so that values which arrive intact are also understood. */
export function hasSameMeaning(trial: Trial, { rule }: ExampleRequest): boolean {
  const [field, counterpart] = getFields(trial);
  if (!field || !counterpart) return !field;
  if (field.name !== counterpart.name || !haveSameDefault(field, counterpart)) return false;
  // A type that gets another name, or a label for the first time, often changes in other harmless ways too.
  const isLabelNew = rule.id === "protobuf/label-changed" && !(field.node?.label && counterpart.node?.label);
  if (isLabelNew || rule.id === "protobuf/type-name-changed") return haveSameConstants(field, counterpart);
  return describeType(field) === describeType(counterpart);
}

function getFields({ pair, numbers: [number] }: Trial): (CodecField | undefined)[] {
  return [pair.writer.fields().get(number), pair.reader.fields().get(number)];
}

function haveSameDefault(field: CodecField, counterpart: CodecField): boolean {
  return field.default?.option?.value === counterpart.default?.option?.value;
}

/** False only for two different enums in which one number stands for different things. */
function haveSameConstants({ type: written }: CodecField, { type: read }: CodecField): boolean {
  if (written.kind !== "enum" || read.kind !== "enum" || written.fullName === read.fullName) return true;
  const named = ({ fullName }: typeof read) => ({ name: { text: fullName.slice(fullName.lastIndexOf(".") + 1) } });
  return written.constants.every((constant) => {
    const readAs = read.constants.filter(({ number }) => number === constant.number);
    return readAs.length === 0 || readAs.some((each) => isSameConstant(each, named(read), constant, named(written)));
  });
}

function describeType({ type }: CodecField): string {
  const constants = type.kind === "enum" ? type.constants.map((each) => `${each.name}=${each.number}`) : [];
  return [type.kind, "name" in type ? type.name : "", ...constants].join(" ");
}
