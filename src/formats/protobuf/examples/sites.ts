import type { Claim } from "../../../compat/example.js";
import { spanOf } from "../../../compat/finding.js";
import { PairSet } from "../../../text/collections.js";
import { contains, type Span } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import type { FieldType, MessageType } from "../codec/descriptors.js";

/** A place in a record: the message type that is written there, and the one that reads it. */
export interface Site {
  readonly writer: MessageType;
  readonly reader: MessageType;
  /** The site around this one, and the writer's field that leads here. */
  readonly via?: { readonly parent: Site; readonly field: FieldType };
}

/** The field number that a finding is about. */
export interface Focus {
  readonly site: Site;
  readonly number: number;
}

/** Every pair of messages that a record can bring together, found by where their fields are declared. */
export class Sites {
  readonly all: readonly Site[];
  private readonly written: SpanIndex<Focus>;
  private readonly read: SpanIndex<Focus>;

  /** A message is shown inside the first of the roots that holds it, since a file's first message is its record. */
  constructor(roots: readonly Site[]) {
    const entered = new PairSet<MessageType>();
    // Among equal spans an index gives the last first.
    const sites = roots.flatMap((root) => [...below(root, entered)]).reverse();
    this.all = sites;
    const indexOf = (side: "reader" | "writer") =>
      new SpanIndex(
        sites.flatMap((site) =>
          [...site[side].fields().values()].flatMap((field) =>
            spansOf(field).map((span) => ({ span, item: { site, number: field.number } })),
          ),
        ),
      );
    [this.written, this.read] = [indexOf("writer"), indexOf("reader")];
  }

  /** The writer's field, or the reader's where the writer has none. A message may be read as several others. */
  of({ reader, writer }: Claim): Focus | undefined {
    const read = this.read.around(spanOf(reader)).map(({ item }) => item);
    const written = this.written.around(spanOf(writer)).map(({ item }) => item);
    const sites = new Set(read.map(({ site }) => site));
    return (
      written.find(({ site }) => sites.has(site)) ?? written[0] ?? read.find(({ site }) => isNamesake(site)) ?? read[0]
    );
  }
}

/** A site and those inside it, the shallowest first, without the pairs that were entered before. */
export function* below(root: Site, entered = new PairSet<MessageType>()): Iterable<Site> {
  const queue = [root];
  for (const site of queue) {
    if (!entered.visit(site.writer, site.reader)) continue;
    yield site;
    for (const number of site.writer.fields().keys()) queue.push(...inside({ site, number }));
  }
}

/** The site that a field leads to, if both sides hold a message there. */
export function inside({ site, number }: Focus): Site[] {
  const [field, reader] = [site.writer.fields().get(number), site.reader.fields().get(number)?.type];
  if (field?.type.kind !== "message" || reader?.kind !== "message") return [];
  return [{ writer: field.type, reader, via: { parent: site, field } }];
}

export function routeTo({ via }: Site): FieldType[] {
  return via ? [...routeTo(via.parent), via.field] : [];
}

export function rootOf(site: Site): Site {
  return site.via ? rootOf(site.via.parent) : site;
}

/** The constant that an anchor is on, if it is one of this field's enum. */
export function constantAt({ type }: FieldType, anchor: Span): number | undefined {
  return type.kind === "enum" ? type.constants.find((constant) => contains(constant, anchor))?.number : undefined;
}

function isNamesake({ reader, writer }: Site): boolean {
  return reader.fullName.split(".").at(-1) === writer.fullName.split(".").at(-1);
}

function spansOf({ declared, type }: FieldType): Span[] {
  const own = declared ? [declared, ...declared.options] : [];
  const [first, last] = type.kind === "enum" ? [type.constants[0], type.constants.at(-1)] : [];
  return first && last ? [...own, { source: first.source, start: first.start, end: last.end }] : own;
}
