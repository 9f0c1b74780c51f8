import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { ENV, Folder } from "../support/folder.js";
import { ORDER, ORDER_BROKEN } from "../support/schemas.js";

const node = (...args) => spawnSync(process.execPath, args, { env: ENV, encoding: "utf8" });

it("the built library checks a project, YAML included, without printing or exiting", () => {
  const repository = Folder.repository({ "order.avsc": ORDER }).write({
    "order.avsc": ORDER_BROKEN,
    "a.schema.yaml": "{}",
  });
  const program = `
    import { checkCompat } from "schemaproof";
    const { outcome, results } = await checkCompat({ cwd: process.argv[1] });
    console.log(outcome, results.length);`;
  expect(node("--input-type=module", "-e", program, repository.path)).toMatchObject({
    status: 0,
    stdout: "fail 2\n",
    stderr: "",
  });
});

it("the demo catches a break, and passes once it is fixed", () => {
  const stdout = expect.stringMatching(/breaks BACKWARD[\s\S]*\(exit code 1\)[\s\S]*2 compatible/);
  expect(node("scripts/demo.js")).toMatchObject({ status: 0, stdout });
});

it("the package holds the built command, the library and the docs, and nothing else", () => {
  const { stdout } = spawnSync("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], { encoding: "utf8" });
  const paths = JSON.parse(stdout.slice(stdout.indexOf("[")))[0].files.map(({ path }) => path);
  const needed = /^(bin\/|docs\/|dist\/.*\.(c?js|d\.ts|json|txt)$|(README\.md|LICENSE|package\.json)$)/;
  expect(paths).toEqual(expect.arrayContaining(["bin/schemas.cjs", "dist/cli.cjs", "dist/types/index.d.ts"]));
  expect(paths.filter((path) => !needed.test(path))).toEqual([]);
});
