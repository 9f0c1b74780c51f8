import type { Inference } from "../../infer/inference.js";
import { laidOut } from "../../infer/json-text.js";
import { Names } from "../../infer/names.js";
import type { Slot } from "../model.js";
import { AvroGrowth } from "./grow.js";
import { AvroWriter } from "./write.js";

export const inference: Inference<Slot> = {
  write(root, { namespace }, tell) {
    const writer = new AvroWriter(new Names(), tell);
    const [form, other] = root.forms;
    return `${laidOut(form?.kind === "record" && !other ? writer.named(form, namespace) : writer.typeOf(root))}\n`;
  },
  grow: (schema, { tell }) => new AvroGrowth(schema, tell),
};
