import { anchorSpan } from "../../../compat/diagnostic.js";
import type { ExampleRequest } from "../../../compat/example.js";
import { ROOT_PATH } from "../../../compat/outline.js";
import { contains } from "../../../text/source.js";
import { formatValuePath, type PathStep } from "../../shared/wire/errors.js";
import { type AvroType, type Field, isNamed, type RecordType } from "../schema/model.js";
import { matchFields } from "../schema/resolution.js";
import { pickedBranch, type Site, unionBranches } from "./sites.js";
import type { Datum, Values } from "./values.js";

/** One value to try on the two types that a finding is about, in isolation from any other problem of the schemas. */
export interface Trial {
  readonly writer: AvroType;
  readonly reader: AvroType;
  readonly value: Datum;
  /** The complete value at the site, of which `value` is the part under test. */
  whole(): Datum | undefined;
  /** Set where the finding points at a field rather than at a type. `isFilled`: the writer supplies `read`. */
  readonly fields?: { readonly written: Field | undefined; readonly read: Field; readonly isFilled: boolean };
}

export function* generateTrials(site: Site, request: ExampleRequest, values: Values): Iterable<Trial> {
  const [writer, reader] = [site.writer.type, pickedBranch(site) ?? site.reader.type];
  const anchor = anchorSpan(request.writer);
  for (const { type } of [site.reader, ...unionBranches(site.reader)]) {
    const read = type.kind === "record" && type.fields.find(({ node }) => contains(node, anchorSpan(request.reader)));
    if (!read || writer.kind !== "record") continue;
    const source = matchFields(writer, type).get(read);
    const written = writer.fields.find(({ node }) => contains(node, anchor)) ?? source;
    return yield* fieldTrials(writer, type, { written, read, isFilled: source !== undefined }, values);
  }
  const symbol = writer.kind === "enum" ? [...writer.symbols.values()].findIndex((span) => contains(span, anchor)) : -1;
  for (const value of symbol >= 0 ? [symbol] : values.candidates(writer))
    yield { writer, reader, value, whole: () => value };
}

/** Trials for a finding on a field, with both records cut down to that field. */
function* fieldTrials(
  record: RecordType,
  readerRecord: RecordType,
  fields: NonNullable<Trial["fields"]>,
  values: Values,
): Iterable<Trial> {
  const { written, read, isFilled } = fields;
  // What keeps the reader's field from being filled may be cut away, so the writer's gets a name that nothing matches.
  const writer = { ...record, fields: written ? [isFilled ? written : { ...written, name: "" }] : [] };
  const reader = { ...readerRecord, name: record.name, fields: [read] };
  if (!written) return yield { writer, reader, fields, value: [], whole: () => values.smallest(record) };
  for (const value of values.candidates(written.slot.type)) {
    const whole = () => values.fillFields(record, record.fields.indexOf(written), value);
    yield { writer, reader, fields, value: [value], whole };
  }
}

/** The path of a site in a message, such as `Order.lines[0].sku`. */
export function formatSitePath(site: Site, ...more: PathStep[]): string {
  const { parent, field, reader } = site;
  if (!parent) return formatValuePath(isNamed(reader.type) ? reader.type.name : ROOT_PATH, more);
  const { kind } = parent.writer.type;
  return formatSitePath(
    parent,
    ...(field ? [field.name] : kind === "union" ? [] : [kind === "map" ? "a" : 0]),
    ...more,
  );
}
