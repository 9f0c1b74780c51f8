import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { ORDER, ORDER_BROKEN } from "../support/schemas.js";
import { runAction } from "./action.js";

const changed = () =>
  Folder.repository({ "a b/order.avsc": ORDER, "same.avsc": '"int"' }).commit({ "a b/order.avsc": ORDER_BROKEN });
const check = (repository, inputs = {}) => runAction("Check the schemas", process.cwd(), repository, inputs);

it("fails the job, annotates the line and writes the summary", () => {
  const { status, stdout, summary } = check(changed());
  expect({ status, stdout }).toEqual({
    status: 1,
    stdout: expect.stringContaining("::error file=a b/order.avsc,line=10"),
  });
  expect(readFileSync(summary, "utf8")).toContain("### Schema check failed");
});

it.each([
  [{ level: "forward" }, 0],
  [{ against: "git:HEAD" }, 0],
  [{ paths: "same.avsc\n" }, 0],
  [{ paths: "same.avsc\na b\n", "fail-on": "risky", summary: "false" }, 1],
  [{ config: "missing.json" }, 2],
])("passes on %j", (inputs, status) => {
  expect(check(changed(), inputs).status).toBe(status);
});

it("takes an input as one value, never as a flag or as shell", () => {
  expect(check(changed(), { paths: "--level=none" })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("does not exist"),
  });
  expect(check(changed(), { against: "git:$(echo HEAD)" }).stderr).toContain("$(echo HEAD)");
});
