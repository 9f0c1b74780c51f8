// The Protobuf format. schema/ parses and prints, verdict/ gives the registry's answer, risks/ finds what the registry
// lets through, examples/ builds messages that show a finding, codec/ reads and writes bytes, and infer/ writes a
// schema for samples.
//
// A schema has five models, because the registry, the wire and Google's tools each see it differently:
// 1. The syntax tree (schema/syntax-tree.ts, `…Node`): one file as written, with spans. The others derive from it.
// 2. The type table (schema/type-table.ts, `ResolvedType`): what each type name means, by the registry's lookup rules.
//    The verdict uses only this and the syntax tree, so it sees no more than the registry does.
// 3. The risk model (risks/model.ts, `Risk…`): each message with the groups and extensions that the registry skips.
//    Its types stay in the registry's terms, so a risk rule can ask what the registry would say of them.
// 4. The codec model (codec/model.ts, `Codec…`): each message as the wire has it. A map is a list of entries, a group
//    is a message, and an enum is not a scalar. The decoder, the encoder, the audit and the example search use it.
// 5. Descriptor protos (schema/descriptor/, `…DescriptorProto`): Google's form, in which some clients send and fetch
//    schemas, and in which protoc writes a descriptor set. It is only converted to and from; nothing is checked or
//    decoded with it.
//
// What several models need is decided once, in schema/: wire types and ranges (scalar-types.ts); presence, packing and
// defaults (field-semantics.ts); map entries (map-entries.ts); extensions (extensions.ts); names (type-table.ts).
import type { Format } from "../../compat/format.js";
import { linter } from "./lint/index.js";
import { findConsumerProblems } from "./risks/consumer.js";
import { editRules, findEditRisks } from "./risks/edit-rules.js";
import { historyRules, risksInHistory } from "./risks/history.js";
import { findRisks, riskRules } from "./risks/index.js";
import { buildSchema, type ProtoSchema } from "./schema/build.js";
import { outlineSchema } from "./schema/outline.js";
import { parseFile } from "./schema/parse.js";
import { printCanonical } from "./schema/print-canonical.js";
import { printAsRegistry } from "./schema/print-registry.js";
import { buildSinkTable } from "./schema/sink-table.js";
import type { ProtoFile } from "./schema/syntax-tree.js";
import { reservedInGroup } from "./schema/validate.js";
import { fieldRules } from "./verdict/field-rules.js";
import { fileRules, parentRules } from "./verdict/file-rules.js";
import { checkSchemas } from "./verdict/index.js";
import { messageRules } from "./verdict/message-rules.js";

/** Matches an import whose path has an escape or is split over adjacent strings, which a text search would miss. */
const OBSCURE_IMPORT = /\bimport\b[^;"']*["'][^"'\\]*(?:\\|["'](?!\s*;))/;

export const format: Format<ProtoFile, ProtoSchema> = {
  rules: [
    ...fileRules,
    ...parentRules,
    ...messageRules,
    ...fieldRules,
    ...riskRules,
    ...historyRules,
    ...editRules,
    reservedInGroup,
  ],
  parse: parseFile,
  build: buildSchema,
  check: checkSchemas,
  risks: findRisks,
  risksInHistory,
  editRisks: findEditRisks,
  consumerProblems: findConsumerProblems,
  linter,
  sinkTable: buildSinkTable,
  outline: outlineSchema,
  // The registry looks at every top-level message, but not at the members of a oneof.
  topLevelFields: ({ root }) =>
    root.types.flatMap((type) =>
      (type.kind === "enum" ? [] : type.fields)
        .filter(({ oneof }) => !oneof)
        .map((field) => ({ name: field.name, path: `${type.path}.${field.name}`, span: field })),
    ),
  normalise: printCanonical,
  print: ({ root }) => root.source.text,
  reprint: printAsRegistry,
  serialize: async (schema) => (await import("./schema/descriptor/from-schema.js")).encodeDescriptor(schema),
  async deserialize(submitted) {
    // Fast path: base64 has neither of these characters, so ordinary schema text does not load the descriptor code.
    if (/[;{]/.test(submitted)) return undefined;
    return (await import("./schema/descriptor/to-text.js")).descriptorToText(submitted);
  },
  importerTest({ source: { path } }) {
    const fileName = path.slice(path.lastIndexOf("/") + 1);
    return (text) => text.includes(fileName) || OBSCURE_IMPORT.test(text);
  },
};
