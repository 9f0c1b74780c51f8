import { ROOT_PATH } from "../../../compat/outline.js";
import { getOrCompute, highestScoring } from "../../../text/collections.js";
import { addMember } from "../../../text/json-edit.js";
import { getMember, type JsonNode, type JsonObject } from "../../../text/json-tree.js";
import { insertAt, type Replacement } from "../../../text/replace.js";
import type { SchemaExtender } from "../../shared/infer/inference.js";
import { appendItems, formatJson } from "../../shared/infer/json-text.js";
import { isIdentifier, Names } from "../../shared/infer/names.js";
import { Observed } from "../../shared/infer/observed.js";
import { type OnNote, Sketcher } from "../../shared/infer/sketch.js";
import { fits } from "../codec/encode.js";
import { countSharedKeys } from "../codec/record-keys.js";
import {
  type AvroType,
  branchesOf,
  collectTypes,
  type EnumType,
  type Field,
  isNamed,
  type RecordType,
  type Slot,
} from "../schema/model.js";
import { AvroWriter } from "./write.js";

/** The sample values that a slot's type does not accept. */
interface UnmatchedValues {
  readonly observed: Observed;
  readonly path: string;
}

/** Extends a schema with optional fields, enum symbols, wider numbers and more union branches. */
export class AvroExtender implements SchemaExtender {
  private readonly fields = new Map<RecordType, Map<string, Observed>>();
  private readonly symbols = new Map<EnumType, Set<string>>();
  private readonly unmatched = new Map<Slot, UnmatchedValues>();
  private readonly omitted = new Set<Field>();
  private isCoverable = true;

  constructor(
    private readonly root: Slot,
    private readonly onNote: OnNote,
  ) {}

  cover(value: JsonNode): boolean {
    this.isCoverable = true;
    this.visit(value, this.root, isNamed(this.root.type) ? this.root.type.name : ROOT_PATH);
    return this.isCoverable;
  }

  edits(): Replacement[] {
    const writer = new AvroWriter(new Names(collectNames(this.root)), this.onNote, false);
    const sketcher = new Sketcher(this.onNote);
    const addTo = ({ node }: { readonly node: JsonObject }, key: string, items: readonly unknown[]): Replacement[] => {
      const list = getMember(node, key);
      return list?.kind === "array" ? appendItems(list, items) : [];
    };
    const newFields = (record: RecordType, added: ReadonlyMap<string, Observed>): object[] => {
      const owner = { owner: record.name, path: record.name };
      const sketches = [...added].map(([key, observed]) => sketcher.field(observed, key, owner, true));
      return writer.writeFields(
        sketches,
        record.fields.flatMap(({ name, aliases }) => [name, ...aliases]),
      );
    };
    return [
      ...[...this.unmatched].flatMap(([slot, unmatched]) => this.widen(slot, unmatched, writer)),
      ...[...this.omitted].flatMap(({ node }) => addMember(node, getMember(node, "type") ?? node, "default", "null")),
      ...[...this.symbols].flatMap(([type, added]) => addTo(type, "symbols", [...added])),
      ...[...this.fields].flatMap(([record, added]) => addTo(record, "fields", newFields(record, added))),
    ];
  }

  private visit(value: JsonNode, slot: Slot, path: string): void {
    if (fits(value, slot.type)) return;
    const types = branchesOf(slot).map(({ type }) => type);
    const [container] = highestScoring(
      types.filter((type) => canGrowToHold(type, value)),
      (type) => countSharedKeys(value, type),
    );
    if (value.kind === "object" && container?.kind === "record") this.record(value, container);
    else if (value.kind === "string" && container?.kind === "enum")
      getOrCompute(this.symbols, container, () => new Set<string>()).add(value.value);
    else if (container && "element" in container && (value.kind === "array" || value.kind === "object")) {
      for (const item of value.kind === "array" ? value.items : value.members.values())
        this.visit(item, container.element, path);
    } else getOrCompute(this.unmatched, slot, () => ({ observed: new Observed(), path })).observed.add(value);
  }

  private record(value: JsonObject, record: RecordType): void {
    const unknown = new Map(value.members);
    for (const field of record.fields) {
      const keys = [field.name, ...field.aliases].filter((name) => unknown.has(name));
      const [member] = keys.map((key) => unknown.get(key));
      // Two keys match this field. The second cannot become a field of its own, since the alias would match it too.
      if (keys.length > 1) this.isCoverable = false;
      for (const key of keys) unknown.delete(key);
      if (!member && field.default) continue;
      if (!member) this.omitted.add(field);
      this.visit(member ?? { ...value, kind: "null" }, field.slot, `${record.name}.${field.name}`);
    }
    for (const [key, member] of unknown) {
      getOrCompute(
        getOrCompute(this.fields, record, () => new Map<string, Observed>()),
        key,
        () => new Observed(),
      ).add(member);
    }
  }

  /** Widens an int to a long or a double, which hold all its values. Any other type gets a union branch beside it. */
  private widen(slot: Slot, { observed, path }: UnmatchedValues, writer: AvroWriter): Replacement[] {
    const [owner = "", key = owner] = path.split(".");
    const { forms } = new Sketcher(() => {}).sketch(observed, { key, owner, path, isMixed: true });
    const branches = branchesOf(slot);
    const int = branches.find(({ type }) => type.kind === "int" && type.node.kind === "string");
    const wider = int && forms.find(({ kind }) => kind === "long" || kind === "double");
    const added = forms.filter((form) => form !== wider).map((form) => writer.writeForm(form));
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
    const closing = after.map((each) => `, ${formatJson(each)}`).join("");
    return [insertAt(span, span.start, `[${opening}`), ...edits, insertAt(span, span.end, `${closing}]`)];
  }
}

function canGrowToHold({ kind }: AvroType, value: JsonNode): boolean {
  if (value.kind === "string") return kind === "enum" && isIdentifier(value.value);
  return value.kind === "object" ? kind === "record" || kind === "map" : kind === "array" && value.kind === "array";
}

function collectNames(root: Slot): string[] {
  return [...collectTypes(root.type)].filter(isNamed).map(({ name }) => name);
}

const defaulted = new WeakMap<Slot, ReadonlySet<Slot>>();

function defaultedSlots(root: Slot): ReadonlySet<Slot> {
  return getOrCompute(defaulted, root, () => {
    const fields = [...collectTypes(root.type)].flatMap((type) => (type.kind === "record" ? type.fields : []));
    return new Set(fields.filter((field) => field.default).map(({ slot }) => slot));
  });
}
