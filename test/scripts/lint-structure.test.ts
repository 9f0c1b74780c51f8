import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { Folder } from "../support/folder.js";

const OVERVIEW = "// Its job.\n";
const FORMAT = Object.fromEntries(
  ["", "codec/", "examples/", "infer/", "lint/", "risks/", "sample/", "schema/", "verdict/"].map((folder) => [
    `formats/avro/${folder}index.ts`,
    `${OVERVIEW}format === "avro";`,
  ]),
);
const SOUND = {
  ...FORMAT,
  "index.ts": `${OVERVIEW}export * from "./check/index.js";`,
  "cli/README.md": "Its job.",
  "cli/main.ts": 'flags.format === "json";',
  "check/index.ts": `${OVERVIEW}import { a } from "./a/a.js";`,
  "check/a/a.ts": `${OVERVIEW}import { b } from "../b/index.js";`,
  "check/b/index.ts": `${OVERVIEW}import { t } from "../../text/index.js";`,
  "text/index.ts": OVERVIEW,
};

function lint(files) {
  const { path } = Folder.with({ ...SOUND, ...files });
  return spawnSync(process.execPath, ["scripts/lint-structure.js", path], { encoding: "utf8" });
}

it("passes a sound tree", () => {
  expect(lint({})).toMatchObject({ status: 0, stderr: "" });
});

it.each([
  ["text/x.ts", '\nimport type { A } from "../cli/main.js";', "text/x.ts:2 imports cli/main.js, from a higher layer"],
  ["text/x.ts", 'await import("../cli/main.js");', "from a higher layer"],
  ["util/index.ts", OVERVIEW, "util/index.ts is in no layer"],
  ["check/b/x.ts", 'import type { A } from "../a/other.js";', "Folders import each other"],
  ["check/b/x.ts", 'export { c } from "../plan.js";', "Folders import each other"],
  ["formats/avro/extra/index.ts", OVERVIEW, "formats/avro must have exactly the subfolders"],
  ["check/x.ts", 'codec.format !== "protobuf";', "check/x.ts:1 tests a format's name"],
  ["check/x.ts", 'format === "json";', "tests a format's name"],
  ["check/c/x.ts", "", "check/c has no overview"],
])("refuses %s with %s", (file, text, message) => {
  expect(lint({ [file]: text })).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
