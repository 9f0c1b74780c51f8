import { it } from "vitest";
import { expectFastPathsHideNothing } from "../support/fast-paths.js";
import { casesOf, toComparison } from "../support/recorded.js";

it.each(["avro", "protobuf", "json"])("the fast paths hide nothing in the recorded %s changes", async (format) => {
  for (const recorded of casesOf(format))
    await expectFastPathsHideNothing(recorded.id, { ...toComparison(recorded), level: "FULL" });
});
