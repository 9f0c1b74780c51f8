import { isIdentifier, Names, snakeCase } from "../../infer/names.js";
import {
  type EnumForm,
  type FieldSketch,
  type Form,
  identityOf,
  type RecordForm,
  type Sketch,
  type Tell,
} from "../../infer/sketch.js";

/** Makes the JSON of Avro types. A type that comes again under the same name is defined only the first time. */
export class AvroWriter {
  private readonly defined = new Map<string, string>();

  /** Where types go into an existing text, their order there is not known, and so none refers to another. */
  constructor(
    private readonly names: Names,
    private readonly tell: Tell,
    private readonly shares = true,
  ) {}

  typeOf({ isNullable, forms }: Sketch): unknown {
    const branches = [
      ...(isNullable ? ["null"] : []),
      ...(forms.length > 0 ? forms.map((form) => this.formOf(form)) : ["string"]),
    ];
    return branches.length === 1 ? branches[0] : branches;
  }

  /** A key that is no Avro name is kept as an alias, by which `encode` and `validate` know it. */
  fieldsOf(fields: readonly FieldSketch[], taken: readonly string[] = []): object[] {
    const names = new Names([...taken, ...fields.map(({ key }) => key)]);
    return fields.map((field) => {
      const { key, path } = field;
      const name = isIdentifier(key) ? key : names.take(snakeCase(key));
      if (name !== key) this.tell(`${path} is not an Avro name, so the field is ${name}, with the key as its alias.`);
      const isNullable = field.isNullable || field.isOptional;
      const type = this.typeOf({ ...field, isNullable });
      return { name, aliases: name === key ? undefined : [key], type, default: isNullable ? null : undefined };
    });
  }

  formOf(form: Form): unknown {
    switch (form.kind) {
      case "long":
        return form.isMillis ? { type: "long", logicalType: "timestamp-millis" } : "long";
      case "string": {
        const type = form.text === "uuid" ? "string" : form.text === "date" ? "int" : "long";
        return form.text === "plain" ? "string" : { type, logicalType: form.text };
      }
      case "array":
        return { type: "array", items: this.typeOf(form.element) };
      case "map":
        return { type: "map", values: this.typeOf(form.element) };
      case "enum":
      case "record":
        return this.named(form);
      default:
        return form.kind;
    }
  }

  named(form: EnumForm | RecordForm, namespace?: string): unknown {
    const identity = identityOf(form);
    const known = this.defined.get(identity);
    if (known) return known;
    const name = this.names.take(...form.names);
    if (this.shares) this.defined.set(identity, name);
    const body = form.kind === "enum" ? { symbols: form.symbols } : { fields: this.fieldsOf(form.fields) };
    return { type: form.kind, name, namespace, ...body };
  }
}
