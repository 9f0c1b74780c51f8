import { isIdentifier, Names, snakeCase } from "../../shared/infer/names.js";
import {
  type EnumForm,
  type FieldSketch,
  type Form,
  type OnNote,
  type RecordForm,
  type Sketch,
  structuralKey,
} from "../../shared/infer/sketch.js";

/**
 * Turns sketches into the JSON of Avro types. A named type that recurs is defined once, and then referred to by name.
 */
export class AvroWriter {
  private readonly defined = new Map<string, string>();

  /** Turn `reusesTypes` off when editing an existing text, where a reference might land before its definition. */
  constructor(
    private readonly names: Names,
    private readonly onNote: OnNote,
    private readonly reusesTypes = true,
  ) {}

  writeType({ isNullable, forms }: Sketch): unknown {
    const branches = [
      ...(isNullable ? ["null"] : []),
      ...(forms.length > 0 ? forms.map((form) => this.writeForm(form)) : ["string"]),
    ];
    return branches.length === 1 ? branches[0] : branches;
  }

  /** A key that is not a valid Avro name becomes an alias, by which `encode` and `validate` still find the field. */
  writeFields(fields: readonly FieldSketch[], taken: readonly string[] = []): object[] {
    const names = new Names([...taken, ...fields.map(({ key }) => key)]);
    return fields.map((field) => {
      const { key, path } = field;
      const name = isIdentifier(key) ? key : names.take(snakeCase(key));
      if (name !== key) this.onNote(`${path} is not an Avro name, so the field is ${name}, with the key as its alias.`);
      const isNullable = field.isNullable || field.isOptional;
      const type = this.writeType({ ...field, isNullable });
      return { name, aliases: name === key ? undefined : [key], type, default: isNullable ? null : undefined };
    });
  }

  writeForm(form: Form): unknown {
    switch (form.kind) {
      case "long":
        return form.isMillis ? { type: "long", logicalType: "timestamp-millis" } : "long";
      case "string": {
        const type = form.text === "uuid" ? "string" : form.text === "date" ? "int" : "long";
        return form.text === "plain" ? "string" : { type, logicalType: form.text };
      }
      case "array":
        return { type: "array", items: this.writeType(form.element) };
      case "map":
        return { type: "map", values: this.writeType(form.element) };
      case "enum":
      case "record":
        return this.named(form);
      default:
        return form.kind;
    }
  }

  named(form: EnumForm | RecordForm, namespace?: string): unknown {
    const identity = structuralKey(form);
    const known = this.defined.get(identity);
    if (known) return known;
    const name = this.names.take(...form.names);
    if (this.reusesTypes) this.defined.set(identity, name);
    const body = form.kind === "enum" ? { symbols: form.symbols } : { fields: this.writeFields(form.fields) };
    return { type: form.kind, name, namespace, ...body };
  }
}
