import { SchemaproofError } from "../../errors.js";
import { isPrimitive } from "../../formats/avro/model.js";
import { stemOf } from "../../formats/index.js";
import { loadInference } from "../../formats/infer/index.js";
import { isIdentifier, pascalCase, singular } from "../../formats/infer/names.js";
import { Observed } from "../../formats/infer/observed.js";
import { Sketcher } from "../../formats/infer/sketch.js";
import type { InferOptions, InferReport } from "./options.js";
import { eachValue } from "./values.js";

export async function inferSchema(options: InferOptions): Promise<InferReport> {
  if (options.extend !== undefined) return (await import("./extend.js")).extendSchema(options.extend, options);
  const { to: format = "avro", name = defaultName(options), namespace } = options;
  const stray = options.write ? "--write" : options.level && "--level";
  if (stray) throw new SchemaproofError(`${stray} needs --extend.`, { fix: "Send a new schema to a file with >." });
  if (!isIdentifier(name) || isPrimitive(name) || !(namespace?.split(".").every(isIdentifier) ?? true)) {
    throw new SchemaproofError(
      `${namespace === undefined ? "" : `${namespace}.`}${name} cannot be the name of a type.`,
      {
        fix: "Use letters, digits and _, as in --name Order --namespace com.example.shop.",
      },
    );
  }

  const observed = new Observed();
  const counts = await eachValue(options, ({ value }) => observed.add(value));
  const notes = new Set<string>();
  const tell = (note: string): void => void notes.add(note);
  const schema = (await loadInference(format)).write(
    new Sketcher(tell).root(observed, name),
    { name, namespace },
    tell,
  );
  if (schema === undefined) {
    throw new SchemaproofError("A Protobuf message has named fields, and not all these samples are such objects.", {
      fix: "Use --to avro or --to json, or put each sample inside an object.",
    });
  }
  return { format, schema, ...counts, notes: [...notes], obstacles: [] };
}

/** `pizza-orders.jsonl` holds a PizzaOrder. */
function defaultName({ files: [first] = [], topic }: InferOptions): string {
  const file = topic?.replaceAll(".", "-") ?? first;
  if (file === undefined || file === "-") return "Message";
  return pascalCase(singular(stemOf(file.replaceAll("\\", "/")).replace(/[-_.](value|samples?|\d+)$/, "")));
}
