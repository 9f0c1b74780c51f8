import { getOrCompute } from "../../../text/collections.js";
import { arrayItems, type JsonNode, objectMembers } from "../../../text/json-tree.js";
import { indentBefore, insertAt, type Replacement } from "../../../text/replace.js";
import type { Span } from "../../../text/source.js";
import type { SchemaExtender } from "../../shared/infer/inference.js";
import { classifyNumber } from "../../shared/infer/literals.js";
import { isIdentifier, Names } from "../../shared/infer/names.js";
import { Observed } from "../../shared/infer/observed.js";
import { type OnNote, Sketcher } from "../../shared/infer/sketch.js";
import { ValueError } from "../../shared/wire/errors.js";
import { Writer } from "../../shared/wire/writer.js";
import { Encoder } from "../codec/encode.js";
import { type CodecField, Descriptors, getMapEntry, type MessageType } from "../codec/model.js";
import { classifyWellKnown } from "../codec/well-known.js";
import type { ProtoSchema } from "../schema/build.js";
import { findReservation } from "../schema/reserved.js";
import type { DefinitionNode, EnumNode, FieldNode, MessageNode, Token } from "../schema/syntax-tree.js";
import { numbersAfter, ProtoWriter } from "./write.js";

/**
 * Extends a schema by adding fields and constants and by widening integers to 64 bits. Any other change to a field
 * would make existing bytes unreadable.
 */
export class ProtoExtender implements SchemaExtender {
  private readonly descriptors: Descriptors;
  private readonly newFields = new Map<MessageNode, Map<string, Observed>>();
  private readonly newConstants = new Map<EnumNode, Set<string>>();
  private readonly widened = new Set<FieldNode>();

  constructor(
    private readonly schema: ProtoSchema,
    private readonly rootName: string,
    private readonly onNote: OnNote,
  ) {
    this.descriptors = new Descriptors(schema, [schema.root]);
  }

  cover(value: JsonNode): boolean {
    const root = this.descriptors.message(this.rootName);
    return root !== undefined && this.coverMessage(value, root);
  }

  edits(): Replacement[] {
    const { root, types } = this.schema;
    const writer = new ProtoWriter(new Names(types.listKnownNames()), this.onNote, root.syntax === "proto2");
    const sketcher = new Sketcher(this.onNote);
    const fieldLines = (message: MessageNode, added: ReadonlyMap<string, Observed>): string[] => {
      const owner = { owner: message.name.text, path: message.path };
      const sketches = [...added].map(([key, observed]) => sketcher.field(observed, key, owner, true));
      const constants = message.types.flatMap((type) => (type.kind === "enum" ? type.constants : []));
      const members = [...message.fields, ...message.groups];
      const names = [...members, ...constants].map(({ name }) => name);
      const otherNames = [...message.reserved, ...message.oneofs.map(({ name }) => name)].map(({ text }) =>
        text.replaceAll('"', ""),
      );
      const nextNumber = createNumberSource(members, [...message.reserved, ...message.extensionRanges]);
      return writer.fields(sketches, { taken: [...names, ...otherNames], nextNumber });
    };
    const constantLines = (type: EnumNode, added: ReadonlySet<string>): string[] => {
      const next = createNumberSource(type.constants, type.reserved);
      return [...added].map((name) => `${name} = ${next()};`);
    };
    const edits = [
      ...[...this.widened].map(({ type }) => ({ span: type, text: type.text.replace("32", "64") })),
      ...[...this.newConstants].map(([type, added]) => appendToBody(type, constantLines(type, added))),
      ...[...this.newFields].map(([message, added]) => appendToBody(message, fieldLines(message, added))),
    ];
    const { source } = root;
    const file = { source, start: 0, end: 0 };
    const imports = [...writer.imports].filter((path) => !root.imports.some(({ name }) => name === path)).sort();
    const header = root.imports.at(-1)?.span ?? root.package ?? (root.declaresSyntax ? file : undefined);
    const lines = imports.map((path) => `import "${path}";`);
    return [
      header
        ? insertAt(file, findEnd(header, ";"), lines.map((line) => `\n${line}`).join(""))
        : insertAt(file, 0, lines.map((line) => `${line}\n`).join("")),
      ...edits,
      insertAt(file, source.text.trimEnd().length, writer.messages.map((text) => `\n\n${text}`).join("")),
    ];
  }

  private coverMessage(value: JsonNode, type: MessageType): boolean {
    const definition = this.findDefinition(type);
    if (value.kind !== "object" || definition?.kind !== "message" || classifyWellKnown(type)) return false;
    const fields = [...type.fields().values()];
    const results = [...value.members].map(([key, member]) => {
      const field = fields.find(({ jsonName }) => jsonName === key) ?? fields.find(({ name }) => name === key);
      if (field) return this.coverField(key, member, field, type);
      getOrCompute(
        getOrCompute(this.newFields, definition, () => new Map<string, Observed>()),
        key,
        () => new Observed(),
      ).add(member);
      return true;
    });
    return results.every(Boolean);
  }

  private coverField(key: string, value: JsonNode, field: CodecField, owner: MessageType): boolean {
    const singleFieldType = { ...owner, fields: () => new Map([[field.number, field]]) };
    if (this.canEncode({ ...value, kind: "object", members: new Map([[key, value]]) }, singleFieldType)) return true;
    const { type, node } = getMapEntry(field)?.[1] ?? field;
    const values = getMapEntry(field)
      ? [...objectMembers(value).values()]
      : field.presence === "repeated"
        ? arrayItems(value)
        : [value];
    const results = values.map((each) => {
      if (type.kind === "message") return this.coverMessage(each, type);
      const definition = type.kind === "enum" && this.findDefinition(type);
      if (definition && definition.kind === "enum" && each.kind === "string" && isIdentifier(each.value)) {
        if (definition.constants.some(({ name }) => name === each.value)) return true;
        return getOrCompute(this.newConstants, definition, () => new Set<string>()).add(each.value).size > 0;
      }
      const kind = each.kind === "number" && classifyNumber(each.literal);
      if (!node || !/^[su]?int32$/.test(node.type.text) || (kind !== "int" && kind !== "long")) return false;
      return kind === "int" || this.widened.add(node).size > 0;
    });
    return results.length > 0 && results.every(Boolean);
  }

  private canEncode(value: JsonNode, type: MessageType): boolean {
    try {
      new Encoder({ descriptors: this.descriptors }, new Writer()).message(value, type);
      return true;
    } catch (error) {
      if (error instanceof ValueError) return false;
      throw error;
    }
  }

  private findDefinition({ fullName }: { readonly fullName: string }): DefinitionNode | undefined {
    return this.schema.types.findByFullName(fullName)?.definition;
  }
}

/**
 * Hands out numbers above the highest in use, since a gap may be a removed field's. It skips the `unavailable` ones,
 * which are reserved or kept for extensions.
 */
function createNumberSource(
  members: readonly { readonly number: number }[],
  unavailable: readonly Token[],
): () => number {
  const last = members.reduce((highest, { number }) => Math.max(highest, number), 0);
  const openRange = unavailable.find(({ text }) => text.endsWith(" to max"));
  const limit = openRange ? Number.parseInt(openRange.text, 10) : Infinity;
  // No number is free beyond the start of a range that runs to `max`. The check of the edited schema reports that.
  return numbersAfter(last, (number) => number < limit && findReservation(unavailable, number) !== undefined);
}

/** Matches a brace or a semicolon, or else a whole comment or string, so that punctuation inside those is skipped. */
const PUNCTUATION = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{};]/g;

/** The offset after the semicolon that ends a statement, or after the brace that closes a body. */
function findEnd({ source, end }: Span, wanted: ";" | "}"): number {
  let depth = 0;
  for (const { 0: token, index } of source.text.slice(end).matchAll(PUNCTUATION)) {
    depth += token === "{" ? 1 : token === "}" ? -1 : 0;
    if (token === wanted && depth === 0) return end + index + 1;
  }
  return source.text.length;
}

/**
 * Inserts lines after the last member if it has a line to itself outside any oneof, and else before the closing brace.
 */
function appendToBody(definition: DefinitionNode, lines: readonly string[]): Replacement {
  const { name } = definition;
  const { text } = name.source;
  const closing = findEnd(name, "}") - 1;
  const last = definition.kind === "enum" ? definition.constants.at(-1) : definition.fields.at(-1);
  const indent = last && !("oneof" in last && last.oneof) ? indentBefore(text, last.start) : undefined;
  const lineEnd = last ? text.indexOf("\n", findEnd(last, ";")) : -1;
  const indented = (margin: string): string => lines.map((line) => `\n${line && margin}${line}`).join("");
  const endsLine = last && /^\s*(\/\/.*)?$/.test(text.slice(findEnd(last, ";"), lineEnd));
  if (indent !== undefined && lineEnd > 0 && endsLine) return insertAt(name, lineEnd, indented(indent));
  const margin = indentBefore(text, closing);
  if (margin === undefined) return insertAt(name, closing, `${lines.join(" ")} `);
  return insertAt(name, closing - margin.length - 1, indented(`${margin}  `));
}
