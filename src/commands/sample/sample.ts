import { formatManifest } from "../../formats/index.js";
import { Random } from "../../formats/shared/sample/random.js";
import { Writer } from "../../formats/shared/wire/writer.js";
import type { MessageEvent } from "../../messages/records/events.js";
import { note } from "../../messages/records/record.js";
import { describeRules, enabledRules } from "../../messages/rules/active-rules.js";
import type { ContractSchema } from "../../messages/rules/contract-schema.js";
import { compileSchema } from "../../messages/schemas/compiled-schema.js";
import { requireSchemaBySubject } from "../../messages/schemas/lookup.js";
import { SchemaSource } from "../../messages/schemas/schema-source.js";
import { SchemaproofError } from "../../text/errors.js";
import { counted } from "../../text/wording.js";
import { readCountAndSeed, type SampleOptions } from "./options.js";
import { ValueSource } from "./values.js";

const BATCH_BYTES = 2 ** 16;

export async function* sample(options: SampleOptions): AsyncGenerator<MessageEvent> {
  const { count, seed } = readCountAndSeed(options);
  const source = new SchemaSource(options);
  const schema = await loadSchema(options, source).finally(() => source.close());
  const { codec, type } = await compileSchema(schema, source, { message: options.message });
  if (options.message !== undefined && !codec.messageTypes) {
    throw new SchemaproofError(`--message names a Protobuf type, but ${schema.label} is not Protobuf.`, {
      code: "invalid-options",
      fix: "Leave it out.",
    });
  }
  const { createSampler } = await formatManifest(schema.format).loadSampler();
  const sampler = createSampler(schema.bundle, type);
  const rules = enabledRules(schema.ruleSet);
  if (rules.length > 0) yield note(`The values follow the schema of ${schema.label}, and not ${describeRules(rules)}.`);
  for (const text of sampler.notes ?? []) yield note(text);

  const values = new ValueSource(sampler, type, new Random(seed), source.project().cwd);
  const out = new Writer(2 * BATCH_BYTES);
  for (let left = count; left > 0; ) {
    let made = 0;
    for (; made < left && out.at < BATCH_BYTES; made++) out.append(values.next());
    left -= made;
    yield { kind: "output", bytes: out.cut(0), count: made };
  }
  if (values.repeats > 0)
    yield note(
      `Valid values are hard to find for this schema, so ${counted(values.repeats, "line")} had to repeat the one before.`,
    );
}

async function loadSchema({ schema: file, subject }: SampleOptions, source: SchemaSource): Promise<ContractSchema> {
  if (file !== undefined && subject === undefined) return source.file(file);
  if (subject !== undefined && file === undefined)
    return (await requireSchemaBySubject(subject, source.registry)).schema;
  throw new SchemaproofError(file === undefined ? "No schema is named." : "The schema is named in two ways.", {
    code: "invalid-options",
    fix: "Give --schema or --subject.",
  });
}
