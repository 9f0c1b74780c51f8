import { expect, it } from "vitest";
import { checkWithReplay, replay } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { casesOf } from "../support/recorded.js";

// Examples are found and confirmed with avsc, protobufjs and ajv. The audits share no code with that search.

/** Every so many of the recorded pairs, to keep the suite quick. */
const STRIDE = Number(process.env.REPLAY_STRIDE ?? 4);

function pairsOf(format) {
  return casesOf(format).filter(
    ({ versions }, index) =>
      index % STRIDE === 0 && versions.length === 2 && versions.every((files) => Object.keys(files).length === 1),
  );
}

it.each(["avro", "protobuf", "json"])(
  "%s: a finding's example counts for that finding, and is unharmed by its own schema",
  async (format) => {
    const [missed, folder] = [[], Folder.with()];
    let [tried, uncounted] = [0, 0];
    for (const { id, main, versions } of pairsOf(format)) {
      const [before, after] = [`${id}/old/${main}`, `${id}/new/${main}`];
      folder.write({ [before]: versions[0][main], [after]: versions[1][main] });
      const options = { cwd: folder.at(id).path, env: ENV, paths: [`new/${main}`], against: [`old/${main}`] };
      const { findings } = (await folder.check(options)).results[0];
      for (const [index, { direction, example, rule, path }] of findings.entries()) {
        if (direction !== "backward" || !example) continue;
        // A replay passes a format that the draft does not assert, so such a finding has no count.
        if (findings[index].message.includes("do not check them")) continue;
        const message = example.type;
        const reading = { framing: "none", message, input: format === "json" ? "json" : "hex" };
        folder.write({ [`${id}/dump`]: format === "json" ? `[${example.json}]` : `${example.hex}\n` });
        if (example.hex === "" && format === "avro") continue;
        if (
          format === "json" &&
          (/^(\[|null)/.test(example.json) || /"array"|tems"/.test(versions[1][main].slice(0, 200)))
        )
          continue;
        tried++;
        const counted = await checkWithReplay({ ...options, ...reading, examples: false, replay: ["dump"] });
        const count = counted.results[0].findings[index].replay;
        if (!count) uncounted++;
        else if (count.failed + count.changed !== 1) missed.push(`${id} ${rule} ${path}`);
        const own = await replay({
          ...options,
          ...reading,
          files: ["dump"],
          schema: `old/${main}`,
          writerSchema: `old/${main}`,
        });
        if (own.passed !== 1) missed.push(`${id} own: ${JSON.stringify(own.causes)}`);
      }
    }
    expect(missed).toEqual([]);
    expect(tried).toBeGreaterThan(40);
    // Where a value is as near to one branch of a union as to another, no count is better than "none".
    expect(uncounted / tried).toBeLessThan(0.03);
  },
  600_000,
);
