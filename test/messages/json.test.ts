import fc from "fast-check";
import { expect, it } from "vitest";
import { bodyOf } from "./support.js";

it("takes exactly the texts that JSON.parse takes, and removes only their white space", async () => {
  const { read } = await bodyOf("json", {});
  const edit = fc.tuple(
    fc.jsonValue({ stringUnit: "grapheme" }),
    fc.nat(),
    fc.constantFrom("", ...'",:{}[]\\0-.eut \n'),
  );
  for (const [value, place, character] of fc.sample(edit, { seed: 1, numRuns: 5000 })) {
    const spaced = [...JSON.stringify(value, null, 1)];
    expect(read(Buffer.from(spaced.join(""))).json).toBe(JSON.stringify(value));

    const changed = spaced
      .with(place % spaced.length, character)
      .join("")
      .trim();
    const { json, leftover } = read(Buffer.from(changed));
    if (leftover === 0) expect(JSON.parse(json)).toEqual(JSON.parse(changed));
    else expect(() => JSON.parse(changed)).toThrow();
  }
});

it("encodes a value with its literals as they are, if the schema allows it", async () => {
  const { write } = await bodyOf("json", {
    properties: { price: { multipleOf: 0.01 }, on: { format: "date" } },
    additionalProperties: false,
  });
  expect(write('{ "price": 19.990 }').toString()).toBe('{"price":19.990}');
  expect(() => write('{"price":0.001}')).toThrow("0.001 must be a multiple of 0.01");
  expect(() => write('{"on":"today"}')).toThrow('format "date"');
  expect(() => write('{"prize":1}')).toThrow("no property prize");
});
