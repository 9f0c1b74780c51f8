import type { Form, Sketch } from "../../shared/infer/sketch.js";

const TYPES = {
  boolean: "boolean",
  int: "integer",
  long: "integer",
  double: "number",
  string: "string",
  enum: "string",
  array: "array",
  map: "object",
  record: "object",
};

function typeNames({ isNullable, forms }: Sketch): string[] {
  return [...forms.map(({ kind }) => TYPES[kind]), ...(isNullable ? ["null"] : [])];
}

/** Each keyword applies to one type only, so a value of several types needs no combinator. */
export function toJsonSchema(sketch: Sketch): object {
  if (sketch.forms.length === 0) return {};
  const types = typeNames(sketch);
  const keywords = sketch.forms.map((form) => toKeywords(form, sketch.isNullable));
  return Object.assign({ type: types.length === 1 ? types[0] : types }, ...keywords);
}

function toKeywords(form: Form, isNullable: boolean): object {
  switch (form.kind) {
    case "string": {
      const format = form.text.startsWith("timestamp") ? "date-time" : form.text;
      return ["uuid", "date", "date-time"].includes(format) ? { format } : {};
    }
    case "enum":
      return { enum: [...form.symbols, ...(isNullable ? [null] : [])] };
    case "array":
      return form.element.forms.length > 0 ? { items: toJsonSchema(form.element) } : {};
    case "map":
      return form.element.forms.length > 0 ? { additionalProperties: toJsonSchema(form.element) } : {};
    case "record": {
      const required = form.fields.filter(({ isOptional }) => !isOptional).map(({ key }) => key);
      const properties = new Map(form.fields.map((field) => [field.key, toJsonSchema(field)]));
      // The registry lets only a closed object gain properties later.
      return { properties, required: required.length > 0 ? required : undefined, additionalProperties: false };
    }
    default:
      return {};
  }
}
