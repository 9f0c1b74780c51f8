import type { Document, Unit } from "../../compat/format.js";
import type { Linked } from "../../project/imports/linker.js";
import { SchemaVersion } from "../../project/version.js";

/** A version in which one file has a text that is not on disk yet. A fix never changes imports, so the links are reused. */
export class EditedVersion extends SchemaVersion {
  private readonly edited: Linked;

  constructor(base: SchemaVersion, document: Document) {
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
