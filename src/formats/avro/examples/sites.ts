import type { Claim } from "../../../compat/example.js";
import { spanOf } from "../../../compat/finding.js";
import { PairSet } from "../../../text/collections.js";
import { contains, type Span } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import { branchFor, sourcesOf } from "../codec/resolution.js";
import type { AvroType, Field, Slot } from "../model.js";

/** A place in a message: the type that is written there, and the one that reads it. */
export interface Site {
  readonly writer: Slot;
  readonly reader: Slot;
  readonly parent?: Site;
  /** The writer's field that leads here, where the parent is a record. */
  readonly field?: Field;
}

/** Every pair of types that resolution brings together, found by where they are written. */
export class Sites {
  private readonly index: SpanIndex<Site>;

  constructor(root: Site) {
    const sites = [root];
    const entered = new PairSet<AvroType>();
    // The list grows while it is walked, so each pair is entered at its shallowest place.
    for (const site of sites) {
      for (const reader of readersAt(site)) {
        if (!entered.visit(site.writer.type, reader)) continue;
        for (const child of childrenOf(site, reader)) sites.push(child);
      }
    }
    // Among equal spans the index gives the last first.
    const entries = sites.reverse().flatMap((item) => spansOf(item.writer).map((span) => ({ span, item })));
    this.index = new SpanIndex(entries);
  }

  /** The narrowest site that holds both of a finding's anchors. */
  of(claim: Claim): Site | undefined {
    const anchor = spanOf(claim.reader);
    const holds = ({ reader }: Site): boolean =>
      [reader, ...branchesOf(reader)].flatMap(spansOf).some((span) => contains(span, anchor));
    return this.index.around(spanOf(claim.writer)).find(({ item }) => holds(item))?.item;
  }
}

export function branchesOf({ type }: Slot): readonly Slot[] {
  return type.kind === "union" ? type.branches : [];
}

/** A named type is written where it is used, and where it is defined. */
function spansOf({ span, type }: Slot): Span[] {
  return [span, type.node];
}

/** Where no branch of a union matches, a finding may still be about what one of them holds. */
function readersAt({ writer: { type: writer }, reader }: Site): AvroType[] {
  if (reader.type.kind !== "union" || writer.kind === "union") return [reader.type];
  const branch = branchFor(writer, reader.type);
  return branch ? [branch] : reader.type.branches.map(({ type }) => type).filter(({ kind }) => kind === writer.kind);
}

function childrenOf(parent: Site, reader: AvroType): Site[] {
  const writer = parent.writer.type;
  if (writer.kind === "union")
    return writer.branches.map((branch) => ({ writer: branch, reader: parent.reader, parent }));
  if ("element" in writer && "element" in reader) return [{ writer: writer.element, reader: reader.element, parent }];
  if (writer.kind !== "record" || reader.kind !== "record") return [];
  const sources = sourcesOf(writer, reader);
  return reader.fields.flatMap(({ slot }, index) => {
    const field = sources[index];
    return field ? { writer: field.slot, reader: slot, parent, field } : [];
  });
}
