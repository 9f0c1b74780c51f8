import { ROOT_PATH } from "../../../compat/outline.js";
import { allBest, remember } from "../../../text/collections.js";
import { addMember } from "../../../text/json-edit.js";
import { type JsonNode, type JsonObject, memberOf } from "../../../text/json-tree.js";
import { insertAt, type Replacement } from "../../../text/replace.js";
import type { Growth } from "../../infer/inference.js";
import { appendItems, laidOut } from "../../infer/json-text.js";
import { isIdentifier, Names } from "../../infer/names.js";
import { Observed } from "../../infer/observed.js";
import { Sketcher, type Tell } from "../../infer/sketch.js";
import { Misfit } from "../../wire/faults.js";
import { Writer } from "../../wire/writer.js";
import { Encoder } from "../codec/encode.js";
import { type AvroType, type EnumType, type Field, isNamed, type RecordType, type Slot } from "../model.js";
import { AvroWriter } from "./write.js";

/** Values that a place's type does not take. */
interface Strays {
  readonly observed: Observed;
  readonly path: string;
}

/** Grows a schema by optional fields, symbols, wider numbers and further branches. */
export class AvroGrowth implements Growth {
  private readonly fields = new Map<RecordType, Map<string, Observed>>();
  private readonly symbols = new Map<EnumType, Set<string>>();
  private readonly strays = new Map<Slot, Strays>();
  private readonly omitted = new Set<Field>();
  private isMendable = true;

  constructor(
    private readonly root: Slot,
    private readonly tell: Tell,
  ) {}

  cover(value: JsonNode): boolean {
    this.isMendable = true;
    this.visit(value, this.root, isNamed(this.root.type) ? this.root.type.name : ROOT_PATH);
    return this.isMendable;
  }

  edits(): Replacement[] {
    const writer = new AvroWriter(new Names(namesIn(this.root)), this.tell, false);
    const sketcher = new Sketcher(this.tell);
    const addTo = ({ node }: { readonly node: JsonObject }, key: string, items: readonly unknown[]): Replacement[] => {
      const list = memberOf(node, key);
      return list?.kind === "array" ? appendItems(list, items) : [];
    };
    const newFields = (record: RecordType, added: ReadonlyMap<string, Observed>): object[] => {
      const owner = { owner: record.name, path: record.name };
      const sketches = [...added].map(([key, observed]) => sketcher.field(observed, key, owner, true));
      return writer.fieldsOf(
        sketches,
        record.fields.flatMap(({ name, aliases }) => [name, ...aliases]),
      );
    };
    return [
      ...[...this.strays].flatMap(([slot, strays]) => this.widen(slot, strays, writer)),
      ...[...this.omitted].flatMap(({ node }) => addMember(node, memberOf(node, "type") ?? node, "default", "null")),
      ...[...this.symbols].flatMap(([type, added]) => addTo(type, "symbols", [...added])),
      ...[...this.fields].flatMap(([record, added]) => addTo(record, "fields", newFields(record, added))),
    ];
  }

  private visit(value: JsonNode, slot: Slot, path: string): void {
    if (fits(value, slot.type)) return;
    const types = branchesOf(slot).map(({ type }) => type);
    const [holder] = allBest(
      types.filter((type) => holds(type, value)),
      (type) => sharedKeys(type, value),
    );
    if (value.kind === "object" && holder?.kind === "record") this.record(value, holder);
    else if (value.kind === "string" && holder?.kind === "enum")
      remember(this.symbols, holder, () => new Set<string>()).add(value.value);
    else if (holder && "element" in holder && (value.kind === "array" || value.kind === "object")) {
      for (const item of value.kind === "array" ? value.items : value.members.values())
        this.visit(item, holder.element, path);
    } else remember(this.strays, slot, () => ({ observed: new Observed(), path })).observed.add(value);
  }

  private record(value: JsonObject, record: RecordType): void {
    const unknown = new Map(value.members);
    for (const field of record.fields) {
      const keys = [field.name, ...field.aliases].filter((name) => unknown.has(name));
      const [member] = keys.map((key) => unknown.get(key));
      // A new field under another's alias would take that one's values.
      if (keys.length > 1) this.isMendable = false;
      for (const key of keys) unknown.delete(key);
      if (!member && field.default) continue;
      if (!member) this.omitted.add(field);
      this.visit(member ?? { ...value, kind: "null" }, field.slot, `${record.name}.${field.name}`);
    }
    for (const [key, member] of unknown) {
      remember(
        remember(this.fields, record, () => new Map<string, Observed>()),
        key,
        () => new Observed(),
      ).add(member);
    }
  }

  /** An int becomes a long or a double, which hold all its values. Anything else gets a branch beside it. */
  private widen(slot: Slot, { observed, path }: Strays, writer: AvroWriter): Replacement[] {
    const [owner = "", key = owner] = path.split(".");
    const { forms } = new Sketcher(() => {}).sketch(observed, { key, owner, path, isMixed: true });
    const branches = branchesOf(slot);
    const int = branches.find(({ type }) => type.kind === "int" && type.node.kind === "string");
    const wider = int && forms.find(({ kind }) => kind === "long" || kind === "double");
    const added = forms.filter((form) => form !== wider).map((form) => writer.formOf(form));
    // A default belongs to a union's first branch, so null goes first only where the field has none.
    const hasDefault = defaultedSlots(this.root).has(slot);
    const [before, after] =
      observed.counts.null === 0 ? [[], added] : hasDefault ? [[], [...added, "null"]] : [["null"], added];
    const edits = int && wider ? [{ span: int.span, text: `"${wider.kind}"` }] : [];
    if (before.length + after.length === 0) return edits;

    const { span, type } = slot;
    const opening = before.map((each) => `"${each}", `).join("");
    if (type.kind === "union" && type.node.kind === "array") {
      return [...edits, insertAt(span, (branches[0]?.span ?? span).start, opening), ...appendItems(type.node, after)];
    }
    const closing = after.map((each) => `, ${laidOut(each)}`).join("");
    return [insertAt(span, span.start, `[${opening}`), ...edits, insertAt(span, span.end, `${closing}]`)];
  }
}

function fits(value: JsonNode, type: AvroType): boolean {
  try {
    new Encoder("plain", new Writer()).write(value, type);
    return true;
  } catch (error) {
    if (error instanceof Misfit) return false;
    throw error;
  }
}

function branchesOf(slot: Slot): readonly Slot[] {
  return slot.type.kind === "union" ? slot.type.branches : [slot];
}

function holds({ kind }: AvroType, value: JsonNode): boolean {
  if (value.kind === "string") return kind === "enum" && isIdentifier(value.value);
  return value.kind === "object" ? kind === "record" || kind === "map" : kind === "array" && value.kind === "array";
}

function sharedKeys(type: AvroType, value: JsonNode): number {
  return type.kind === "record" ? type.fields.filter(({ name }) => memberOf(value, name)).length : 0;
}

function typesIn(root: Slot): Set<AvroType> {
  const types = new Set([root.type]);
  for (const type of types) {
    const slots =
      type.kind === "record"
        ? type.fields.map(({ slot }) => slot)
        : "element" in type
          ? [type.element]
          : type.kind === "union"
            ? type.branches
            : [];
    for (const slot of slots) types.add(slot.type);
  }
  return types;
}

function namesIn(root: Slot): string[] {
  return [...typesIn(root)].filter(isNamed).map(({ name }) => name);
}

const defaulted = new WeakMap<Slot, ReadonlySet<Slot>>();

function defaultedSlots(root: Slot): ReadonlySet<Slot> {
  return remember(defaulted, root, () => {
    const fields = [...typesIn(root)].flatMap((type) => (type.kind === "record" ? type.fields : []));
    return new Set(fields.filter((field) => field.default).map(({ slot }) => slot));
  });
}
