// Avro's part of `infer`. The shared code in formats/shared/infer/ summarises JSON samples as a sketch. write.ts turns
// a sketch into a new schema, and extend.ts edits an existing schema so that it covers more samples.

import type { Inference } from "../../shared/infer/inference.js";
import { formatJson } from "../../shared/infer/json-text.js";
import { Names } from "../../shared/infer/names.js";
import type { Slot } from "../schema/model.js";
import { AvroExtender } from "./extend.js";
import { AvroWriter } from "./write.js";

export const inference: Inference<Slot> = {
  write(root, { namespace }, onNote) {
    const writer = new AvroWriter(new Names(), onNote);
    const [form, other] = root.forms;
    return `${formatJson(form?.kind === "record" && !other ? writer.named(form, namespace) : writer.writeType(root))}\n`;
  },
  extend: (schema, { onNote }) => new AvroExtender(schema, onNote),
};
