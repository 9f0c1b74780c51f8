// The first step of the build: writes the files that are derived from others. Each generated module of src/ has a
// .d.ts beside it, so that the type checker needs no build.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Ajv } from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { buildSync } from "esbuild";
import { kernelModule } from "./kernel.js";
import { rulesPage } from "./rules-page.js";

const require = createRequire(import.meta.url);

export async function generate() {
  // These come first, since the formats import them and have to be loaded for their rules.
  writeFileSync("src/formats/shared/kernel/binary.generated.js", await kernelModule());
  writeFileSync("src/formats/protobuf/schema/protobufjs-files.generated.js", wellKnownProtos());
  writeFileSync("src/formats/json-schema/codec/meta-schemas.generated.js", metaSchemas());

  const { loadRuleGroups, isConfigurable, listSeverities } = loadTypeScript("src/check/rules.ts");
  const groups = await loadRuleGroups();
  const { findDialect } = loadTypeScript("src/formats/dialects/index.ts");
  const { DIALECT_NAMES } = loadTypeScript("src/compat/dialect.ts");
  const dialects = DIALECT_NAMES.map((dialect) => findDialect({ dialect }));
  writeFileSync("docs/rules.md", rulesPage(groups, listSeverities, dialects));

  const configurable = groups.flatMap(({ rules }) => rules).filter(isConfigurable);
  const breaking = configurable.filter(({ severity }) => severity === "breaking").map(({ id }) => id);
  const otherRules = configurable.filter(({ severity }) => severity !== "breaking");
  const other = otherRules.map(({ id }) => id);
  writeFileSync("src/project/config/rule-ids.generated.js", ruleIdsModule(breaking, otherRules));

  const schema = configSchema(breaking, other);
  writeFileSync("dist/config.schema.json", `${JSON.stringify(schema, undefined, 2)}\n`);
  writeFileSync("src/project/config/validator.generated.js", configValidator(schema));
}

/** Bundles a module of src/ in memory and runs it, since Node 20 cannot import TypeScript. */
function loadTypeScript(path) {
  const { outputFiles } = buildSync({
    entryPoints: [path],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "cjs",
    define: { "import.meta.url": JSON.stringify(import.meta.url) },
    write: false,
  });
  const module = { exports: {} };
  new Function("module", "require", outputFiles[0].text)(module, require);
  return module.exports;
}

function ruleIdsModule(breaking, otherRules) {
  const { notChecked } = loadTypeScript("src/check/verdict/project-rules.ts").projectRules;
  const defaults = otherRules.map(({ id, severity, preset }) => [
    id,
    // An unchecked file is always listed, but gets a finding only if a config names the rule.
    { severity: id === notChecked.id ? "off" : severity, preset },
  ]);
  return `export const BREAKING_RULE_IDS = ${JSON.stringify(breaking)};
export const RULE_DEFAULTS = ${JSON.stringify(Object.fromEntries(defaults))};
export const OTHER_RULE_IDS = Object.keys(RULE_DEFAULTS);
`;
}

/** The config's JSON Schema with the rule ids filled in, which editors then offer as completions. */
function configSchema(breaking, other) {
  const schema = JSON.parse(readFileSync("src/project/config/config.schema.json", "utf8"));
  Object.assign(schema.definitions, {
    rule: { type: "string", anyOf: [{ $ref: "#/definitions/breakingRule" }, { $ref: "#/definitions/otherRule" }] },
    breakingRule: { enum: breaking },
    otherRule: { enum: other },
  });
  return schema;
}

function configValidator(schema) {
  const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true, code: { source: true, esm: true } });
  return standaloneCode(ajv, ajv.compile(schema));
}

/** The schemas of JSON Schema's drafts, as ajv ships them. */
function metaSchemas() {
  const folders = ["ajv", "ajv-draft-04"].map((name) => join(dirname(require.resolve(name)), "refs"));
  const entries = folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => path.endsWith(".json"))
    .sort()
    .flatMap((path) => {
      const schema = require(path);
      const [id] = /(?<=\/\/)json-schema\.org[^#]*/.exec(schema.$id ?? schema.id) ?? [];
      return id ? [[id, JSON.stringify(schema)]] : [];
    });
  return `export const META_SCHEMAS = new Map(${JSON.stringify(entries)});\n`;
}

function wellKnownProtos() {
  const files = ["api", "descriptor", "source_context", "type"].map((name) => {
    const text = readFileSync(require.resolve(`protobufjs/google/protobuf/${name}.proto`), "utf8");
    return [name, text.replace(/[ \t]+/g, " ")];
  });
  return `export const fromProtobufjs = ${JSON.stringify(Object.fromEntries(files))};\n`;
}
