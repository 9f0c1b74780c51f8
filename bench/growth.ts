// Inputs whose cost could grow much faster than their size: long histories, large unions, recursion and YAML aliases.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { write } from "./repository.js";
import { type Command, captureOutput, measure, measureWithMemory, schemas } from "./timing.js";

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, n) => make(n));

export async function* growth(folder: string): AsyncGenerator<string> {
  const histories = [50, 500].map((count) => registerVersions(join(folder, `versions-${count}`), count));
  yield measure("Versions of one subject, registered", 3, histories);
  yield measureWithMemory("500 renamed union branches", 3, compareRenamedBranches(join(folder, "union"), 500));
  yield measureWithMemory("60 mutually recursive JSON definitions", 3, [diffRecursion(join(folder, "recursion"), 60)]);
  yield measureWithMemory("A YAML file of nested aliases, refused", 3, refuseAliases(join(folder, "aliases")));
}

function registerVersions(folder: string, count: number): Command {
  const fields = times(20, (n) => ({ name: `reading_${n}`, type: ["null", "long"], default: null }));
  const version = (n: number): string => JSON.stringify({ type: "record", name: "Sensor", doc: `Take ${n}.`, fields });
  write(folder, [
    ["schemas.config.json", '{ "schemas": [{ "files": "*.avsc", "subject": "sensors-value", "versions": true }] }'],
    ...times(count, (n) => [`v${n + 1}.avsc`, version(n)] as const),
  ]);
  const command = schemas(folder, "register", "--format", "json");
  assert.equal(JSON.parse(captureOutput(command).toString()).results.at(-1).version, count);
  const prepare = (): void => rmSync(join(folder, ".schemas"), { recursive: true });
  return { ...command, name: `${count} of them`, prepare };
}

/** The branches share most of their fields, and the new version lists them in reverse. */
function compareRenamedBranches(folder: string, count: number): Command[] {
  const branches = (prefix: string): object[] =>
    times(count, (n) => ({
      type: "record",
      name: `${prefix}${n}`,
      fields: ["id", "source", `reading_${n}`].map((name) => ({ name, type: "string" })),
    }));
  write(folder, [
    ["old.avsc", JSON.stringify(branches("Signal"), null, 2)],
    ["new.avsc", JSON.stringify(branches("Event").reverse(), null, 2)],
  ]);
  const check = { ...schemas(folder, "check-compat", "new.avsc", "--against", "old.avsc"), exitCode: 1 };
  const diff = schemas(folder, "diff", "old.avsc", "new.avsc");
  assert.equal(countMatches(check, /from Signal(\d+) to Event\1\./g), count);
  assert.equal(countMatches(diff, /Event(\d+) +record renamed from Signal\1 /g), count);
  return [
    { ...check, name: "check-compat" },
    { ...diff, name: "diff" },
  ];
}

function diffRecursion(folder: string, count: number): Command {
  const links = Object.fromEntries(times(count, (n) => [`to${n}`, { $ref: `#/definitions/Part${n}` }]));
  const version = (lastType: string): string => {
    const parts = times(count, (n) => {
      const properties = { ...links, weight: { type: n === count - 1 ? lastType : "integer" } };
      return [`Part${n}`, { type: "object", properties, additionalProperties: false }];
    });
    return JSON.stringify({ $ref: "#/definitions/Part0", definitions: Object.fromEntries(parts) }, null, 2);
  };
  write(folder, [
    ["old.schema.json", version("integer")],
    ["new.schema.json", version("number")],
  ]);
  const diff = schemas(folder, "diff", "old.schema.json", "new.schema.json");
  assert.equal(countMatches(diff, /integer → number/g), 1);
  return { ...diff, name: "diff" };
}

/** Ten lines stand for ten billion values. */
function refuseAliases(folder: string): Command[] {
  const lists = times(10, (n) => `l${n}: &l${n} [${times(10, () => (n === 0 ? "0" : `*l${n - 1}`))}]\n`).join("");
  write(folder, [
    ["schema/nested.schema.yaml", `type: object\n${lists}`],
    ["config/schemas.config.yaml", lists],
  ]);
  const schema = { ...schemas(join(folder, "schema"), "lint", "nested.schema.yaml"), exitCode: 2 };
  assert.equal(countMatches(schema, /The YAML expands to over/g), 1);
  return [
    { ...schema, name: "as a schema" },
    { ...schemas(join(folder, "config"), "lint"), exitCode: 2, name: "as the config" },
  ];
}

function countMatches(command: Command, pattern: RegExp): number {
  return captureOutput(command).toString().match(pattern)?.length ?? 0;
}
