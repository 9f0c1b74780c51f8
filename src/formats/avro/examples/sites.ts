import { anchorSpan } from "../../../compat/diagnostic.js";
import type { ExampleRequest } from "../../../compat/example.js";
import { PairSet } from "../../../text/collections.js";
import { contains, type Span } from "../../../text/source.js";
import { SpanIndex } from "../../../text/span-index.js";
import type { AvroType, Field, Slot } from "../schema/model.js";
import { matchFields, pickBranch } from "../schema/resolution.js";
import { findRenamedBranch } from "../verdict/branch-renames.js";

/** A place in a message: the type that is written there, and the one that reads it. */
export interface Site {
  readonly writer: Slot;
  readonly reader: Slot;
  readonly parent?: Site;
  /** The writer's field that leads here, where the parent is a record. */
  readonly field?: Field;
}

/** Indexes every site of two schemas by its position in the writer's text. */
export class Sites {
  private readonly index: SpanIndex<Site>;

  constructor(root: Site) {
    const sites = [root];
    const entered = new PairSet<AvroType>();
    // The list grows while it is walked: a breadth-first search, which enters each pair at its shallowest site.
    for (const site of sites) {
      const reader = readerAt(site);
      if (!reader || !entered.visit(site.writer.type, reader)) continue;
      for (const child of listChildren(site, reader)) sites.push(child);
    }
    // Among equal spans the index returns the last first, so reverse the list to prefer the shallowest site.
    const entries = sites.reverse().flatMap((item) => listSpans(item.writer).map((span) => ({ span, item })));
    this.index = new SpanIndex(entries);
  }

  /** The narrowest site that holds both of a finding's anchors. */
  find(request: ExampleRequest): Site | undefined {
    const anchor = anchorSpan(request.reader);
    const holds = ({ reader }: Site): boolean =>
      [reader, ...unionBranches(reader)].flatMap(listSpans).some((span) => contains(span, anchor));
    return this.index.around(anchorSpan(request.writer)).find(({ item }) => holds(item))?.item;
  }
}

export function unionBranches({ type }: Slot): readonly Slot[] {
  return type.kind === "union" ? type.branches : [];
}

/** A named type has two spans: the reference, and the definition. */
function listSpans({ span, type }: Slot): Span[] {
  return [span, type.node];
}

/** The branch that reads a site's values, where the reader's type is a union and has one for them. */
export function pickedBranch(site: Site): AvroType | undefined {
  const [writer, reader] = [site.writer.type, site.reader.type];
  if (reader.kind !== "union" || writer.kind === "union") return undefined;
  return pickBranch(writer, reader, declaredAt(site).type)?.type;
}

/** The writer's union, where the site is one of its branches. */
function declaredAt({ writer, parent }: Site): Slot {
  return parent?.writer.type.kind === "union" ? parent.writer : writer;
}

/** Where no branch of a union is picked, a finding may still be about the contents of a renamed one. */
function readerAt(site: Site): AvroType | undefined {
  const { writer, reader } = site;
  if (reader.type.kind !== "union" || writer.type.kind === "union") return reader.type;
  return pickedBranch(site) ?? findRenamedBranch(writer.type, reader, declaredAt(site))?.branch.type;
}

function listChildren(parent: Site, reader: AvroType): Site[] {
  const writer = parent.writer.type;
  if (writer.kind === "union")
    return writer.branches.map((branch) => ({ writer: branch, reader: parent.reader, parent }));
  if ("element" in writer && "element" in reader) return [{ writer: writer.element, reader: reader.element, parent }];
  if (writer.kind !== "record" || reader.kind !== "record") return [];
  return [...matchFields(writer, reader)].map(([{ slot }, field]) => ({
    writer: field.slot,
    reader: slot,
    parent,
    field,
  }));
}
