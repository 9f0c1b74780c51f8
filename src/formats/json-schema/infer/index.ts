// JSON Schema's part of `infer`. The shared code in formats/shared/infer/ summarises JSON samples as a sketch. write.ts
// turns a sketch into a new schema, and extend.ts edits an existing schema so that it covers more samples.
import type { Inference } from "../../shared/infer/inference.js";
import { formatJson } from "../../shared/infer/json-text.js";
import type { JsonSchema } from "../schema/build.js";
import { JsonSchemaExtender } from "./extend.js";
import { toJsonSchema } from "./write.js";

const DRAFT = "http://json-schema.org/draft-07/schema#";

export const inference: Inference<JsonSchema> = {
  write(root, { name, namespace }) {
    return `${formatJson({ $schema: DRAFT, title: namespace ? `${namespace}.${name}` : name, ...toJsonSchema(root) })}\n`;
  },
  extend: (schema, { onNote }) => new JsonSchemaExtender(schema, onNote),
};
