// `--connect-types`. Confluent's ProtobufConverter writes Connect's decimals, dates and times as messages, which are
// known by their type (connect-decimal.ts, connect-date-time.ts). Any other type is known only if the field's option
// `confluent.field_meta` names it (connect-scalars.ts). Each has a `ConnectForm`, which prints it and takes it back.
import { getOrCompute, groupBy } from "../../../text/collections.js";
import { findConnectType } from "../../shared/connect-types.js";
import { readOptionSettings } from "../schema/option-settings.js";
import { createDateForm, createTimeForm } from "./connect-date-time.js";
import { createDecimalForm } from "./connect-decimal.js";
import type { ConnectForm } from "./connect-form.js";
import { createScalarForm } from "./connect-scalars.js";
import type { CodecField } from "./model.js";

const forms = new WeakMap<CodecField, ConnectForm | undefined>();

export function findConnectForm(field: CodecField): ConnectForm | undefined {
  return getOrCompute(forms, field, () => createForm(field));
}

function createForm(field: CodecField): ConnectForm | undefined {
  const { type, isGroup } = field;
  const params = readParams(field);
  const named = findConnectType(params.get("connect.name"), params.get("scale"));
  if (type.kind === "scalar") return named && createScalarForm(type, named);
  if (type.kind !== "message" || isGroup) return undefined;
  if (type.fullName === "google.type.Date") return createDateForm(type);
  if (type.fullName === "google.type.TimeOfDay") return createTimeForm(type);
  if (type.fullName === "confluent.type.Decimal") {
    const declared = findConnectType("org.apache.kafka.connect.data.Decimal", params.get("scale"));
    return createDecimalForm(type, declared?.kind === "fixed-scale-decimal" ? declared.scale : undefined);
  }
  // The converter keeps only the last part of a struct's name.
  const struct = named ?? findConnectType(`io.debezium.data.${type.fullName.split(".").at(-1)}`);
  return struct?.kind === "variable-scale-decimal" ? createDecimalForm(type) : undefined;
}

function readParams({ node }: CodecField): Map<string | undefined, string | undefined> {
  const settings = readOptionSettings(node?.options ?? [], "confluent.field_meta");
  const entries = [...groupBy(settings, ({ group }) => group).values()];
  const find = (entry: typeof settings, part: string): string | undefined =>
    entry.find(({ path }) => path === `params.${part}`)?.value;
  return new Map(entries.map((entry) => [find(entry, "key"), find(entry, "value")]));
}
