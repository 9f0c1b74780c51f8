import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, ORDER_BROKEN, ORDER_GROWN, proto3, record } from "../support/schemas.js";

describe("a folder as the baseline", () => {
  it("pairs files by their relative paths, and is not itself checked", async () => {
    const folder = Folder.with({
      "old/a/order.avsc": ORDER,
      "old/gone.avsc": record("Gone"),
      "a/order.avsc": ORDER_BROKEN,
      "b/order.avsc": ORDER,
    });
    const verdicts = { "a/order.avsc": "incompatible", "b/order.avsc": "new", "gone.avsc": "removed" };
    expect(await folder.verdicts({ against: ["old"] })).toEqual(verdicts);
  });

  it("may be a copy of the folder that is named, with imports of its own", async () => {
    const order = record("Order", field("total", "Money"));
    const money = (type) => record("Money", field("cents", type));
    const folder = Folder.with({
      "v1/order.avsc": order,
      "v1/money.avsc": money("long"),
      "v2/order.avsc": order,
      "v2/money.avsc": money("int"),
    });
    const verdicts = { "v2/money.avsc": "incompatible", "v2/order.avsc": "incompatible" };
    expect(await folder.verdicts({ paths: ["v2"], against: ["v1"] })).toEqual(verdicts);
  });

  it("may be a copy of a folder above the one that is named", async () => {
    const folder = Folder.with({ "old/x/a.avsc": ORDER, "other/x/a.avsc": ORDER, "new/x/a.avsc": ORDER_BROKEN });
    expect(await folder.verdicts({ paths: ["new/x"], against: ["old"] })).toEqual({ "new/x/a.avsc": "incompatible" });
  });

  it("is a history when repeated, oldest first", async () => {
    const folder = Folder.with({
      "1/o.avsc": ORDER,
      "2/o.avsc": ORDER_BROKEN,
      "3/o.avsc": { ...ORDER_BROKEN, doc: "new" },
    });
    const outcome = async (level) => (await folder.check({ paths: ["3"], against: ["1", "2"], level })).outcome;
    expect([await outcome("BACKWARD"), await outcome("BACKWARD_TRANSITIVE")]).toEqual(["pass", "fail"]);
  });
});

it("a file saved elsewhere borrows the imports that it left behind", async () => {
  const order = (type) => proto3(`import "money.proto"; message Order { Money total = 1; ${type} id = 2; }`);
  const copy = join(Folder.with({ "order.bak": order("int64") }).path, "order.bak");
  const folder = Folder.with({ "order.proto": order("string"), "money.proto": proto3("message Money {}") });
  expect(await folder.verdicts({ paths: ["order.proto"], against: [copy] })).toEqual({ "order.proto": "incompatible" });
});

it.each([
  [{ against: ["empty"] }, "holds no earlier version"],
  [{ against: ["empty/readme.md"], paths: ["a.avsc"] }, "is empty"],
  [{ against: ["nowhere"] }, "does not exist"],
  [{ against: ["old.txt"] }, "is one file"],
  [{ against: ["a.avsc"], paths: ["a.avsc"] }, "both the baseline and what is checked"],
  [{ against: ["."] }, "both the baseline and what is checked"],
  [{ against: ["old.txt"], paths: ["typo.avsc"] }, "typo.avsc does not exist"],
])("never passes by comparing nothing: %j", async (options, words) => {
  const folder = Folder.with({ "a.avsc": ORDER, "b.avsc": ORDER, "old.txt": ORDER, "empty/readme.md": "" });
  await expect(folder.check(options)).rejects.toThrow(words);
});

describe('files that are the versions of a subject ("versions": true)', () => {
  const topics = (compatibility) =>
    Folder.repository({
      "schemas.config.json": {
        schemas: [{ files: "topics/*/v*.avsc", subject: "{dir}-value", versions: true, compatibility }],
      },
      "topics/orders/v2.avsc": ORDER,
      "topics/orders/v9.avsc": { ...ORDER_GROWN, doc: "nine" },
    });
  const noteRequired = record("Order", field("id", "long"), field("note", "string"));

  it("are each other's history, in natural order", async () => {
    const added = { "topics/orders/v10.avsc": noteRequired };
    expect((await topics("BACKWARD").write(added).verdicts())["topics/orders/v10.avsc"]).toBe("compatible");
    const { results } = await topics("BACKWARD_TRANSITIVE").write(added).check();
    expect(results[0]).toMatchObject({ subject: "orders-value", findings: [{ against: "topics/orders/v2.avsc" }] });
  });

  it("answer for edits in place, and are checked again when their predecessor is edited", async () => {
    const edited = { "topics/orders/v2.avsc": record("Order", field("id", "double")) };
    const verdicts = { "topics/orders/v2.avsc": "compatible", "topics/orders/v9.avsc": "incompatible" };
    expect(
      await topics("BACKWARD")
        .write(edited)
        .verdicts({ paths: Object.keys(edited) }),
    ).toEqual(verdicts);
  });

  it("are checked against their new predecessor when one is deleted", async () => {
    const repository = topics("BACKWARD").commit({ "topics/orders/v10.avsc": noteRequired });
    expect((await repository.write({ "topics/orders/v9.avsc": null }).verdicts())["topics/orders/v10.avsc"]).toBe(
      "incompatible",
    );
  });
});
