import { remember } from "../../../text/collections.js";
import { itemsOf, type JsonNode, membersOf } from "../../../text/json-tree.js";
import { indentBefore, insertAt, type Replacement } from "../../../text/replace.js";
import type { Span } from "../../../text/source.js";
import type { Growth } from "../../infer/inference.js";
import { numberKindOf } from "../../infer/literals.js";
import { isIdentifier, Names } from "../../infer/names.js";
import { Observed } from "../../infer/observed.js";
import { Sketcher, type Tell } from "../../infer/sketch.js";
import { Misfit } from "../../wire/faults.js";
import { Writer } from "../../wire/writer.js";
import type { ProtoSchema } from "../build.js";
import { Descriptors, entryOf, type FieldType, type MessageType } from "../codec/descriptors.js";
import { Encoder } from "../codec/encode.js";
import { wellKnown } from "../codec/well-known.js";
import type { Definition, Enum, Field, Message, Word } from "../model.js";
import { reservationOf } from "../reserved.js";
import { numbersAfter, ProtoWriter } from "./write.js";

/** Grows a schema by fields, constants and 64-bit integers. No other change of a field keeps its bytes readable. */
export class ProtoGrowth implements Growth {
  private readonly descriptors: Descriptors;
  private readonly fields = new Map<Message, Map<string, Observed>>();
  private readonly constants = new Map<Enum, Set<string>>();
  private readonly widened = new Set<Field>();

  constructor(
    private readonly schema: ProtoSchema,
    private readonly rootName: string,
    private readonly tell: Tell,
  ) {
    this.descriptors = new Descriptors(schema, [schema.root]);
  }

  cover(value: JsonNode): boolean {
    const root = this.descriptors.message(this.rootName);
    return root !== undefined && this.message(value, root);
  }

  edits(): Replacement[] {
    const { root, types } = this.schema;
    const writer = new ProtoWriter(new Names(types.spellings()), this.tell, root.syntax === "proto2");
    const sketcher = new Sketcher(this.tell);
    const fieldLines = (message: Message, added: ReadonlyMap<string, Observed>): string[] => {
      const owner = { owner: message.name.text, path: message.path };
      const sketches = [...added].map(([key, observed]) => sketcher.field(observed, key, owner, true));
      const constants = message.types.flatMap((type) => (type.kind === "enum" ? type.constants : []));
      const members = [...message.fields, ...message.groups];
      const names = [...members, ...constants].map(({ name }) => name);
      const words = [...message.reserved, ...message.oneofs.map(({ name }) => name)].map(({ text }) =>
        text.replaceAll('"', ""),
      );
      const nextNumber = freeNumbers(members, [...message.reserved, ...message.extensionRanges]);
      return writer.fields(sketches, { taken: [...names, ...words], nextNumber });
    };
    const constantLines = (type: Enum, added: ReadonlySet<string>): string[] => {
      const next = freeNumbers(type.constants, type.reserved);
      return [...added].map((name) => `${name} = ${next()};`);
    };
    const edits = [
      ...[...this.widened].map(({ type }) => ({ span: type, text: type.text.replace("32", "64") })),
      ...[...this.constants].map(([type, added]) => atEndOf(type, constantLines(type, added))),
      ...[...this.fields].map(([message, added]) => atEndOf(message, fieldLines(message, added))),
    ];
    const { source } = root;
    const file = { source, start: 0, end: 0 };
    const imports = [...writer.imports].filter((path) => !root.imports.some(({ name }) => name === path)).sort();
    const header = root.imports.at(-1)?.span ?? root.package ?? (root.statesSyntax ? file : undefined);
    const lines = imports.map((path) => `import "${path}";`);
    return [
      header
        ? insertAt(file, after(header, ";"), lines.map((line) => `\n${line}`).join(""))
        : insertAt(file, 0, lines.map((line) => `${line}\n`).join("")),
      ...edits,
      insertAt(file, source.text.trimEnd().length, writer.messages.map((text) => `\n\n${text}`).join("")),
    ];
  }

  private message(value: JsonNode, type: MessageType): boolean {
    const definition = this.definitionOf(type);
    if (value.kind !== "object" || definition?.kind !== "message" || wellKnown(type)) return false;
    const fields = [...type.fields().values()];
    const results = [...value.members].map(([key, member]) => {
      const field = fields.find(({ jsonName }) => jsonName === key) ?? fields.find(({ name }) => name === key);
      if (field) return this.field(key, member, field, type);
      remember(
        remember(this.fields, definition, () => new Map<string, Observed>()),
        key,
        () => new Observed(),
      ).add(member);
      return true;
    });
    return results.every(Boolean);
  }

  private field(key: string, value: JsonNode, field: FieldType, owner: MessageType): boolean {
    const alone = { ...owner, fields: () => new Map([[field.number, field]]) };
    if (this.fits({ ...value, kind: "object", members: new Map([[key, value]]) }, alone)) return true;
    const { type, declared } = entryOf(field)?.[1] ?? field;
    const values = entryOf(field)
      ? [...membersOf(value).values()]
      : field.presence === "repeated"
        ? itemsOf(value)
        : [value];
    const results = values.map((each) => {
      if (type.kind === "message") return this.message(each, type);
      const definition = type.kind === "enum" && this.definitionOf(type);
      if (definition && definition.kind === "enum" && each.kind === "string" && isIdentifier(each.value)) {
        if (definition.constants.some(({ name }) => name === each.value)) return true;
        return remember(this.constants, definition, () => new Set<string>()).add(each.value).size > 0;
      }
      const kind = each.kind === "number" && numberKindOf(each.literal);
      if (!declared || !/^[su]?int32$/.test(declared.type.text) || (kind !== "int" && kind !== "long")) return false;
      return kind === "int" || this.widened.add(declared).size > 0;
    });
    return results.length > 0 && results.every(Boolean);
  }

  private fits(value: JsonNode, type: MessageType): boolean {
    try {
      new Encoder(this.descriptors, new Writer()).message(value, type);
      return true;
    } catch (error) {
      if (error instanceof Misfit) return false;
      throw error;
    }
  }

  private definitionOf({ fullName }: { readonly fullName: string }): Definition | undefined {
    return this.schema.types.find(`.${fullName}`, "")?.definition;
  }
}

/** A gap may be a field that was removed, so new numbers follow all that are used or set aside, but for far ranges. */
function freeNumbers(members: readonly { readonly number: number }[], setAside: readonly Word[]): () => number {
  const last = members.reduce((most, { number }) => Math.max(most, number), 0);
  const open = setAside.find(({ text }) => text.endsWith(" to max"));
  const limit = open ? Number.parseInt(open.text, 10) : Infinity;
  // Past an open range there is no number, and the check of the result will say so.
  return numbersAfter(last, (number) => number < limit && reservationOf(setAside, number) !== undefined);
}

/** Comments and strings, in which no mark counts, or one mark. */
const MARKS = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{};]/g;

/** The offset after the semicolon that ends a statement, or after the brace that closes a body. */
function after({ source, end }: Span, wanted: ";" | "}"): number {
  let depth = 0;
  for (const { 0: mark, index } of source.text.slice(end).matchAll(MARKS)) {
    depth += mark === "{" ? 1 : mark === "}" ? -1 : 0;
    if (mark === wanted && depth === 0) return end + index + 1;
  }
  return source.text.length;
}

/** After the last member, if that stands in the body itself, and else before the closing brace. */
function atEndOf(definition: Definition, lines: readonly string[]): Replacement {
  const { name } = definition;
  const { text } = name.source;
  const closing = after(name, "}") - 1;
  const last = definition.kind === "enum" ? definition.constants.at(-1) : definition.fields.at(-1);
  const indent = last && !("oneof" in last && last.oneof) ? indentBefore(text, last.start) : undefined;
  const lineEnd = last ? text.indexOf("\n", after(last, ";")) : -1;
  const indented = (margin: string): string => lines.map((line) => `\n${line && margin}${line}`).join("");
  const isFree = last && /^\s*(\/\/.*)?$/.test(text.slice(after(last, ";"), lineEnd));
  if (indent !== undefined && lineEnd > 0 && isFree) return insertAt(name, lineEnd, indented(indent));
  const margin = indentBefore(text, closing);
  if (margin === undefined) return insertAt(name, closing, `${lines.join(" ")} `);
  return insertAt(name, closing - margin.length - 1, indented(`${margin}  `));
}
