// Infers a `.proto` schema from JSON samples. write.ts prints new messages from the format-neutral sketch that
// ../../shared/infer makes. extend.ts edits an existing schema so that it also accepts the samples.
import type { Inference } from "../../shared/infer/inference.js";
import { Names } from "../../shared/infer/names.js";
import type { ProtoSchema } from "../schema/build.js";
import { ProtoExtender } from "./extend.js";
import { ProtoWriter } from "./write.js";

export const inference: Inference<ProtoSchema> = {
  write({ forms: [form, other] }, { namespace }, onNote) {
    if (form?.kind !== "record" || other) return undefined;
    const writer = new ProtoWriter(new Names(), onNote);
    writer.message(form);
    const imports = [...writer.imports].sort().map((path) => `import "${path}";`);
    const parts = ['syntax = "proto3";', namespace && `package ${namespace};`, imports.join("\n"), ...writer.messages];
    return `${parts.filter(Boolean).join("\n\n")}\n`;
  },
  extend: (schema, { message = "", onNote }) => new ProtoExtender(schema, message, onNote),
};
