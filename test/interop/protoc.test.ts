// Holds the real protoc to the tables that lint/refused-by-protoc is tested with.
import { expect, it } from "vitest";
import { COMPILED, REFUSED, REFUSED_AFTER_KARAPACE, REPAIRED, toFiles } from "../lint/protoc-cases.js";
import { Folder } from "../support/folder.js";
import { python } from "./support/python.js";

/** Each schema with protoc's errors, which are `null` if it compiles. */
async function compile(schemas) {
  const top = Folder.with();
  const input = schemas.map((schema, index) => top.at(`${index}`).write(toFiles(schema)).path);
  return JSON.parse(await python(["compile.py"], { input })).map((errors, index) => ({
    schema: schemas[index],
    errors,
  }));
}

it("refuses each schema that has a finding", async () => {
  const rows = [...Object.values(REFUSED).flat(), ...REFUSED_AFTER_KARAPACE, ...REPAIRED];
  const results = await compile(rows.map(([schema]) => schema));
  expect(results).toHaveLength(rows.length);
  expect(results.filter(({ errors }) => !errors?.includes("main.proto"))).toEqual([]);
});

it("compiles each schema that has none, and each that was repaired", async () => {
  const schemas = [...COMPILED, ...REPAIRED.map(([, after]) => after)];
  expect(await compile(schemas)).toEqual(schemas.map((schema) => ({ schema, errors: null })));
});
