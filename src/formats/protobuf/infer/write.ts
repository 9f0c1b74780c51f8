import { Names, snakeCase } from "../../infer/names.js";
import {
  type EnumForm,
  type FieldSketch,
  type Form,
  identityOf,
  type RecordForm,
  type Sketch,
  type Tell,
} from "../../infer/sketch.js";
import { camelCase } from "../codec/descriptors.js";

/** A message that fields are written into. */
export interface Owner {
  /** Of its fields, reserved ones too, of its nested types, and of their constants. */
  readonly taken: readonly string[];
  nextNumber(): number;
}

/** protoc refuses two fields, or two constants, that differ only in case and underscores. */
const folded = (name: string): string => name.toLowerCase().replaceAll("_", "");

/** Numbers for new fields, without those that Protobuf keeps for itself. */
export function numbersAfter(last: number, isReserved = (_: number) => false): () => number {
  let number = last;
  return () => {
    do number = number === 18_999 ? 20_000 : number + 1;
    while (isReserved(number));
    return number;
  };
}

const SCALARS = { boolean: "bool", int: "int32", long: "int64", double: "double" };

/** Writes fields, and gathers the messages and the imports that they need. */
export class ProtoWriter {
  readonly imports = new Set<string>();
  readonly messages: string[] = [];
  private readonly defined = new Map<string, string>();

  constructor(
    private readonly names: Names,
    private readonly tell: Tell,
    private readonly isProto2 = false,
  ) {}

  message(form: RecordForm): string {
    const identity = identityOf(form);
    const known = this.defined.get(identity);
    if (known) return known;
    const name = this.names.take(...form.names);
    this.defined.set(identity, name);
    // A message stands before those that it holds, so that the root is the file's first.
    const at = this.messages.push("") - 1;
    this.messages[at] = block(`message ${name}`, this.fields(form.fields, { taken: [], nextNumber: numbersAfter(0) }));
    return name;
  }

  /** The lines of some fields, then those of their enums. */
  fields(fields: readonly FieldSketch[], { taken, nextNumber }: Owner): string[] {
    const scope = new Names(taken, folded);
    const named = fields.map((field) => ({ field, name: scope.take(snakeCase(field.key)) }));
    const keys = new Set(fields.map(({ key }) => key));
    const enums: string[] = [];
    const lines = named.map(({ field, name }) => {
      const { key, path } = field;
      // A parser takes a field's name, and its camel-case form. Neither may be another field's key.
      const isSpelt = key === camelCase(name) || (key === name && !keys.has(camelCase(name)));
      if (!isSpelt)
        this.tell(`${path} is not a Protobuf name, so the field is ${name}, with the key as its json_name.`);
      const type = this.typeOf(field, (form) => this.enum(form, scope, enums));
      return `${type} ${name} = ${nextNumber()}${isSpelt ? "" : ` [json_name = ${quoted(key)}]`};`;
    });
    return [...lines, ...enums];
  }

  private typeOf(field: FieldSketch, enumOf: (form: EnumForm) => string): string {
    const [form = STRING, other] = field.forms;
    if (!other && form.kind === "array") return `repeated ${this.elementOf(form.element, enumOf)}`;
    if (!other && form.kind === "map") return `map<string, ${this.elementOf(form.element, enumOf)}>`;
    const type = other ? this.wellKnown("struct", "Value") : this.single(form, enumOf);
    const hasPresence = form.kind === "record" || type.startsWith("google.");
    return this.isProto2 || (!hasPresence && (field.isOptional || field.isNullable)) ? `optional ${type}` : type;
  }

  /** Protobuf's lists and maps hold neither null nor each other. */
  private elementOf({ isNullable, forms: [form = STRING, other] }: Sketch, enumOf: (form: EnumForm) => string): string {
    return isNullable || other ? this.wellKnown("struct", "Value") : this.single(form, enumOf);
  }

  private single(form: Form, enumOf: (form: EnumForm) => string): string {
    switch (form.kind) {
      case "string":
        return form.text.startsWith("timestamp") ? this.wellKnown("timestamp", "Timestamp") : "string";
      case "array":
        return this.wellKnown("struct", "ListValue");
      case "map":
        return this.wellKnown("struct", "Struct");
      case "enum":
        return enumOf(form);
      case "record":
        return this.message(form);
      default:
        return SCALARS[form.kind];
    }
  }

  /** The constants must be spelt as the samples spell them. Where the message has such a name already, text will do. */
  private enum({ names, symbols }: EnumForm, scope: Names, lines: string[]): string {
    const prefix = folded(names[0]);
    const stems = new Set(symbols.map((symbol) => folded(symbol).replace(prefix, "")));
    const clashes = (symbol: string) =>
      scope.has(symbol) || /^(option|reserved)$/.test(symbol) || folded(symbol) === prefix;
    if (stems.size < symbols.length || stems.has("unspecified") || symbols.some(clashes)) return "string";
    const name = this.names.take(...names);
    const zero = scope.take(`${snakeCase(name).toUpperCase()}_UNSPECIFIED`);
    const constants = [zero, ...symbols.map((symbol) => scope.take(symbol))].map((each, at) => `${each} = ${at};`);
    lines.push("", ...block(`enum ${name}`, constants).split("\n"));
    return name;
  }

  private wellKnown(file: string, name: string): string {
    this.imports.add(`google/protobuf/${file}.proto`);
    return `google.protobuf.${name}`;
  }
}

const STRING: Form = { kind: "string", text: "plain" };

function block(heading: string, lines: readonly string[]): string {
  return [`${heading} {`, ...lines.map((line) => line && `  ${line}`), "}"].join("\n");
}

function quoted(text: string): string {
  const octal = (character: string): string => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[^ -~\u0080-\uffff]/g, octal)}"`;
}
