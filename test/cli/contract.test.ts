// fixtures/contract.txt lists what users' scripts rely on. A line may be added to it, but never changed or removed.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as library from "../../src/index.js";
import { Folder } from "../support/folder.js";
import { field, record } from "../support/schemas.js";

const GROWN = record("Order", field("id", "int"), field("note", "string", { default: "" }));
const FILES = {
  "order.avsc": record("Order", field("id", "int")),
  "next/grown.json": GROWN,
  "next/broken.json": record("Order", field("id", "int"), field("email", "string")),
  "next/flawed.json": record("Order", field("note", ["null", "string"])),
  "next/billing.json": record("Order", field("email", "string")),
  "next/org.json": { locked: true, failOn: "risky" },
  "next/policy.json": {
    extends: "./org.json",
    schemas: [{ files: "../order.avsc", consumers: [{ name: "billing", schema: "billing.json" }] }],
  },
  "orders.hex": "000000000102\n",
  "damaged.hex": "0000000001\n",
  "orders.jsonl": '{"id":1}\n',
  "wrong.jsonl": '{"id":"one"}\n',
};

/** In order, since some write to the registry. */
const RUNS = [
  "check-compat next/grown.json --against order.avsc",
  "check-compat next/broken.json --against order.avsc",
  "check-compat next/grown.json --against order.avsc --dialect karapace",
  "check-compat order.avsc --against git:missing",
  "diff order.avsc next/broken.json",
  "diff order.avsc next/grown.json --exit-code --unified",
  "register order.avsc --subject orders",
  "register next/broken.json --subject orders",
  "register next/grown.json --subject orders --dry-run",
  "check-compat --as-consumer next/grown.json --subject orders",
  "check-compat --as-consumer next/broken.json --subject orders",
  "list",
  "list orders",
  "list missing",
  "get orders",
  "get order.avsc",
  "get missing",
  "set-compat full orders",
  "pull --out pulled",
  "promote --from .schemas --to .promoted",
  "decode orders.hex --envelope",
  "decode damaged.hex",
  "decode orders.hex damaged.hex --stats",
  "sample --schema order.avsc --seed 1",
  "encode orders.jsonl --subject orders --output length-prefixed",
  "validate orders.jsonl --schema order.avsc",
  "validate wrong.jsonl --schema order.avsc",
  "replay orders.hex --schema next/grown.json",
  "replay orders.hex --schema next/broken.json",
  "check-compat next/broken.json --against order.avsc --replay orders.hex",
  "explain avro/field-added-without-default",
  "explain protobuf/package-changed",
  "check-compat --against git:HEAD",
  "init --hook",
  "check-compat --against git:main",
  "init --registry .schemas --policy lenient",
  "status",
  "status next/grown.json --subject orders --exit-code",
  "delete orders",
  "delete missing --yes",
  "delete orders@latest --permanent --yes",
  "check-compat --no-such-flag",
  "lint next/flawed.json --config next/policy.json --verbose",
  "lint next/flawed.json --fail-on risky",
  "explain lint/enum-without-default",
  "check-compat order.avsc --against next/broken.json --config next/policy.json",
  "diff next/broken.json order.avsc --config next/policy.json",
];

function membersOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => membersOf(item, `${path}[]`));
  if (value === null) return [];
  if (typeof value !== "object") return [`${path} ${typeof value}`];
  return Object.entries(value).flatMap(([key, member]) => membersOf(member, `${path}.${key}`));
}

function* flagsOf(folder) {
  const complete = (...words) =>
    folder
      .run(["__complete", "--", ...words])
      .stdout.split("\n")
      .slice(0, -1);
  for (const command of complete("").filter((name) => name !== "help")) {
    yield `command ${command}`;
    const options = folder.run([command, "--help"]).stdout.replace(/\n {6,}/g, " ");
    for (const [, flag, value, about] of options.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( [<[]\S+)?(.*)/gm)) {
      yield `flag ${command} ${flag}${value ? " <value>" : ""}`;
      for (const [, word] of (/\(choices: ((?:"[^"]+",? ?)+)/.exec(about)?.[1] ?? "").matchAll(/"(.+?)"/g))
        yield `value ${flag} ${word}`;
    }
  }
}

function* outputsOf(folder) {
  for (const run of RUNS) {
    const [command] = run.split(" ");
    const { status, stdout } = folder.run([...run.split(" "), "--format", "json"]);
    yield `exit ${status} ${run}`;
    if (stdout && command !== "encode" && command !== "sample")
      yield* membersOf(JSON.parse(stdout)).map((each) => `json ${command} ${each}`);
  }
}

it("keeps every promise of the contract, and makes none that is not in it", async () => {
  const folder = Folder.repository(FILES).write({ "order.thrift": "record Order {}" });
  const offered = new Set([
    ...flagsOf(folder),
    ...outputsOf(folder),
    ...(await library.explain()).map(({ rule, severity }) => `rule ${rule} ${severity}`),
    ...library.ERROR_CODES.map((code) => `error ${code}`),
    ...Object.entries(library).map(([name, value]) => `export ${name} ${typeof value}`),
  ]);
  const promised = new Set(readFileSync("fixtures/contract.txt", "utf8").trim().split("\n"));
  expect(
    [...promised].filter((line) => !offered.has(line)),
    "released, and now gone",
  ).toEqual([]);
  expect(
    [...offered].filter((line) => !promised.has(line)),
    "to add to fixtures/contract.txt",
  ).toEqual([]);
});
