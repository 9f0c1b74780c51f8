import fc from "fast-check";
import { expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { drawProject } from "./linked-schemas.js";
import { SCALE, SEED } from "./support.js";

it("gives a schema the same result among the other importers of its files as by itself", async () => {
  const property = fc.asyncProperty(fc.infiniteStream(fc.noBias(fc.nat())), async (numbers) => {
    const { before, after, options } = drawProject((limit) => numbers.next().value % limit);
    const [old, folder] = [Folder.with(before), Folder.with(after)];
    const check = (paths) => folder.check({ ...options, against: [old.path], paths, examples: false });
    for (const result of (await check([])).results.filter(({ verdict }) => verdict !== "unchanged")) {
      const { results } = await check([result.file]);
      expect(results.find(({ file }) => file === result.file)).toEqual(result);
    }
  });
  await fc.assert(property, { seed: SEED, numRuns: 40 * SCALE });
});
