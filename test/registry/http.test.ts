import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { listSubjects, register } from "../../src/index.js";
import { ENV, Folder } from "../support/folder.js";
import { ORDER } from "../support/schemas.js";
import { failure, listen, mockRegistry, remoteAt } from "./support/servers.js";

const list = (options) => listSubjects({ cwd: Folder.with().path, env: ENV, ...options });
const EMPTY = () => [200, []];

describe("a reply that is not a registry's", () => {
  test.each([
    [[200, "<!DOCTYPE html><title>Sign in</title>"], /HTML page/],
    [[404, "<html>nginx</html>"], /HTML page/],
    [[404, { error_code: 404, message: "HTTP 404 Not Found" }], /no registry error code/],
    [[404, ""], /no registry error code/],
    [[401, { error_code: 40101, message: "Unauthorized" }], /wants credentials/],
    [[200, { status: "ok" }], /not a schema registry's reply/],
  ])("R2: %j is exit 2, never a new subject", async (reply, cause) => {
    const { url } = await listen(() => reply);
    const run = await Folder.with({ "order.avsc": ORDER }).start(["check-compat", "--registry", url]);
    expect(run).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(cause) });
  });
});

describe("requests", () => {
  test("keep the base path, and encode a subject as one step", async () => {
    const { url, requests } = await listen(() => failure(40401));
    await remoteAt(`${url}/api/sr/`).versions("a/b+c d?");
    expect(requests.map((request) => request.url)).toEqual(["/api/sr/subjects/a%2Fb%2Bc%20d%3F/versions"]);
  });

  test("name the context, and do not take another context's subject for this one", async () => {
    const { url, registry } = await mockRegistry();
    await register({
      cwd: Folder.with({ "order.avsc": ORDER }).path,
      env: ENV,
      registry: url,
      context: "staging",
      yes: true,
    });
    expect(await registry.subjects()).toEqual([":.staging:order"]);
    const fallsThrough = await listen(() => [200, { subject: ":.staging:order", version: 1, id: 1, schema: '"int"' }]);
    expect(await remoteAt(fallsThrough.url).version("order", "latest")).toBeUndefined();
    expect(await remoteAt(`${fallsThrough.url}/contexts/.staging`).version("order", "latest")).toMatchObject({
      subject: "order",
    });
  });

  test.each([
    ["cuts it at 1,000", (all, offset) => all.slice(offset, offset + 1000)],
    ["cuts it at 7", (all, offset) => all.slice(offset, offset + 7)],
    ["ignores the offset", (all) => all],
  ])("get the whole list from a server that %s", async (_, page) => {
    const all = Array.from({ length: 2050 }, (_, n) => `s${n}`);
    const { url } = await listen(({ query }) => [200, page(all, Number(query.get("offset")))]);
    expect(await remoteAt(url).subjects()).toEqual(all.toSorted());
  });

  test("run side by side, but only so many, on connections that stay open", async () => {
    let [running, most] = [0, 0];
    const { url, requests } = await listen(async () => {
      most = Math.max(most, ++running);
      await sleep(20);
      running--;
      return [200, [1]];
    });
    const registry = remoteAt(url);
    await Promise.all(Array.from({ length: 500 }, (_, n) => registry.versions(`s${n}`)));
    expect(most).toBeGreaterThan(1);
    expect(new Set(requests.map(({ socket }) => socket)).size).toBeLessThanOrEqual(48);
  });
});

describe("failures", () => {
  test("are tried again, no sooner than Retry-After says", async () => {
    const times = [];
    const { url } = await listen(() => (times.push(Date.now()) === 1 ? [429, "", { "retry-after": "1" }] : EMPTY()));
    expect((await list({ registry: url })).rows).toEqual([]);
    expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  });

  test.each([
    [failure(50001, "store down"), 4],
    [[503, "", { "retry-after": "3600" }], 1],
    [failure(400, "bad"), 1],
  ])("%j ends after %i requests", async (reply, count) => {
    const { url, requests } = await listen(() => reply);
    await expect(list({ registry: url })).rejects.toThrow(`with ${reply[0]}`);
    expect(requests).toHaveLength(count);
  });

  test("go on to the next URL, and stay with the one that works", async () => {
    const [down, failing, working] = [await listen(EMPTY), await listen(() => [503, ""]), await mockRegistry()];
    down.stop();
    await working.registry.register("order", { format: "avro", text: '"int"', references: [] });
    expect((await list({ registry: [down, failing, working].map(({ url }) => url).join(", ") })).rows).toHaveLength(1);
    expect(failing.requests).toHaveLength(1);
  });

  test("include silence", async () => {
    const { url } = await listen(() => new Promise(() => {}));
    await expect(list({ registry: url, timeout: 0.05 })).rejects.toMatchObject({
      message: expect.stringContaining("timed out"),
      fix: expect.stringContaining("--timeout"),
    });
  });
});

describe("a redirect", () => {
  test("is followed within the origin", async () => {
    const { url } = await listen(({ path }) =>
      path.startsWith("/new") ? EMPTY() : [307, "", { location: `/new${path}` }],
    );
    expect((await list({ registry: url })).rows).toEqual([]);
  });

  test("to another origin gets nothing", async () => {
    const other = await listen(EMPTY);
    const { url } = await listen(() => [302, "", { location: `${other.url}/subjects` }]);
    await expect(list({ registry: url, token: "made-up" })).rejects.toThrow(/is not followed/);
    expect(other.requests).toEqual([]);
  });
});
