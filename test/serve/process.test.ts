import { once } from "node:events";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { Folder } from "../support/folder.js";
import { field, ORDER, ORDER_GROWN, record } from "../support/schemas.js";
import { clientOf, sent, served, spawned } from "./support.js";

function registered() {
  const folder = Folder.with({ "order.avsc": ORDER });
  expect(folder.run(["register"]).status).toBe(0);
  return folder;
}

describe("the folder", () => {
  it("is seen at once when a command writes to it", async () => {
    const { ask, folder } = await served({}, registered());
    folder.write({ "order.avsc": ORDER_GROWN }).run(["register"]);
    expect(await ask("GET /subjects/order/versions")).toEqual([1, 2]);
  });

  it("loses neither side's writes when a command and a client take turns", async () => {
    const { ask, register, folder } = await served({}, registered());
    expect(await register("first", record("First"))).toMatchObject({ id: 2 });
    folder.write({ "second.avsc": record("Second") }).run(["register"]);
    expect(await register("third", record("Third"))).toMatchObject({ id: 4 });
    expect(await ask("GET /subjects")).toEqual(["first", "order", "second", "third"]);
    expect(JSON.parse(folder.run(["list", "--format", "json"]).stdout)).toHaveLength(4);
  });

  it("keeps the accepted writes among refused ones that arrive with them", async () => {
    const { register, folder } = await served({}, registered());
    const send = (_, n) => register(n % 2 ? "order" : `s${n}`, record(`S${n}`));
    const replies = await Promise.all(Array.from({ length: 10 }, send));
    expect(replies.map((reply) => reply.version ?? reply)).toEqual(Array(5).fill([1, 40901]).flat());
    expect(JSON.parse(folder.run(["list", "--format", "json"]).stdout)).toHaveLength(6);
  });

  it("has none of the writes that it could not save, and neither has the server", async () => {
    const { ask, register, folder } = await served({}, Folder.with({ ".schemas/ids": "in the way" }));
    expect(await Promise.all([register("a", ORDER), register("b", ORDER)])).toEqual([50001, 50001]);
    expect(await ask("GET /subjects")).toEqual([]);
    rmSync(join(folder.path, ".schemas/ids"));
    expect(await register("b", ORDER)).toMatchObject({ id: 1 });
  });

  it("is where --memory starts, and is left as it was", async () => {
    const { register, folder } = await served({ memory: true }, registered());
    const state = () => [
      readFileSync(join(folder.path, ".schemas/registry.json"), "utf8"),
      readdirSync(join(folder.path, ".schemas/ids")),
    ];
    const before = state();
    expect(await register("order", ORDER_GROWN)).toMatchObject({ id: 2, version: 2 });
    expect(state()).toEqual(before);
  });

  it("gives a producer its id under --read-only, and takes no change", async () => {
    const { ask, register } = await served({ readOnly: true }, registered());
    expect(await register("order", ORDER)).toMatchObject({ id: 1 });
    expect([await register("order", ORDER_GROWN), await ask("PUT /mode", { mode: "READWRITE" })]).toEqual([
      42205, 42205,
    ]);
    expect(await ask("GET /mode")).toEqual({ mode: "READONLY" });
  });

  it("holds an acknowledged write after a kill", async () => {
    const folder = Folder.with();
    const { url, child } = await spawned(folder);
    await clientOf(url)("POST /subjects/order/versions", sent(ORDER));
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(JSON.parse(folder.run(["list", "--format", "json"]).stdout)).toMatchObject([
      { subject: "order", latestId: 1 },
    ]);
  });

  it("is refused at the start if it is damaged", () => {
    const { status, stderr } = Folder.with({ ".schemas/registry.json": "{" }).run(["serve", "--port", "0"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("registry.json")]);
  });
});

it.each([false, true])("gives 50 clients at once one id for each schema (memory: %s)", async (memory) => {
  const { ask, register } = await served({ memory });
  const client = async (_, number) => {
    const [common, own] = [record(`Common${number % 5}`), record("Order", field(`n${number}`, "int", { default: 0 }))];
    const replies = [await register(`common-${number}`, common), await register("orders", own)];
    for (const [index, schema] of [common, own].entries()) {
      expect(await ask(`GET /schemas/ids/${replies[index].id}/schema`)).toEqual(schema);
    }
    return replies;
  };
  const replies = await Promise.all(Array.from({ length: 50 }, client));
  expect(new Set(replies.flat().map(({ id }) => id)).size).toBe(55);
  expect(new Set(replies.map(([, own]) => own.version)).size).toBe(50);
});

it("keeps an idle connection for ten minutes, which no busy spell outlasts", async () => {
  const { url } = await served();
  expect((await fetch(`${url}/subjects`)).headers.get("Keep-Alive")).toBe("timeout=600");
});

describe("the guards", () => {
  /** fetch would not send these headers as they are given. */
  async function statusOf(url, headers, body = JSON.stringify(sent(ORDER))) {
    const sending = request(`${url}/subjects/order/versions`, { method: "POST", headers }).on("error", () => {});
    const [response] = await once(sending.end(body), "response");
    response.resume();
    return response.statusCode;
  }
  const JSON_BODY = { "Content-Type": "application/json" };

  it.each([
    ["a form", { "Content-Type": "text/plain" }, 415],
    ["a body of no type", {}, 415],
    ["a page's script", { ...JSON_BODY, Origin: "https://shop.example" }, 403],
    ["a name that is not this machine's", { ...JSON_BODY, Host: "localhost.shop.example" }, 403],
    ["a body that is too large", { ...JSON_BODY, "Content-Length": 34_000_000 }, 413],
  ])("turn away %s", async (_, headers, status) => {
    const { url, ask } = await served();
    expect([await statusOf(url, headers), await ask("GET /subjects")]).toEqual([status, []]);
  });

  it("let in only the credentials that were set", async () => {
    const { url } = await served({ user: "bot", password: "a/b:c+d", token: "sesame" });
    const basic = (text) => `Basic ${Buffer.from(text).toString("base64")}`;
    const shown = [basic("bot:a/b:c+d"), "bearer sesame", basic("bot:other"), "Bearer other", ""];
    const statuses = await Promise.all(shown.map((Authorization) => statusOf(url, { ...JSON_BODY, Authorization })));
    expect(statuses).toEqual([200, 200, 401, 401, 401]);
  });

  it.each([
    [{ host: "127.0.0.2" }, "needs credentials"],
    [{ token: "" }, "may be empty"],
    [{ user: "bot" }, "needs a password"],
  ])("do not start with %j", async (options, message) => {
    await expect(served(options)).rejects.toThrow(message);
  });
});

it("says that a port is taken", async () => {
  const { url } = await served();
  await expect(served({ port: Number(new URL(url).port) })).rejects.toThrow("it is taken");
});

it.skipIf(process.platform === "win32")("prints its URL first, and ends well on a signal", async () => {
  const { url, child } = await spawned(Folder.with());
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  expect((await clientOf(url)("GET /subjects")).reply).toEqual([]);
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([0, null]);
});
