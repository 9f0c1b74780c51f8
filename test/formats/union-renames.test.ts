import { describe, expect, it } from "vitest";
import { fix } from "../../src/commands/fix.js";
import { ENV, Folder } from "../support/folder.js";
import { changes, check, field, record } from "../support/schemas.js";

const event = (name, ...fields) => record(name, ...fields.map((each) => field(each, "string")));
const holding = (type) => record("Log", field("entry", type));
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));

/** Each finding of a check as `old → new`, with a `?` where `--fix` leaves it, or as `old gone`. */
async function pairsInCheck(before, after, options) {
  const { findings } = await check("avro", [holding(before), holding(after)], options);
  const describePair = ({ message, fix }) => {
    const [, from, to] = /name from (\w+) to (\w+)/.exec(message) ?? [];
    const doubt = fix.description.includes("just as similar") ? "?" : "";
    return from ? `${from} → ${to}${doubt}` : message.replace(/.* no longer be \w+ (\w+),.*/, "$1 gone");
  };
  return findings.map(describePair).sort();
}

async function pairsInDiff(before, after) {
  const result = await changes("avro", holding(before), holding(after));
  return result.changes.flatMap((each) => (each.kind === "renamed" ? `${each.before} → ${each.after}` : [])).sort();
}

describe.each([
  ["a check", pairsInCheck],
  ["a diff", pairsInDiff],
])("%s pairs renamed Avro branches", (_, findPairs) => {
  const documented = (name, doc) => ({ ...event(name, "id"), doc });
  const typed = (name, type) => record(name, field("id", type));
  const symbols = (name, ...own) => ({ type: "enum", name, symbols: ["NONE", ...own] });
  const sized = (name, size) => ({ type: "fixed", name, size });

  it.each([
    ["their fields", (name) => event(name, "id", "a"), (name) => event(name, "id", "b")],
    ["their docs", (name) => documented(name, "One."), (name) => documented(name, "Two.")],
    ["their fields' types", (name) => typed(name, "int"), (name) => typed(name, "string")],
    ["their symbols", (name) => symbols(name, "A"), (name) => symbols(name, "B")],
    ["their sizes", (name) => sized(name, 4), (name) => sized(name, 8)],
  ])("by %s, in any order", async (_, first, second) => {
    expect(await findPairs([first("Ant"), second("Bee")], [second("Wasp"), first("Emmet")])).toEqual([
      "Ant → Emmet",
      "Bee → Wasp",
    ]);
  });

  it("by the words of their names, where they hold the same", async () => {
    const before = [event("OrderOpened", "id"), event("OrderClosed", "id")];
    expect(await findPairs(before, [event("SaleClosed", "id"), event("SaleOpened", "id")])).toEqual([
      "OrderClosed → SaleClosed",
      "OrderOpened → SaleOpened",
    ]);
  });

  it("one to one, among 500", async () => {
    const branches = (prefix) => times(500, (n) => event(`${prefix}${n}`, "id"));
    expect(await findPairs(branches("Old"), branches("New").reverse())).toEqual(
      times(500, (n) => `Old${n} → New${n}`).sort(),
    );
  });
});

describe("a check of a union", () => {
  it("reports a branch as gone where a better one has taken its look-alike", async () => {
    const before = [event("Ant", "id", "at", "a"), event("Bee", "id", "at", "b")];
    expect(await pairsInCheck(before, [event("Wasp", "id", "at", "b")])).toEqual(["Ant gone", "Bee → Wasp"]);
  });

  it("does not take a kept branch for a renamed one, in an array either", async () => {
    const [ant, bee] = [event("Ant", "id"), event("Bee", "id")];
    const list = (...items) => ({ type: "array", items });
    expect(await pairsInCheck(list(ant, bee), list(bee))).toEqual(["Ant gone"]);
  });

  it("goes by their order where nothing else tells branches apart, and offers no automatic fix", async () => {
    const [before, after] = [
      [event("Ant", "id"), event("Bee", "id")],
      [event("Emmet", "id"), event("Wasp", "id")],
    ];
    expect(await pairsInCheck(before, after)).toEqual(["Ant → Emmet?", "Bee → Wasp?"]);
    const countFixes = async (renamed) => {
      const folder = Folder.repository({ "log.avsc": holding(before) }).write({ "log.avsc": holding(renamed) });
      return (await fix({ cwd: folder.path, env: ENV })).fixes.length;
    };
    expect(await countFixes(after)).toBe(0);
    expect(await countFixes([event("BeeV2", "id"), event("AntV2", "id")])).toBe(2);
  });

  it("finds the broken one among branches of one name that have all moved", async () => {
    const moved = (namespace, own, type) => record(`${namespace}.Row`, field("id", "long"), field(own, type));
    const before = [moved("old.a", "a", "int"), moved("old.b", "b", "long")];
    const { findings } = await check("avro", [before, [moved("new.a", "a", "int"), moved("new.b", "b", "int")]]);
    expect(findings.filter(({ severity }) => severity === "breaking").map(({ rule, path }) => [rule, path])).toEqual([
      ["avro/type-changed", "Row.b"],
    ]);
  });

  it("shows a message for a finding inside a renamed branch", async () => {
    const before = [event("Ant", "a"), record("Bee", field("b", "long"))];
    const { findings } = await check("avro", [before, [event("Emmet", "a"), record("Wasp", field("b", "int"))]]);
    expect(findings.find(({ rule }) => rule === "avro/type-changed").example.json).toMatch(/^\{"b":/);
  });

  const failure = { type: "error", name: "Failure", fields: [] };
  it.each([
    ["an ambiguous alias", "confluent", field("a", "string", { aliases: ["b"] }), "avro/field-alias-ambiguous"],
    ["an error", "karapace", field("a", failure), "avro/error-type-compared"],
  ])("fails on %s in a branch that the registry only tries", async (_, dialect, tried, rule) => {
    const kept = event("Kept", "a", "b");
    const { findings } = await check("avro", [[kept], [record("Tried", tried), kept]], { dialect });
    expect(findings.map((finding) => finding.rule)).toEqual([rule]);
  });
});

it("a diff pairs the edited branches of a oneOf by their properties, in any order", async () => {
  const branch = (...names) => ({ type: "object", properties: Object.fromEntries(names.map((name) => [name, {}])) });
  const before = { oneOf: [branch("id", "a"), branch("id", "b")] };
  const result = await changes("json", before, { oneOf: [branch("id", "b", "b2"), branch("id", "a", "a2")] });
  expect(result.changes.filter(({ kind }) => kind !== "constraint").map(({ kind, path }) => `${kind} ${path}`)).toEqual(
    ["added b2", "added a2"],
  );
});

describe("the branches of a oneOf whose tags have all changed", () => {
  const tagged = (tag) => ({ type: "object", properties: { kind: { const: tag }, id: { type: "string" } } });
  const before = { oneOf: ["order-opened", "order-paid", "order-closed"].map(tagged) };
  const after = { oneOf: ["sale-closed", "sale-opened", "sale-paid"].map(tagged) };

  it("each have their finding in a check", async () => {
    const { findings } = await check("json", [before, after]);
    const describePair = ({ message, excerpt }) => `${message} ${excerpt.text}`.match(/(order|sale)-\w+/g).join(" → ");
    expect(findings.map(describePair)).toEqual([
      "order-closed → sale-closed",
      "order-opened → sale-opened",
      "order-paid → sale-paid",
    ]);
  });

  it("are each a breaking change in a diff", async () => {
    const result = await changes("json", before, after);
    expect(result.changes.map(({ message, severity }) => `${message} ${severity}`)).toEqual([
      'const "order-closed" → "sale-closed" breaking',
      'const "order-opened" → "sale-opened" breaking',
      'const "order-paid" → "sale-paid" breaking',
    ]);
  });
});
