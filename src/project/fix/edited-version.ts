import type { Document, Unit } from "../../compat/format.js";
import type { Linked } from "../imports/linker.js";
import { Version } from "../version.js";

/** A version in which one file has a text that is not on disk yet. Fixes never change what a file imports. */
export class EditedVersion extends Version {
  private readonly edited: Linked;

  constructor(base: Version, document: Document) {
    super(base.project, base.snapshot, base.schema, base.label);
    const { unit } = base.linked;
    this.edited = { ...base.linked, unit: unit && withDocument(unit, document) };
  }

  override get linked(): Linked {
    return this.edited;
  }
}

function withDocument(unit: Unit, edited: Document): Unit {
  const original = unit.documents.find(({ source }) => source.path === edited.source.path);
  const swap = (document: Document): Document => (document === original ? edited : document);
  return {
    ...unit,
    root: swap(unit.root),
    documents: unit.documents.map(swap),
    imported(from, name) {
      const target = unit.imported(from === edited && original ? original : from, name);
      return target && swap(target);
    },
  };
}
