// Writes the two modules of src/ that are made from other files. Each has a .d.ts beside it.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";

const require = createRequire(import.meta.url);

export const CONFIG_SCHEMA = "src/project/config/config.schema.json";

export function generate() {
  writeFileSync("src/project/config/validator.generated.js", configValidator());
  writeFileSync("src/formats/protobuf/protobufjs-files.generated.js", wellKnownProtos());
}

function configValidator() {
  const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true, esm: true } });
  return standaloneCode(ajv, ajv.compile(JSON.parse(readFileSync(CONFIG_SCHEMA, "utf8"))));
}

function wellKnownProtos() {
  const files = ["api", "descriptor", "source_context", "type"].map((name) => {
    const text = readFileSync(require.resolve(`protobufjs/google/protobuf/${name}.proto`), "utf8");
    return [name, text.replace(/[ \t]+/g, " ")];
  });
  return `export const fromProtobufjs = ${JSON.stringify(Object.fromEntries(files))};\n`;
}
