import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { FILES, FORMATS, inferFrom, lines, refusals } from "./support.js";

/* Few keys, so that samples meet at the same places; and awkward ones, which clash once they are respelt. */
const key = fc.constantFrom(
  "a",
  "a_b",
  "aB",
  "a-b",
  "A",
  "items",
  "item",
  "status",
  "1",
  "2",
  "",
  "größe",
  "名",
  'q"\\',
  "$id",
  "string",
  "constructor",
);
const scalar = fc.oneof(
  fc.constantFrom(null, true, 0, -7, 2 ** 31, 2 ** 60, 1e30, 1.5, "", "NEW", "PAID", "x y", "2026-01-31", "2026-02-31"),
  fc.constantFrom(
    "2026-01-31T13:05:00Z",
    "2026-01-31T13:05:00.123456+01:00",
    "2026-01-31T13:05:00",
    "00000000-0000-4000-a000-000000000001",
  ),
);
const objectOf = (value) => fc.dictionary(key, value, { maxKeys: 4, noNullPrototype: true });
const over = (inner) => fc.oneof({ arbitrary: scalar, weight: 2 }, fc.array(inner, { maxLength: 3 }), objectOf(inner));
/** Some samples come often enough to make enums. */
const samples = fc
  .tuple(fc.array(objectOf(over(over(over(scalar)))), { minLength: 1, maxLength: 4 }), fc.constantFrom(1, 1, 12))
  .map(([some, times]) => some.flatMap((each) => Array(times).fill(each)));
const RUNS = { seed: 1, numRuns: 100 };

describe.each(FORMATS)("a %s schema", (to) => {
  const file = FILES[to];

  it("is valid for a registry, and takes all its samples", async () => {
    const folder = Folder.with({ [`old/${file}`]: { avro: '"null"', protobuf: ";", json: "false" }[to] });
    for (const some of fc.sample(samples, RUNS)) {
      const { schema } = await inferFrom(some, { to });
      const context = `${lines([...new Set(some)])}\n${schema}`;
      const { results } = await folder
        .write({ [file]: schema })
        .check({ paths: [file], against: [`old/${file}`], level: "NONE" });
      expect(
        results[0].findings.filter(({ severity }) => severity !== "info"),
        context,
      ).toEqual([]);
      expect(await refusals(folder, file, some), context).toEqual([]);
    }
  });

  it("grows to take new samples and the old ones, and stays compatible, or says why it cannot", async () => {
    const folder = Folder.with();
    let grown = 0;
    for (const [first, second] of fc.sample(fc.tuple(samples, samples), RUNS)) {
      const { schema: before } = await inferFrom(first, { to });
      folder.write({ [file]: before, [`old/${file}`]: before });
      const { schema, obstacles } = await inferFrom(second, { cwd: folder.path, extend: file, write: true });
      const context = `${before}\n${lines([...new Set(second)])}\n${schema}`;
      expect(obstacles.length > 0, context).toBe(schema === undefined);
      if (!schema) continue;
      grown++;
      const { outcome } = await folder.check({ paths: [file], against: [`old/${file}`], failOn: "risky" });
      expect(outcome, context).toBe("pass");
      expect(await refusals(folder, file, [...first, ...second]), context).toEqual([]);
    }
    expect(grown).toBeGreaterThan(RUNS.numRuns / 3);
  });
});
