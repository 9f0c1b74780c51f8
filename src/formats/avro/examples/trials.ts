import type { Claim } from "../../../compat/example.js";
import { spanOf } from "../../../compat/finding.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { contains } from "../../../text/source.js";
import { pathOf, type Step } from "../../wire/faults.js";
import { type AvroType, type Field, isNamed, type RecordType } from "../model.js";
import { branchesOf, type Site } from "./sites.js";
import type { Datum, Values } from "./values.js";

/** One value to try on the two types that a finding is about, apart from whatever else is wrong with the schemas. */
export interface Trial {
  readonly writer: AvroType;
  readonly reader: AvroType;
  readonly value: Datum;
  /** The site's value of which `value` is the part that matters. */
  whole(): Datum | undefined;
  /** Set where the finding is that a reader's field is not filled by the writer's. */
  readonly fields?: { readonly written: Field | undefined; readonly read: Field };
}

export function* trialsAt(site: Site, claim: Claim, values: Values): Iterable<Trial> {
  const [writer, reader] = [site.writer.type, site.reader.type];
  const anchor = spanOf(claim.writer);
  for (const { type } of [site.reader, ...branchesOf(site.reader)]) {
    const read = type.kind === "record" && type.fields.find(({ node }) => contains(node, spanOf(claim.reader)));
    if (!read || writer.kind !== "record") continue;
    const written = writer.fields.find(({ node }) => contains(node, anchor));
    return yield* fieldTrials(writer, type, { written, read }, values);
  }
  const symbol = writer.kind === "enum" ? [...writer.symbols.values()].findIndex((span) => contains(span, anchor)) : -1;
  for (const value of symbol >= 0 ? [symbol] : values.telling(writer))
    yield { writer, reader, value, whole: () => value };
}

/** Both records are cut down to the one field. */
function* fieldTrials(
  record: RecordType,
  readerRecord: RecordType,
  fields: NonNullable<Trial["fields"]>,
  values: Values,
): Iterable<Trial> {
  const { written, read } = fields;
  const writer = { ...record, fields: written ? [written] : [] };
  const reader = { ...readerRecord, name: record.name, fields: [read] };
  if (!written) return yield { writer, reader, fields, value: [], whole: () => values.smallest(record) };
  for (const value of values.telling(written.slot.type)) {
    const whole = () => values.fieldsOf(record, record.fields.indexOf(written), value);
    yield { writer, reader, fields, value: [value], whole };
  }
}

/** `Order.lines[0].sku` */
export function pathTo(site: Site, ...more: Step[]): string {
  const { parent, field, reader } = site;
  if (!parent) return pathOf(isNamed(reader.type) ? reader.type.name : ROOT_PATH, more);
  const { kind } = parent.writer.type;
  return pathTo(parent, ...(field ? [field.name] : kind === "union" ? [] : [kind === "map" ? "a" : 0]), ...more);
}
