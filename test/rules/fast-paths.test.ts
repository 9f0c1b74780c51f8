import { describe, it } from "vitest";
import { loadRuleGroups } from "../../src/check/rules.js";
import { explain } from "../../src/index.js";
import { expectFastPathsHideNothing } from "../support/fast-paths.js";

const groups = (await loadRuleGroups()).filter(
  ({ format, rules }) => format && rules.some((rule) => "example" in rule),
);

describe.each(groups)("the fast paths of $title", ({ format, rules }) => {
  it.each(rules.filter((rule) => "example" in rule))("hide nothing in the example of $id", async ({ id }) => {
    const [{ example }] = await explain(id);
    const { versions, level, policy, dialect, subject } = example;
    const options = { format, before: versions.slice(0, -1), after: versions.at(-1), level, policy, dialect, subject };
    await expectFastPathsHideNothing(id, options);
  });
});
