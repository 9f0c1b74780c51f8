import type { Inference } from "../../infer/inference.js";
import { Names } from "../../infer/names.js";
import type { ProtoSchema } from "../build.js";
import { ProtoGrowth } from "./grow.js";
import { ProtoWriter } from "./write.js";

export const inference: Inference<ProtoSchema> = {
  write({ forms: [form, other] }, { namespace }, tell) {
    if (form?.kind !== "record" || other) return undefined;
    const writer = new ProtoWriter(new Names(), tell);
    writer.message(form);
    const imports = [...writer.imports].sort().map((path) => `import "${path}";`);
    const parts = ['syntax = "proto3";', namespace && `package ${namespace};`, imports.join("\n"), ...writer.messages];
    return `${parts.filter(Boolean).join("\n\n")}\n`;
  },
  grow: (schema, { message = "", tell }) => new ProtoGrowth(schema, message, tell),
};
