import { Names, snakeCase } from "../../shared/infer/names.js";
import {
  type EnumForm,
  type FieldSketch,
  type Form,
  type OnNote,
  type RecordForm,
  type Sketch,
  structuralKey,
} from "../../shared/infer/sketch.js";
import { camelCase } from "../schema/field-semantics.js";

/** A message that fields are written into. */
export interface TargetMessage {
  /** The names in use: those of its fields (reserved ones too), its nested types and their constants. */
  readonly taken: readonly string[];
  nextNumber(): number;
}

/** protoc refuses two fields, or two constants, that differ only in case and underscores. */
const foldName = (name: string): string => name.toLowerCase().replaceAll("_", "");

/** Hands out the field numbers after `last`, skipping reserved ones and Protobuf's own range, 19000 to 19999. */
export function numbersAfter(last: number, isReserved = (_: number) => false): () => number {
  let number = last;
  return () => {
    do number = number === 18_999 ? 20_000 : number + 1;
    while (isReserved(number));
    return number;
  };
}

const SCALAR_NAMES = { boolean: "bool", int: "int32", long: "int64", double: "double" };

/** Prints fields, and collects the messages and imports that they need. */
export class ProtoWriter {
  readonly imports = new Set<string>();
  readonly messages: string[] = [];
  private readonly defined = new Map<string, string>();

  constructor(
    private readonly names: Names,
    private readonly onNote: OnNote,
    private readonly isProto2 = false,
  ) {}

  /** Declares a message, unless an identical one exists, and returns its name. */
  message(form: RecordForm): string {
    const identity = structuralKey(form);
    const known = this.defined.get(identity);
    if (known) return known;
    const name = this.names.take(...form.names);
    this.defined.set(identity, name);
    // Take the slot first, so that a message precedes those that it refers to and the root is the file's first message.
    const at = this.messages.push("") - 1;
    this.messages[at] = block(`message ${name}`, this.fields(form.fields, { taken: [], nextNumber: numbersAfter(0) }));
    return name;
  }

  /** The lines that declare the fields, followed by those that declare their enums. */
  fields(fields: readonly FieldSketch[], { taken, nextNumber }: TargetMessage): string[] {
    const scope = new Names(taken, foldName);
    const named = fields.map((field) => ({ field, name: scope.take(snakeCase(field.key)) }));
    const keys = new Set(fields.map(({ key }) => key));
    const enums: string[] = [];
    const lines = named.map(({ field, name }) => {
      const { key, path } = field;
      // A ProtoJSON parser accepts a field's name and its camel-case form. Neither may be the key of another field.
      const matchesKey = key === camelCase(name) || (key === name && !keys.has(camelCase(name)));
      if (!matchesKey)
        this.onNote(`${path} is not a Protobuf name, so the field is ${name}, with the key as its json_name.`);
      const type = this.printFieldType(field, (form) => this.enum(form, scope, enums));
      return `${type} ${name} = ${nextNumber()}${matchesKey ? "" : ` [json_name = ${quote(key)}]`};`;
    });
    return [...lines, ...enums];
  }

  private printFieldType(field: FieldSketch, declareEnum: (form: EnumForm) => string): string {
    const [form = STRING, other] = field.forms;
    if (!other && form.kind === "array") return `repeated ${this.printElementType(form.element, declareEnum)}`;
    if (!other && form.kind === "map") return `map<string, ${this.printElementType(form.element, declareEnum)}>`;
    const type = other ? this.importWellKnown("struct", "Value") : this.printSingleType(form, declareEnum);
    const hasPresence = form.kind === "record" || type.startsWith("google.");
    return this.isProto2 || (!hasPresence && (field.isOptional || field.isNullable)) ? `optional ${type}` : type;
  }

  /** A list or a map cannot hold null or mixed types, so those become `Value`. */
  private printElementType(
    { isNullable, forms: [form = STRING, other] }: Sketch,
    declareEnum: (form: EnumForm) => string,
  ): string {
    return isNullable || other ? this.importWellKnown("struct", "Value") : this.printSingleType(form, declareEnum);
  }

  private printSingleType(form: Form, declareEnum: (form: EnumForm) => string): string {
    switch (form.kind) {
      case "string":
        return form.text.startsWith("timestamp") ? this.importWellKnown("timestamp", "Timestamp") : "string";
      case "array":
        return this.importWellKnown("struct", "ListValue");
      case "map":
        return this.importWellKnown("struct", "Struct");
      case "enum":
        return declareEnum(form);
      case "record":
        return this.message(form);
      default:
        return SCALAR_NAMES[form.kind];
    }
  }

  /** Constants must be spelt as in the samples. If one would clash with another name, the field becomes a string. */
  private enum({ names, symbols }: EnumForm, scope: Names, lines: string[]): string {
    const prefix = foldName(names[0]);
    const stems = new Set(symbols.map((symbol) => foldName(symbol).replace(prefix, "")));
    const clashes = (symbol: string) =>
      scope.has(symbol) || /^(option|reserved)$/.test(symbol) || foldName(symbol) === prefix;
    if (stems.size < symbols.length || stems.has("unspecified") || symbols.some(clashes)) return "string";
    const name = this.names.take(...names);
    const zero = scope.take(`${snakeCase(name).toUpperCase()}_UNSPECIFIED`);
    const constants = [zero, ...symbols.map((symbol) => scope.take(symbol))].map((each, at) => `${each} = ${at};`);
    lines.push("", ...block(`enum ${name}`, constants).split("\n"));
    return name;
  }

  private importWellKnown(file: string, name: string): string {
    this.imports.add(`google/protobuf/${file}.proto`);
    return `google.protobuf.${name}`;
  }
}

const STRING: Form = { kind: "string", text: "plain" };

function block(heading: string, lines: readonly string[]): string {
  return [`${heading} {`, ...lines.map((line) => line && `  ${line}`), "}"].join("\n");
}

function quote(text: string): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~\u0080-\uffff]/g, octal)}"`;
}
