import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { HARMLESS } from "./support.js";

/* Random pairs of JSON Schemas. The judge is a plain ajv, on the schemas as they were written. */

const SCALARS = [null, true, false, -1, 0, 0.5, 1, 2, 3, 4, "", "a", "b", "ab", "aaa"];
const FEW = [null, 1, 2, 0.5, "a", "ab", [], {}];
const pairsOf = (make) => FEW.flatMap((first) => FEW.map((second) => make(first, second)));
const UNIVERSE = [
  ...SCALARS,
  ...[[], {}, [1, 1, 1], [1, 2, "a"], { a: 1, b: 1, c: 1 }],
  ...[...SCALARS, ...FEW].flatMap((value) => [[value], { a: value }, { b: value }, { c: value }]),
  ...pairsOf((a, b) => [a, b]),
  ...pairsOf((a, b) => ({ a, b })),
  ...pairsOf((a, c) => ({ a, c })),
];

const count = fc.nat(2);
const name = fc.constantFrom("a", "b");
const keywordsOver = (inner) => {
  const list = fc.array(inner, { minLength: 1, maxLength: 2 });
  const values = {
    type: fc.constantFrom("string", "integer", "number", "object", "array", ["string", "null"]),
    enum: fc.uniqueArray(fc.constantFrom(...FEW), { minLength: 1, maxLength: 3 }),
    const: fc.constantFrom(...FEW),
    multipleOf: fc.constantFrom(0.5, 1, 2),
    pattern: fc.constantFrom("^a", "b$"),
    required: fc.uniqueArray(name),
    dependencies: fc.dictionary(name, fc.oneof(fc.uniqueArray(name), inner)),
    uniqueItems: fc.boolean(),
    properties: fc.dictionary(name, inner),
    patternProperties: fc.dictionary(fc.constant("^a"), inner),
  };
  const each = (keywords, value) => keywords.split(" ").map((keyword) => [keyword, value]);
  const all = [
    ...Object.entries(values),
    ...each("minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength", count),
    ...each("minItems maxItems minProperties maxProperties", count),
    ...each("not items additionalItems contains additionalProperties propertyNames if then else", inner),
    ...each("allOf anyOf oneOf items", list),
  ];
  return fc.oneof(...all.map(([keyword, value]) => value.map((chosen) => [keyword, chosen])));
};
const schemaOver = (inner) => fc.array(keywordsOver(inner), { maxLength: 3 }).map(Object.fromEntries);
const inner = schemaOver(fc.oneof(schemaOver(fc.boolean()), fc.boolean()));
const change = fc
  .tuple(schemaOver(inner), keywordsOver(inner))
  .map(([schema, [keyword, value]]) => [schema, { ...schema, [keyword]: value }]);

it("shows only true examples, and calls no change harmless that is not", async () => {
  const pairs = fc.sample(change, { seed: 1, numRuns: 1000 });
  const files = (side) => Object.fromEntries(pairs.map((pair, at) => [`${side}/${at}.schema.json`, pair[side]]));
  const folder = Folder.with({ ...files(0), ...files(1) });
  const { results } = await folder.check({ paths: ["1"], against: ["0"], level: "FULL" });
  const ajv = new Ajv({ allErrors: true, strict: false, validateSchema: false });
  const totals = { examples: 0, harmless: 0, missed: 0 };

  for (const { file, findings } of results) {
    const pair = pairs[Number(/(\d+)\.schema/.exec(file)[1])];
    for (const direction of ["backward", "forward"]) {
      const own = findings.filter((finding) => finding.direction === direction && finding.severity !== "info");
      if (own.length === 0) continue;
      const [writer, reader] = (direction === "backward" ? pair : pair.toReversed()).map((each) => ajv.compile(each));
      const isHarmed = (value) => writer(value) && !reader(value);
      const context = `${direction} ${JSON.stringify(pair)}`;
      const examples = own.flatMap(({ example }) => (example ? [JSON.parse(example.json)] : []));
      expect(examples.filter(isHarmed), context).toEqual(examples);
      if (own.every(({ noExample = "" }) => HARMLESS.test(noExample) || noExample.startsWith("none exists"))) {
        // The registry misses some harm, so a harmless finding on one property says nothing of the others.
        const places = own.map(({ path }) => (/^[ab]/.test(path) ? `/${path[0]}` : ""));
        const isAtPlace = ({ instancePath }) => places.some((place) => instancePath.startsWith(place));
        expect(
          UNIVERSE.find((value) => isHarmed(value) && reader.errors.some(isAtPlace)),
          context,
        ).toBeUndefined();
        totals.harmless++;
      } else if (examples.length > 0) totals.examples++;
      else if (UNIVERSE.some(isHarmed)) totals.missed++;
    }
  }
  expect(totals.examples).toBeGreaterThan(400);
  expect(totals.harmless).toBeGreaterThan(50);
  expect(totals.missed).toBeLessThan(totals.examples / 20);
});
