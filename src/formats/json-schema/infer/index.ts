import type { Inference } from "../../infer/inference.js";
import { laidOut } from "../../infer/json-text.js";
import type { JsonSchema } from "../build.js";
import { JsonSchemaGrowth } from "./grow.js";
import { schemaOf } from "./write.js";

const DRAFT = "http://json-schema.org/draft-07/schema#";

export const inference: Inference<JsonSchema> = {
  write(root, { name, namespace }) {
    return `${laidOut({ $schema: DRAFT, title: namespace ? `${namespace}.${name}` : name, ...schemaOf(root) })}\n`;
  },
  grow: (schema, { tell }) => new JsonSchemaGrowth(schema, tell),
};
